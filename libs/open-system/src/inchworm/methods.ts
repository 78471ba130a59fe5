// The seven methods that sum diagrams. Their algorithms are in sampling/.
import { quote } from '@rholab/core';
import type { Citation, Method } from '@rholab/core';
import { countingRefusal } from '../model/needs';
import type { OpenSystem } from '../model/system';
import { outputBytes } from '../outputs/readout';
import { CAI_2022, CAI_2023 } from './citations';
import { MOST_ORDER, optionsOf } from './options';
import type { DiagramOptions } from './options';
import { DiagramPlan } from './plan';
import { isDyson, replicaSampler } from './sampling/replica';
import type { Algorithm } from './sampling/replica';
import { solveDiagrams, varianceName } from './solve';

/** The dense matrices that even the shortest run holds. The plan counts them properly, once it is built. */
const FEWEST_MATRICES = 64;

function unsupported(system: OpenSystem, { variance }: DiagramOptions): string | null {
  const { operators, needs, parameters } = system;
  if (operators.baths.length === 0) return 'it is for problems with baths.';
  if (operators.jumps.length > 0) return 'it takes no jumps. Use heom.';
  if (system.isDriven) return 'it needs a Hamiltonian that does not depend on t. Use heom or hops.';
  if (system.startsSteady || needs.steadyState || needs.correlations || needs.resolvent)
    return 'it gives no steady states, correlations or spectra. Use heom.';
  if (!needs.evolution) return 'it needs something to follow in time.';
  const { observables = {}, measures, derived, states } = parameters;
  const names = { ...observables, ...measures, ...derived, ...states, ...operators.indices };
  const taken = Object.keys(observables)
    .map(varianceName)
    .find((name) => Object.hasOwn(names, name));
  if (variance && taken)
    return `the option variance needs the name ${quote(taken)}, which is taken.`;
  return countingRefusal(parameters);
}

function declare(
  id: Algorithm,
  title: string,
  description: string,
  citation: Citation,
): Method<OpenSystem, DiagramOptions> {
  const sampled = id !== 'inchworm-quadrature';
  return {
    id,
    title,
    description,
    version: 1,
    citations: [citation],
    options: optionsOf(id),
    tighten: {
      ...(sampled && {
        order: ({ order }) => (order < MOST_ORDER ? order + 1 : undefined),
        samples: ({ samples = 1 }) => 4 * samples,
      }),
      ...(id !== 'dyson-bare' && {
        step: ({ step }, statistics) =>
          Math.min(step ?? Infinity, Number(statistics.step ?? Infinity)) / 2,
      }),
    },
    onRequest: true,
    ...(sampled && { tasks: [replicaSampler.name] }),
    // Quadrature has no higher order to go to, so its cut is a theory.
    equation: (_, { order }) =>
      !isDyson(id) && order === 1
        ? { name: 'non-crossing approximation', exact: false }
        : sampled
          ? { name: isDyson(id) ? 'Dyson series' : 'inchworm equation', exact: true }
          : { name: 'one-crossing approximation', exact: false },
    memory: (system) =>
      16 * FEWEST_MATRICES * system.space.dimension * system.space.dimension +
      4 * outputBytes(system),
    refusal: (system, options) =>
      unsupported(system, options) ?? new DiagramPlan(id, system, options).excess(),
    seconds: (system, options) => new DiagramPlan(id, system, options).seconds,
    solve: (system, options, context) =>
      solveDiagrams(new DiagramPlan(id, system, options), context),
  };
}

export const DIAGRAM_METHODS = [
  declare(
    'dyson-bare',
    'Bare Dyson series',
    'Samples the series in the coupling to the baths at each output time. It has no time step, and the worst sign problem.',
    CAI_2023,
  ),
  declare(
    'dyson',
    'Dyson series by its equation of motion',
    'Steps the propagator in time, with fresh diagrams at each step. It suits weak coupling and short times.',
    CAI_2022,
  ),
  declare(
    'dyson-reuse',
    'Dyson series with reuse',
    'Evaluates each diagram once, and stretches it to all later steps. Its memory does not grow with the samples.',
    CAI_2022,
  ),
  declare(
    'inchworm',
    'Inchworm Monte Carlo',
    'Builds long propagators from shorter full ones, so that few orders suffice and the sign problem comes later.',
    CAI_2022,
  ),
  declare(
    'inchworm-reuse',
    'Inchworm Monte Carlo with reuse',
    'Stores the influence functionals of the baths, and stretches them to later steps.',
    CAI_2022,
  ),
  declare(
    'inchworm-direct',
    'Inchworm Monte Carlo without symmetries',
    'Solves every propagator with fresh samples at each stage, as in the analysis of the growth of errors.',
    CAI_2023,
  ),
  declare(
    'inchworm-quadrature',
    'Inchworm equation by quadrature',
    'Deterministic, with one arc (the non-crossing approximation) or two (the one-crossing approximation).',
    CAI_2023,
  ),
];
