// From a problem to the plain data that each thread solves.
import type { Context } from '@rholab/core';
import { complex, hermitianEigensystem, multiply } from '@rholab/numerics';
import type { Matrix } from '@rholab/numerics';
import { densityMatrixOf } from '../model/state';
import type { State } from '../model/state';
import type { Columns } from '../trajectories/columns';
import type { RowLayout } from '../trajectories/sampling/recorder';
import { tabulate } from './correlation';
import type { DiagramPlan } from './plan';
import { blockOf, matrixOf, probesOf } from './probes';
import { overlap } from './sampling/blocks';
import type { Coupling } from './sampling/expansion';
import type { ReplicaSetup } from './sampling/replica';

/** The misfit of a table of C that draws a warning. */
const POOR_TABLE = 1e-3;

function joined(blocks: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(blocks.length * blocks[0].length);
  blocks.forEach((block, k) => all.set(block, k * block.length));
  return all;
}

/** Reserves its columns. */
export function setUp(plan: DiagramPlan, columns: Columns, context: Context): ReplicaSetup {
  const { algorithm, system, options, scales, steps, step, samples, bathScale } = plan;
  const { hamiltonian, initial, observables } = system.operators;
  const { layout } = columns;
  const { order, scheme = 'heun', checkOrder = true } = options;
  const d = layout.dimension;
  const { values, vectors } = hermitianEigensystem(hamiltonian.at(0).toDense());
  const turned = (matrix: Matrix): Float64Array =>
    blockOf(multiply(vectors.adjoint(), matrix, vectors));
  const probes = probesOf(layout);
  const gauges = observables.reduce((count, { operators }) => count + operators.length, 0);
  const spreads = options.variance ? spreadsOf(layout, gauges, probes) : [];
  const count = scales.stops.length * probes.length;
  return {
    algorithm,
    checkOrder,
    expansion: {
      // A constant in H changes nothing but the error of the steps, which is least without it.
      energies: values.map((energy) => energy - (values[0] + values[d - 1]) / 2),
      baths: couplingsOf(plan, turned, context),
      probes: joined(probes.map((probe) => turned(matrixOf(probe, d)))),
      layers: probes.length,
      stops: scales.stops,
      steps,
      step,
      scheme,
      order,
      samples,
      bathScale,
    },
    initial: turned(densityMatrixOf(initial as State).toDense()),
    basis: joined(probes),
    layout,
    spreads,
    places: {
      spreads: columns.reserve(spreads.length * (2 * d * d + 1)),
      values: columns.reserve(count),
      stepChange: columns.reserve(count),
      orders: columns.reserve(order * count),
      tally: columns.reserve(2 * order + 1 + 2 * d * d),
    },
  };
}

function couplingsOf(
  { system, scales, steps, step }: DiagramPlan,
  turned: (matrix: Matrix) => Float64Array,
  context: Context,
): Coupling[] {
  const baths = scales.baths.map(({ norm, correlation }, k) => {
    const { table, area, misfit } = tabulate(correlation, steps * step);
    if (misfit > POOR_TABLE) {
      context.warn({
        code: 'not-converged',
        message: `C(t) of bath ${k} varies too fast for its table, which is off by ${misfit.toPrecision(2)} of ∫|C|. The error estimate does not cover this. Shorten the times.`,
      });
    }
    const operator = turned(system.operators.baths[k].coupling.toDense());
    return { operator, correlation: table, share: norm * norm * area };
  });
  const total = baths.reduce((sum, { share }) => sum + share, 0);
  if (total === 0) return [{ ...baths[0], share: 1 }];
  return baths
    .filter(({ share }) => share > 0)
    .map((bath) => ({ ...bath, share: bath.share / total }));
}

/** Each of the first gauges at each output time, as a combination of the probes. */
function spreadsOf(
  layout: RowLayout,
  gauges: number,
  probes: Float64Array[],
): ReplicaSetup['spreads'] {
  const { outputs, stops } = layout;
  return layout.gauges.slice(0, gauges).flatMap(({ matrices, weights }) => {
    const projections = matrices.map((matrix) => {
      const parts = [matrix, matrix.scaled(complex(0, -1))].map((each) => blockOf(each.toDense()));
      return probes.flatMap((probe) => parts.map((part) => overlap(probe, part)));
    });
    return Array.from(stops).flatMap((_, stop) =>
      Array.from({ length: outputs[stop + 1] - outputs[stop] }, (_, k) => ({
        stop,
        weights: new Float64Array(2 * probes.length).map((_, j) =>
          projections.reduce(
            (sum, projection, term) =>
              sum + weights[(outputs[stop] + k) * matrices.length + term] * projection[j],
            0,
          ),
        ),
      })),
    );
  });
}
