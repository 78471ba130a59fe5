// Outputs that show the state itself: reduced density matrices and Wigner functions.
import type { Accelerator, Context } from '@rholab/core';
import { errorFrom, expandOnGrid, fallbackWarning } from '@rholab/gpu';
import { multiply } from '@rholab/numerics';
import type { Matrix } from '@rholab/numerics';
import type { ReducedState, Requests } from '../model/requests';
import type { OpenSystem } from '../model/system';
import { operatorNorm } from './meter';
import { countUpTo, spreadOver } from './outputs';
import type { Outputs } from './outputs';
import { hermiteTable, hermiteWeights, wignerFunction } from './wigner';

/** Takes ρ at each of its times. */
export interface Snapshots {
  readonly times: ArrayLike<number>;
  inspect(index: number, rho: Matrix): void;
  finish(stateError: number, context: Context): Outputs;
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
  gpu?: Accelerator,
): Snapshots {
  const { x, p } = wignerGrids;
  const steady = wignerGrids.times.length === 0;
  const times = steady ? [0] : wignerGrids.times;
  const re = new Float64Array(times.length * x.length * p.length);
  let gain = transform ? 0 : 1;
  const waiting: Matrix[] = [];
  /** Fills all grids at once, and returns the error that this adds. */
  const expand = (accelerator: Accelerator, context: Context): number => {
    const { value, deviation, fallback } = accelerator.offload(() => {
      const weights = waiting.map(hermiteWeights);
      const [alongX, alongP] = [x, p].map((points) => hermiteTable(points, weights[0].rows));
      return () => expandOnGrid(weights, alongX, alongP.transpose());
    });
    if (fallback) context.warn(fallbackWarning(fallback));
    re.set(value);
    return errorFrom(deviation, gain / Math.PI);
  };
  return {
    times,
    inspect(index, rho) {
      const t = transform?.at(times[index]);
      const moved = t ? multiply(t.toDense(), rho, t.adjoint().toDense()) : rho;
      if (t) gain = Math.max(gain, operatorNorm(t.times(t.adjoint())));
      const reduced = space.reduce(moved, [part]);
      if (gpu) waiting[index] = reduced;
      else re.set(wignerFunction(reduced, x, p), index * x.length * p.length);
    },
    finish: (stateError, context) => ({
      coords: {
        ...(!steady && { tWigner: { values: wignerGrids.times, unit: units.time } }),
        x: { values: x },
        p: { values: p },
      },
      data: { wigner: { dims: [...(steady ? [] : ['tWigner']), 'x', 'p'], re } },
      errors: {
        wigner:
          (gain * stateError * spreadOver(space.dimension)) / Math.PI +
          (gpu ? expand(gpu, context) : 0),
      },
    }),
  };
}
