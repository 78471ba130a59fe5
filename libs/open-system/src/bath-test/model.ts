// A harmonic oscillator on a bath. Its equilibrium is known, so it shows what a decomposition gets wrong.
import {
  evaluateGrid,
  evaluateTimes,
  expression,
  grid,
  InputError,
  resolveUnits,
  scalars,
  Scope,
  unitsSchema,
} from '@rholab/core';
import type { Model, Units } from '@rholab/core';
import * as z from 'zod';
import { densitySchema, readDensity } from '../baths/density';
import type { Environment } from '../model/baths';
import { asTemperature } from '../model/functions';
import { undampedPart } from './friction';

const parameters = z.strictObject({
  units: unitsSchema.optional().describe('Laboratory units. Without them, ħ = k_B = 1.'),
  density: densitySchema,
  temperature: expression.describe(
    'In the temperature unit, or as k_B·T in the energy unit. It may be 0.',
  ),
  omega0: expression
    .optional()
    .describe("The oscillator's frequency, in the energy unit; 1 if left out."),
  v0: expression.optional().describe('The coupling, without a unit; 1 if left out.'),
  frequencies: grid.optional().describe('The coord omega of the spectra, in the energy unit.'),
  times: grid.optional().describe('The coord t of bathCorrelation, in the time unit.'),
});

/** H = omega0·a†a + λ·v0²·q² + v0·q·B. */
export interface Oscillator {
  readonly omega0: number;
  readonly v0: number;
}

export interface BathTest extends Environment, Oscillator {
  readonly units: Units;
  /** Each grid is empty if it is left out. */
  readonly frequencies: Float64Array;
  readonly times: Float64Array;
}

function build(source: z.output<typeof parameters>): BathTest {
  const units = resolveUnits(source.units);
  const scope = new Scope(undefined, NaN);
  scope.defineValue('hbar', scalars.scalar(units.hbar));
  scope.defineValue('kB', scalars.scalar(units.kB));
  const positive = (key: 'omega0' | 'v0'): number => {
    const path = ['parameters', key];
    const value = scope.real(source[key] ?? 1, path);
    if (value > 0) return value;
    throw new InputError(`Found ${value}.`, { path, hint: 'Give more than 0.' });
  };
  const read = (key: 'frequencies' | 'times', evaluate: typeof evaluateGrid): Float64Array =>
    source[key] ? evaluate(scope, source[key], ['parameters', key]) : new Float64Array(0);
  const path = ['parameters', 'density'];
  const density = readDensity(source.density, path, scope, undefined, units.energy);
  const undamped = undampedPart(density.parts);
  if (undamped) {
    throw new InputError('Discrete modes never bring the oscillator to equilibrium.', {
      path: undamped.path,
      hint: 'Give each mode a width, as a density of kind brownian.',
    });
  }
  return {
    units,
    density,
    kT: units.kB * scope.get(source.temperature, ['parameters', 'temperature'], asTemperature),
    omega0: positive('omega0'),
    v0: positive('v0'),
    frequencies: read('frequencies', evaluateGrid),
    times: read('times', evaluateTimes),
  };
}

function check({ density }: BathTest): [] {
  const jump = density.parts.find(
    (part) => part.kind === 'table' && part.omega[0] === 0 && part.value[0] > 0,
  );
  if (jump) {
    throw new InputError('J is not 0 at ω = 0, so the reorganisation energy is infinite.', {
      path: [...jump.path, 'value', 0],
      hint: 'Make the value in this first row 0.',
    });
  }
  if (density.reorganization() > 0) return [];
  throw new InputError('The bath has no reorganisation energy, so nothing damps the oscillator.', {
    path: ['parameters', 'density'],
    hint: 'Give it a strength above 0.',
  });
}

export const bathTest: Model<BathTest, z.output<typeof parameters>> = {
  id: 'bath-test',
  title: 'Test of a bath on a damped oscillator',
  description:
    'The equilibrium variances and spectra of an untruncated harmonic oscillator on a bath. They are known exactly, so they show whether a sum of exponentials for C(t) thermalises a system correctly.',
  equations: {
    Hamiltonian: String.raw`H = \omega_0\, a^\dagger a + \lambda v_0^2 q^2 + v_0\, q\, B + H_\text{bath}, \qquad q = \frac{a + a^\dagger}{\sqrt2}`,
    'Equilibrium variance': String.raw`\langle q^2 \rangle = k_BT \sum_{n=-\infty}^\infty \frac{\omega_0}{\omega_0^2 + \nu_n^2 + \omega_0 v_0^2 K(\nu_n)}, \qquad K(\nu) = \frac2\pi \int_0^\infty \frac{J(x)}{x} \frac{\nu^2}{x^2 + \nu^2}\, dx, \qquad \nu_n = 2\pi n k_BT`,
  },
  parameters,
  build,
  check,
  candidates: () => [
    { method: 'oscillator-heom', reason: 'it tests a decomposition against the exact solution' },
    { method: 'oscillator-exact', reason: 'it needs no decomposition' },
  ],
  denseMethod: () => 'oscillator-exact',
};
