// Inside this library, times are in ns, rates in 1/ns, frequencies in rad/ns and fields in mT.

/** rad/ns in one GHz, and in one MHz. */
export const GHZ = 2 * Math.PI;
export const MHZ = GHZ / 1000;
/** 1/ns in one 1/s. */
export const PER_SECOND = 1e-9;
export const DEGREE = Math.PI / 180;

/** μB/ħ and μN/ħ for each mT, from CODATA 2018. */
export const BOHR = 13.9962449361 * MHZ;
export const NUCLEAR = 7.6225932291e-3 * MHZ;

/** A coupling in field units is that of the free electron. */
export const HYPERFINE_UNITS = { MHz: MHZ, mT: 28.024951 * MHZ, G: 2.8024951 * MHZ };

/** A Gaussian's full width at half maximum, in standard deviations. */
export const GAUSSIAN_WIDTH = Math.sqrt(8 * Math.LN2);

/** The spin and the nuclear g factor. */
export const ISOTOPES = {
  '1H': [0.5, 5.585695],
  '2H': [1, 0.857438],
  '13C': [0.5, 1.404824],
  '14N': [1, 0.403761],
  '15N': [0.5, -0.566378],
  '17O': [2.5, -0.757516],
  '19F': [0.5, 5.257736],
  '23Na': [1.5, 1.478348],
  '27Al': [2.5, 1.456603],
  '31P': [0.5, 2.2632],
  '33S': [1.5, 0.429214],
  '35Cl': [1.5, 0.547916],
  '37Cl': [1.5, 0.456082],
  '51V': [3.5, 1.47106],
  '55Mn': [2.5, 1.3813],
  '59Co': [3.5, 1.322],
  '63Cu': [1.5, 1.4824],
  '65Cu': [1.5, 1.5878],
} as const;
