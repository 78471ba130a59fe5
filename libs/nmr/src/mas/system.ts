// The built form of a problem, as plain data. Times are in µs, frequencies in rad/µs, and angles in radians.
import { evaluateGrid, evaluateTimes } from '@rholab/core';
import type { Path } from '@rholab/core';
import { atan, eulerRotation, Matrix, rotateTensor } from '@rholab/numerics';
import { readJumps } from './exchange';
import type { Jumps } from './exchange';
import { MOST_SITES } from './parameters';
import type { Parameters } from './parameters';
import { DEGREE, normalised, Reader, refuse } from './reader';

/** From Hz to rad/µs. */
export const ANGULAR = 2e-6 * Math.PI;

/** The level m has the energy (3m² − I(I + 1))·Q_zz + m·(iso + S_zz), with both tensors in the laboratory. */
export interface Site {
  /** Q and S, in the crystal's frame. */
  readonly quadrupole: Matrix;
  readonly shift: Matrix;
  readonly iso: number;
  /** Their largest principal values, in magnitude. */
  readonly quadrupoleSize: number;
  readonly shiftSize: number;
}

export type Event =
  | { readonly flip: number; readonly phase: number }
  | { readonly duration: number; readonly amplitude: number; readonly phase: number };

export interface MasSystem extends Jumps {
  readonly spin: number;
  /** In MHz. */
  readonly larmor: number | null;
  readonly sites: readonly Site[];
  /** Turns in a µs. */
  readonly spinRate: number;
  readonly rotorAngle: number;
  /** α, β, γ and weight of each in turn; null for an isotropic powder. */
  readonly crystallites: Float64Array | null;
  readonly averagesGamma: boolean;
  readonly sequence: readonly Event[];
  /** The rate at which the line broadening damps the signal. */
  readonly damping: number;
  readonly times: Float64Array;
  /** In Hz. */
  readonly frequencies: Float64Array | null;
}

type GivenSite = Parameters['sites'][number];

function readSite(
  given: GivenSite,
  path: Path,
  spin: number,
  larmor: number | null,
  reader: Reader,
): Site[] {
  const { quadrupole, shift, fold } = given;
  if (quadrupole && spin === 0.5)
    refuse(
      [...path, 'quadrupole'],
      'A spin ½ has no quadrupole coupling.',
      'Remove it, or change "spin".',
    );
  if (shift && larmor === null)
    refuse(
      [...path, 'shift'],
      'A shift in ppm needs the Larmor frequency.',
      'Add "larmor", in MHz.',
    );
  const ppm = ANGULAR * (larmor ?? 0);
  const coupling = quadrupole
    ? (ANGULAR * reader.real(quadrupole.cq, [...path, 'quadrupole', 'cq'])) /
      (4 * spin * (2 * spin - 1))
    : 0;
  const aniso = ppm * reader.real(shift?.aniso, [...path, 'shift', 'aniso']);
  const tensor = (key: 'quadrupole' | 'shift', size: number, copy: number): Matrix => {
    const eta = reader.real(given[key]?.eta, [...path, key, 'eta'], 0, 1);
    const [alpha, beta, gamma] = [0, 1, 2].map(
      (k) => DEGREE * reader.real(given[key]?.angles?.[k], [...path, key, 'angles', k]),
    );
    const passive = eulerRotation(alpha, beta, gamma + (2 * Math.PI * copy) / fold).transpose();
    return rotateTensor(Matrix.diagonal([-(1 + eta) / 2, -(1 - eta) / 2, 1]).scaled(size), passive);
  };
  return Array.from({ length: fold }, (_, copy) => ({
    quadrupole: tensor('quadrupole', coupling, copy),
    shift: tensor('shift', aniso, copy),
    iso: ppm * reader.real(shift?.iso, [...path, 'shift', 'iso']),
    quadrupoleSize: Math.abs(coupling),
    shiftSize: Math.abs(aniso),
  }));
}

function readCrystallites(given: NonNullable<Parameters['crystallites']>): Float64Array {
  const isRows = Array.isArray(given);
  if (!isRows && [given.beta, given.weight].some(({ length }) => length !== given.alpha.length))
    refuse(
      ['crystallites'],
      'The three lists differ in length.',
      'Give each crystallite all three.',
    );
  const rows = isRows
    ? given
    : given.alpha.map((alpha, k) => [alpha, given.beta[k], 0, given.weight[k]]);
  const weights = rows.map((row) => row.at(3) ?? 1);
  const negative = weights.findIndex((weight) => weight < 0);
  if (negative >= 0)
    refuse(
      ['crystallites', ...(isRows ? [negative, 3] : ['weight', negative])],
      'A weight is negative.',
      'Give at least 0.',
    );
  return Float64Array.from(
    normalised(weights, ['crystallites']).flatMap((weight, k) => [
      ...rows[k].slice(0, 3).map((angle) => DEGREE * angle),
      weight,
    ]),
  );
}

function readSequence({ sequence = [] }: Parameters, reader: Reader): Event[] {
  return sequence.map((event, k) => {
    const phase = DEGREE * reader.real(event.phase, ['sequence', k, 'phase']);
    if ('pulse' in event)
      return { flip: DEGREE * reader.real(event.pulse, ['sequence', k, 'pulse']), phase };
    return {
      duration: reader.real(event.duration, ['sequence', k, 'duration'], 0),
      amplitude: ANGULAR * reader.real(event.amplitude, ['sequence', k, 'amplitude']),
      phase,
    };
  });
}

export function buildSystem(parameters: Parameters): MasSystem {
  const { spin, crystallites, frequencies } = parameters;
  const reader = new Reader(parameters.constants);
  const count = parameters.sites.reduce((sum, { fold }) => sum + fold, 0);
  if (count > MOST_SITES)
    refuse(
      ['sites'],
      `There are ${count} sites, with every fold counted.`,
      `Give at most ${MOST_SITES}.`,
    );
  const larmor =
    parameters.larmor === undefined ? null : reader.positive(parameters.larmor, ['larmor']);
  const spinRate = 1e-6 * reader.real(parameters.spinRate, ['spinRate'], 0);
  const rotorAngle =
    parameters.rotorAngle === undefined
      ? atan(Math.SQRT2)
      : DEGREE * reader.real(parameters.rotorAngle, ['rotorAngle']);
  const times = evaluateTimes(reader.scope, parameters.times, ['parameters', 'times']);
  if (frequencies && times[0] === times.at(-1))
    refuse(['times'], 'A spectrum needs a span of times.', 'Give at least two different times.');
  const isStaticPowder = !crystallites && spinRate === 0;
  return {
    spin,
    larmor,
    sites: parameters.sites.flatMap((site, k) =>
      readSite(site, ['sites', k], spin, larmor, reader),
    ),
    ...readJumps(parameters, count, reader),
    spinRate,
    // A static powder is the same from every side, and along the field it needs no γ.
    rotorAngle: isStaticPowder ? 0 : rotorAngle,
    crystallites: crystallites ? readCrystallites(crystallites) : null,
    averagesGamma: !isStaticPowder && rotorAngle !== 0 && !Array.isArray(crystallites),
    sequence: readSequence(parameters, reader),
    damping: (ANGULAR / 2) * reader.real(parameters.lorentzian, ['lorentzian'], 0),
    times,
    frequencies: frequencies
      ? evaluateGrid(reader.scope, frequencies, ['parameters', 'frequencies'])
      : null,
  };
}
