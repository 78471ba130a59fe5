import * as z from 'zod';

// The exact SI constants, and the hartree of CODATA 2018.
const PLANCK = 6.62607015e-34;
const HBAR = PLANCK / (2 * Math.PI);
const BOLTZMANN = 1.380649e-23;
const ELECTRON_VOLT = 1.602176634e-19;
const HARTREE = 4.3597447222071e-18;
const LIGHT_SPEED = 299792458;

const JOULES = {
  'cm^-1': PLANCK * LIGHT_SPEED * 100,
  eV: ELECTRON_VOLT,
  meV: ELECTRON_VOLT / 1000,
  hartree: HARTREE,
  Hz: PLANCK,
  kHz: PLANCK * 1e3,
  MHz: PLANCK * 1e6,
  GHz: PLANCK * 1e9,
  THz: PLANCK * 1e12,
};
const SECONDS = { s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9, ps: 1e-12, fs: 1e-15, au: HBAR / HARTREE };
const KELVINS = { K: 1, mK: 1e-3 };

const oneOf = <K extends string>(table: Record<K, number>): z.ZodType<K> =>
  z.enum(Object.keys(table) as K[]);

export const unitsSchema = z.strictObject({
  energy: oneOf(JOULES).describe('A frequency unit means h times that frequency.'),
  time: oneOf(SECONDS),
  temperature: oneOf(KELVINS)
    .optional()
    .describe('Without it, a temperature is k_B·T in the energy unit.'),
});

export interface Units extends Partial<z.infer<typeof unitsSchema>> {
  /** ħ in the energy unit times the time unit. */
  readonly hbar: number;
  /** k_B in the energy unit for each temperature unit. */
  readonly kB: number;
}

export type EnergyUnit = keyof typeof JOULES;

/** How many of the unit `to` make one of the unit `from`. */
export const energyRatio = (from: EnergyUnit, to: EnergyUnit): number => JOULES[from] / JOULES[to];

export function resolveUnits(units: z.infer<typeof unitsSchema> | undefined): Units {
  if (!units) return { hbar: 1, kB: 1 };
  const joules = JOULES[units.energy];
  return {
    ...units,
    hbar: HBAR / (joules * SECONDS[units.time]),
    kB: units.temperature ? (BOLTZMANN * KELVINS[units.temperature]) / joules : 1,
  };
}
