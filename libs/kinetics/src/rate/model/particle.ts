import { asRealSignal, energyRatio, InputError } from '@rholab/core';
import type { Expression, Path, Scope } from '@rholab/core';
import { linspace, PiecewiseCubic, signal, Tape } from '@rholab/numerics';
import type { Real } from '@rholab/numerics';
import type { Tensor } from '@rholab/open-system/model/tensor';
import type { RateBath } from './reaction';
import type { ParticleSource, PotentialSource, RateParameters } from './schema';

// CODATA 2018.
const ELECTRONS_PER_AMU = 1822.888486209;
const ANGSTROMS_PER_BOHR = 0.529177210903;
/** The points at which a function is checked when it is read. */
const CHECKED_POINTS = 101;

export type Curve = (x: number) => number;

export interface Particle {
  readonly kind: 'particle';
  /** With ħ = 1: the kinetic energy is −ψ″/(2·mass), in the energy and length units. */
  readonly mass: number;
  /** The potential of H′ = H − Σ λf², which the particle feels if the baths follow it at once. */
  readonly potential: Curve;
  /** f(x) of each bath. */
  readonly couplings: readonly Curve[];
  readonly range: readonly [number, number];
  readonly surface: number;
  readonly reactantFrom: number;
}

const at = (...keys: Path): Path => ['parameters', 'particle', ...keys];

export function readParticle(
  source: ParticleSource,
  parameters: RateParameters,
  baths: readonly RateBath[],
  scope: Scope<Tensor>,
): Particle {
  const mass = readMass(source.mass, at('mass'), parameters, scope);
  const range = readRange(source.range, at('range'), scope);
  const [left, right] = range;
  const surface = scope.real(source.surface ?? 0, at('surface'));
  if (!(left < surface && surface < right)) {
    throw new InputError(`The dividing surface at ${surface} does not lie between the walls.`, {
      path: source.surface === undefined ? at('range') : at('surface'),
      hint: 'Set "surface" to the top of the barrier.',
    });
  }
  const reactantFrom = scope.real(source.reactantFrom ?? left, at('reactantFrom'));
  if (!(left <= reactantFrom && reactantFrom < surface)) {
    throw new InputError('The reactants must begin between the left wall and the surface.', {
      path: at('reactantFrom'),
      hint: `Give a position from ${left} to ${surface}.`,
    });
  }
  const bare = readPotential(source.potential, at(), ['potential'], range, scope);
  const couplings = (parameters.baths ?? []).map(({ coupling }, k) => {
    const path = ['parameters', 'baths', k, 'coupling'];
    if (typeof coupling !== 'object') return readFormula(coupling, path, range, scope).curve;
    throw new InputError("A particle's coupling is not a matrix.", {
      path,
      hint: 'Write a function of x.',
    });
  });
  const potential: Curve = (x) =>
    baths.reduce((sum, { counterterm, lambda }, k) => {
      const f = counterterm ? 0 : couplings[k](x);
      return sum - lambda * f * f;
    }, bare(x));
  return { kind: 'particle', mass, potential, couplings, range, surface, reactantFrom };
}

/** With ħ = 1, in the energy and length units. */
export function readMass(
  source: Expression,
  path: Path,
  { units }: Pick<RateParameters, 'units'>,
  scope: Scope<Tensor>,
): number {
  const typed = scope.real(source, path);
  if (!(typed > 0)) throw new InputError(`Found ${typed}.`, { path, hint: 'Give more than 0.' });
  const bohrs = units?.length === 'angstrom' ? 1 / ANGSTROMS_PER_BOHR : 1;
  const electrons = units?.mass === 'amu' ? ELECTRONS_PER_AMU : 1;
  return units?.energy
    ? (typed * electrons * bohrs * bohrs) / energyRatio('hartree', units.energy)
    : typed;
}

export function readRange(
  source: readonly Expression[],
  path: Path,
  scope: Scope<Tensor>,
): Particle['range'] {
  const [left, right] = source.map((end, k) => scope.real(end, [...path, k]));
  if (left < right) return [left, right];
  throw new InputError('The right wall does not lie beyond the left one.', {
    path,
    hint: 'Write [left, right].',
  });
}

/** `owner` is the map that holds the range, and `keys` lead from it to the potential. */
export function readPotential(
  source: PotentialSource,
  owner: Path,
  keys: Path,
  range: Particle['range'],
  scope: Scope<Tensor>,
): Curve {
  const path = [...owner, ...keys];
  if (typeof source !== 'object') return readFormula(source, path, range, scope).curve;
  const { x, value } = readPoints(source, path, [...owner, 'range'], range, scope);
  const spline = new PiecewiseCubic(x, value, 'spline');
  return (position) => spline.value(position);
}

/** An expression of x. Its curve throws wherever it is not finite. */
export function readFormula(
  source: Expression,
  path: Path,
  [left, right]: Particle['range'],
  scope: Scope<Tensor>,
): { formula: Real; curve: Curve } {
  const formula = scope.get(source, path, asRealSignal, new Map([['x', signal.VARIABLE]]));
  const tape = new Tape([formula]);
  const out = new Float64Array(1);
  const curve: Curve = (x) => {
    const [value] = tape.evaluate(x, out);
    if (Number.isFinite(value)) return value;
    throw new InputError(`This is ${value} at x = ${Number(x.toPrecision(6))}.`, {
      path,
      hint: 'It must be finite between the walls, and must not depend on t.',
    });
  };
  linspace(left, right, CHECKED_POINTS).subarray(1, -1).forEach(curve);
  return { formula, curve };
}

/** The points of a table that covers the range. */
export function readPoints(
  source: Record<'x' | 'value', Expression[]>,
  path: Path,
  rangePath: Path,
  [left, right]: Particle['range'],
  scope: Scope<Tensor>,
): Record<'x' | 'value', Float64Array> {
  const [x, value] = (['x', 'value'] as const).map((key) =>
    Float64Array.from(source[key], (entry, k) => scope.real(entry, [...path, key, k])),
  );
  if (x.length !== value.length) {
    throw new InputError(`"value" has ${value.length} entries, but "x" has ${x.length}.`, {
      path: [...path, 'value'],
      hint: 'Give lists of one length.',
    });
  }
  const fault = x.findIndex((position, k) => k > 0 && position <= x[k - 1]);
  if (fault > 0) {
    throw new InputError(`The position ${x[fault]} does not rise above ${x[fault - 1]}.`, {
      path: [...path, 'x', fault],
      hint: 'Sort the points, and give each position once.',
    });
  }
  if (left < x[0] || right > x[x.length - 1]) {
    throw new InputError(`The table of the potential covers only ${x[0]} to ${x[x.length - 1]}.`, {
      path: rangePath,
      hint: 'Put the walls within it, or extend it.',
    });
  }
  return { x, value };
}
