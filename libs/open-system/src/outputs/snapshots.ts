// Outputs that show the state itself: reduced density matrices and Wigner functions.
import { multiply } from '@rholab/numerics';
import type { Matrix } from '@rholab/numerics';
import type { ReducedState, Requests } from '../model/requests';
import type { OpenSystem } from '../model/system';
import { operatorNorm } from './meter';
import { countUpTo, spreadOver } from './outputs';
import type { Outputs } from './outputs';
import { wignerFunction } from './wigner';

/** Takes ρ at each of its times. */
export interface Snapshots {
  readonly times: ArrayLike<number>;
  inspect(index: number, rho: Matrix): void;
  finish(stateError: number): Outputs;
}

export function reducedStates(
  { space, times: all }: OpenSystem,
  { name, parts, at }: ReducedState,
): Snapshots {
  const times = { times: all, final: all.slice(-1), steady: [0] }[at];
  const size = parts.reduce((product, { levels }) => product * levels, 1);
  const [re, im] = [0, 1].map(() => new Float64Array(times.length * size * size));
  const axes = [`${name}Row`, `${name}Column`];
  return {
    times,
    inspect(index, rho) {
      const reduced = space.reduce(rho, parts);
      re.set(reduced.re, index * size * size);
      if (reduced.im) im.set(reduced.im, index * size * size);
    },
    finish: (stateError) => ({
      coords: Object.fromEntries(axes.map((axis) => [axis, { values: countUpTo(size) }])),
      data: { [name]: { dims: at === 'times' ? ['t', ...axes] : axes, re, im } },
      errors: { [name]: stateError * spreadOver(space.dimension / size) },
    }),
  };
}

export function wignerFunctions(
  { space, units, wignerGrids }: OpenSystem,
  { part, transform }: NonNullable<Requests['wigner']>,
): Snapshots {
  const { x, p } = wignerGrids;
  const steady = wignerGrids.times.length === 0;
  const times = steady ? [0] : wignerGrids.times;
  const re = new Float64Array(times.length * x.length * p.length);
  let gain = transform ? 0 : 1;
  return {
    times,
    inspect(index, rho) {
      const t = transform?.at(times[index]);
      const moved = t ? multiply(t.toDense(), rho, t.adjoint().toDense()) : rho;
      if (t) gain = Math.max(gain, operatorNorm(t.times(t.adjoint())));
      re.set(wignerFunction(space.reduce(moved, [part]), x, p), index * x.length * p.length);
    },
    finish: (stateError) => ({
      coords: {
        ...(!steady && { tWigner: { values: wignerGrids.times, unit: units.time } }),
        x: { values: x },
        p: { values: p },
      },
      data: { wigner: { dims: [...(steady ? [] : ['tWigner']), 'x', 'p'], re } },
      errors: { wigner: (gain * stateError * spreadOver(space.dimension)) / Math.PI },
    }),
  };
}
