# The reactants' partition function for N slices and M states. The last four rows are extrapolated in 1/N².
title: Partition function of a periodic well at 100 K, with a stand-in potential (Topaler and Makri, Table 1)
study: sweep
problem: periodic-well
settings:
  over:
    - path: options.thermalSlices
      values:
        [
          1,
          1,
          1,
          1,
          2,
          2,
          2,
          2,
          3,
          3,
          3,
          3,
          4,
          4,
          4,
          4,
          5,
          5,
          5,
          5,
          6,
          6,
          6,
          6,
          7,
          7,
          7,
          7,
          8,
          8,
          8,
          8,
          8,
          8,
          8,
          8,
        ]
    - path: options.states
      values:
        [
          4,
          6,
          8,
          12,
          4,
          6,
          8,
          12,
          4,
          6,
          8,
          12,
          4,
          6,
          8,
          12,
          4,
          6,
          8,
          12,
          4,
          6,
          8,
          12,
          4,
          6,
          8,
          12,
          4,
          6,
          8,
          12,
          4,
          6,
          8,
          12,
        ]
    - path: options.extrapolate
      values:
        [
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          true,
          true,
          true,
          true,
        ]
  zip: true
  show: [reactantPartition]
published:
  source: Topaler and Makri, Chem. Phys. Lett. 210, 448 (1993), Table 1
  values:
    # prettier-ignore
    reactantPartition: [
      0.64604e-4, 0.64604e-4, 0.64604e-4, 0.64604e-4,
      0.61429e-4, 0.61510e-4, 0.61494e-4, 0.61494e-4,
      0.60322e-4, 0.60423e-4, 0.60402e-4, 0.60402e-4,
      0.59762e-4, 0.59857e-4, 0.59836e-4, 0.59835e-4,
      0.59440e-4, 0.59523e-4, 0.59502e-4, 0.59501e-4,
      0.59239e-4, 0.59311e-4, 0.59291e-4, 0.59290e-4,
      0.59107e-4, 0.59170e-4, 0.59150e-4, 0.59149e-4,
      0.59016e-4, 0.59071e-4, 0.59052e-4, 0.59051e-4,
      0.58669e-4, 0.58688e-4, 0.58674e-4, 0.58672e-4,
    ]
  notes:
    - Each N has the rows M = 4, 6, 8 and 12. The last four rows are extrapolated.
    - The paper prints neither its potential nor the mass. A cosine stands in, fitted to the N = 1 entries of the two tables alone.
  notReproduced:
    - Fig. 2, the flux, has no values in the text to compare with.
