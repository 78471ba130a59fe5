// Finite elements and finite differences on the graded mesh of Zientara and Freed (1979).
import { numeric } from '@rholab/core';
import type { Context, Method, Solution } from '@rholab/core';
import { log, pow } from '@rholab/numerics';
import * as z from 'zod';
import { between } from './parameters';
import { extended, gradedMesh, halved } from './radial/mesh';
import type { Grading } from './radial/mesh';
import type { MeshScheme } from './radial/sweep';
import { layerOf, memoryOf, rough, runSchemes, secondsOf, SHARED, sharedRefusal } from './run';
import type { PairSystem } from './system';

const MOST_NODES = 200_000;
const MOST_DEGREE = 4;
const LONGEST_MESH = 1e40;
/** A mesh should be this many times as long as the distance diffused in one period of mixing. */
const MIXING_LENGTHS = 100;

const meshOptions = z.strictObject({
  nodes: numeric(z.int().min(4).max(MOST_NODES)).default(600).describe('The number of nodes.'),
  firstStep: between(1e-12, 10).default(1e-5).describe('The length of the first element, in d.'),
  innerStep: between(1e-9, 1e3).default(0.001).describe('The length of the second element, in d.'),
  growth: between(1, 100)
    .default(1.025)
    .describe('The ratio of each later element to the one before.'),
  outer: z
    .enum(['absorbing', 'collecting'])
    .default('absorbing')
    .describe('Whether the last node absorbs pairs, or holds them as in the paper.'),
});

type MeshOptions = z.output<typeof meshOptions> & { readonly degree?: number };

/** The y of the last node. */
const reachOf = ({ nodes, firstStep, innerStep, growth }: Grading): number =>
  1 +
  firstStep +
  innerStep * (growth === 1 ? nodes - 2 : (pow(growth, nodes - 2) - 1) / (growth - 1));

function nodesToReach(reach: number, { innerStep, growth }: Grading): number {
  const steps = (reach - 1) / innerStep;
  const count = growth === 1 ? steps : log(1 + steps * (growth - 1)) / log(growth);
  return Math.min(MOST_NODES, Math.max(4, 2 + Math.ceil(count)));
}

/** Quadratic elements that end near 3·10⁷ d, and start finer where ρ or J changes quickly. */
export function quadraticMesh(system: PairSystem): Record<string, number> {
  const { j0, decay } = system.pair;
  const longest = Math.min(layerOf(system), j0 === 0 ? 1 : 1 / decay) / 4;
  const mesh = { degree: 2, nodes: 150, innerStep: 0.005, growth: 1.15 };
  for (; mesh.innerStep > Math.max(longest, 1e-8); mesh.nodes += 5) mesh.innerStep /= 2;
  return mesh;
}

function solveOnMesh(
  kind: MeshScheme['kind'],
  system: PairSystem,
  options: MeshOptions,
  context: Context,
): Solution {
  const { j0, decay, separation, scavenging } = system.pair;
  const { degree = 1, outer, growth, innerStep } = options;
  const gaps = gradedMesh(options, separation - 1);
  const scheme = { kind, gaps, degree, outer };
  const outcome = runSchemes(
    system,
    [
      scheme,
      { ...scheme, gaps: halved(gaps) },
      { ...scheme, gaps: extended(gaps), outer: 'absorbing' },
    ],
    context,
  );
  // Halving removes at least half of the error of the steps, and the extension nearly all of the end's.
  const [stepError, outerError] = [2 * outcome.changes[0], 1.2 * outcome.changes[1]];
  const reach = reachOf(options);
  const coarse = (message: string): void => context.warn({ code: 'coarse-mesh', message });
  if (growth >= 2)
    coarse(
      `Each element is ${growth} times as long as the last, too fast to follow ρ. Keep growth below 2.`,
    );
  if (j0 !== 0 && decay * innerStep > 1)
    coarse(`J falls by more than a factor e within innerStep. Keep it below ${rough(1 / decay)}.`);
  const layer = layerOf(system);
  if (innerStep > layer)
    coarse(
      `ρ changes within ${rough(layer)} d of contact. Keep innerStep below that, or the error estimate may be too low.`,
    );
  const needed = MIXING_LENGTHS / Math.sqrt(outcome.slowest + scavenging);
  if (reach < needed || outerError > separation / MIXING_LENGTHS / 10) {
    const wanted = Math.max(needed, 10 * reach, 1e4);
    context.warn({
      code: 'short-mesh',
      message: `The mesh ends at ${rough(reach)} d, from where pairs would still return. That costs about ${rough(outerError)}. Raise nodes to ${nodesToReach(wanted, options)}, or raise growth.`,
    });
  }
  const advice =
    outerError > stepError
      ? 'The mesh is too short: raise nodes.'
      : 'The mesh is too coarse: lower innerStep and growth, and raise nodes to keep its length.';
  return outcome.solution(stepError + outerError, advice, {
    outerNode: reach,
    stepError,
    outerError,
  });
}

function meshMethod(
  kind: MeshScheme['kind'],
): Omit<Method<PairSystem, MeshOptions>, 'id' | 'title' | 'description'> {
  return {
    ...SHARED,
    options: meshOptions,
    tighten: {
      nodes: (options) =>
        options.nodes < MOST_NODES ? nodesToReach(8 * reachOf(options), options) : undefined,
      innerStep: ({ innerStep }) => innerStep / 2,
      growth: ({ growth }) => (growth > 1 ? (1 + growth) / 2 : undefined),
    },
    // Finer elements must not shorten the mesh.
    follow(name, before, given) {
      if (name !== 'innerStep' && name !== 'growth') return {};
      const { data: now } = meshOptions.loose().safeParse(given);
      if (!now) return {};
      const { data: old } = meshOptions.loose().safeParse({ ...given, [name]: before });
      return old ? { nodes: nodesToReach(reachOf(old), now) } : {};
    },
    memory: (system, { nodes, degree = 1 }) => memoryOf(system, degree + 1) + 4000 * nodes,
    refusal(system, options) {
      const reach = reachOf(options);
      if (!(reach <= LONGEST_MESH))
        return `the mesh would end beyond ${LONGEST_MESH} d. Lower growth, or lower nodes to ${nodesToReach(1e9, options)}.`;
      const { separation } = system.pair;
      if (separation >= reach * (1 - 1e-9))
        return `the mesh ends at ${rough(reach)} d, short of the place of birth. Raise nodes to ${nodesToReach(1e4 * separation, options)}.`;
      return sharedRefusal(system);
    },
    seconds: (system, { nodes, degree = 1 }) =>
      secondsOf(system, 4e-10 * nodes * pow(degree + 1, 3), 4e-6 * nodes * degree),
    solve: (system, options, context) => solveOnMesh(kind, system, options, context),
  };
}

export const finiteDifference: Method<PairSystem, MeshOptions> = {
  ...meshMethod('differences'),
  id: 'sle-finite-difference',
  title: 'Finite differences',
  description: 'Conservative differences of second order on a graded mesh.',
};

export const finiteElement: Method<PairSystem, MeshOptions> = {
  ...meshMethod('elements'),
  id: 'sle-finite-element',
  title: 'Finite elements',
  description: 'The variational solution in linear or higher elements on a graded mesh.',
  options: meshOptions.extend({
    degree: numeric(z.int().min(1).max(MOST_DEGREE))
      .default(1)
      .describe('The degree of the polynomials on each element. The paper has 1.'),
  }),
  tighten: {
    ...finiteDifference.tighten,
    degree: ({ degree = 1 }) => (degree < MOST_DEGREE ? degree + 1 : undefined),
  },
};
