import type { Context, Method, Solution } from '@rholab/core';
import { MEBIBYTE } from '@rholab/numerics';
import { TOKIEDA_2024 } from '../citations';
import { countingRefusal } from '../model/needs';
import type { OpenSystem } from '../model/system';
import { lowestEigenvalues } from '../outputs/eigenvalues';
import { outputBytes } from '../outputs/readout';
import { MOMENT_OPTIONS, MOST_ORDER, TIGHTEST_TOLERANCE } from './options';
import type { MomentOptions } from './options';
import {
  bytesOf,
  countElements,
  finer,
  firstResolution,
  higherOrder,
  isFixed,
  kindOf,
  leastOrder,
  secondsOf,
} from './resolution';
import { largestOf, search } from './search';
import type { Outcome } from './search';
import { structureOf } from './structure';
import type { Structure } from './structure';

/** The states up to which operators may be built for a forecast of memory. */
const MOST_INSPECTED = 50_000;
/** The bytes of the sparse operators for each state, and the least for each entry of the target's matrix. */
const STATE_BYTES = 2000;
const ENTRY_BYTES = 2000;
/** The refinements that a search is expected to take. */
const USUAL_REFINEMENTS = 3;

/** After `refusal` has passed. */
const structureFor = (system: OpenSystem, { dampedModes }: MomentOptions): Structure =>
  structureOf(system, dampedModes) as Structure;

/** For `auto`: the modes that this method would expand, if it suits and is quick to tell. */
export function expandableModes(system: OpenSystem): string[] {
  if (system.space.dimension > MOST_INSPECTED || system.parameters.countJumps) return [];
  const structure = structureOf(system);
  return typeof structure === 'string' ? [] : structure.modes.map(({ name }) => name);
}

export const moments: Method<OpenSystem, MomentOptions> = {
  id: 'moments',
  title: 'Moment expansion of damped modes',
  description:
    'Replaces each damped, linearly coupled mode by its moments, so that it is not truncated and many photons cost no more than few. It raises the order until the results meet the tolerance.',
  version: 1,
  citations: [TOKIEDA_2024],
  options: MOMENT_OPTIONS,
  onRequest: true,
  tighten: {
    tolerance: ({ tolerance }) =>
      tolerance >= 10 * TIGHTEST_TOLERANCE ? Number((tolerance / 10).toPrecision(12)) : undefined,
    order: ({ order }) =>
      order !== undefined && higherOrder(order) <= MOST_ORDER ? higherOrder(order) : undefined,
    spacing: ({ spacing }) => (spacing !== undefined && spacing > 0.02 ? spacing / 2 : undefined),
    extent: ({ extent }) => (extent !== undefined && extent < 40 ? 1.25 * extent : undefined),
  },
  equation: () => ({ name: 'Lindblad equation with untruncated modes', exact: true }),
  memory(system, options) {
    const { space, parameters } = system;
    if (space.dimension <= MOST_INSPECTED) {
      const structure = structureOf(system, options.dampedModes);
      if (typeof structure === 'object')
        return bytesOf(structure, options, firstResolution(structure, options));
    }
    // Until the operators are built, any part with three levels or more may be a mode.
    const kept = space.parts.filter(({ levels }) => levels < 3 || !parameters.jumps?.length);
    const area = kept.reduce((product, { levels }) => product * levels * levels, 1);
    return (
      STATE_BYTES * space.dimension +
      (space.dimension > MOST_INSPECTED ? ENTRY_BYTES * area + outputBytes(system) : 0)
    );
  },
  sizeAdvice: () => 'Lower the order, or give the parts that are not expanded fewer levels.',
  refusal(system, options) {
    const structure =
      countingRefusal(system.parameters) ?? structureOf(system, options.dampedModes);
    if (typeof structure === 'string') return structure;
    const { basis, order, spacing, extent, representation, memoryLimit = Infinity } = options;
    const [mode, ...others] = structure.modes;
    if (basis === 'position') {
      if (order !== undefined)
        return 'the position basis takes spacing and extent in place of order.';
      if (others.length > 0 || !mode.reducible || mode.degree > 0 || representation === 'ladder')
        return 'the position basis needs the quadrature representation of one resonant mode with a Hermitian coupling, and gives only quantities of the other parts.';
    } else if ((spacing ?? extent) !== undefined) return 'spacing and extent need basis: position.';
    if (order !== undefined && order < leastOrder(structure))
      return `what is asked for has the degree ${leastOrder(structure) - 1} in a mode, so the order must be higher than that.`;
    const first = firstResolution(structure, options);
    return bytesOf(structure, options, first) > memoryLimit * MEBIBYTE
      ? `its ${countElements(structure, options, first)} matrices of ${structure.view.target.dimension} levels pass memoryLimit.`
      : null;
  },
  seconds(system, options) {
    const structure = structureFor(system, options);
    let at = firstResolution(structure, options);
    let seconds = secondsOf(structure, options, at);
    const fixed = isFixed(options);
    for (let k = 0; k < (fixed || options.basis === 'position' ? 1 : USUAL_REFINEMENTS); k++)
      seconds += secondsOf(structure, options, (at = finer(at, fixed) ?? at));
    return seconds;
  },
  solve(system, options, context) {
    const structure = structureFor(system, options);
    return report(structure, options, search(structure, options, context), context);
  },
};

function report(
  structure: Structure,
  options: MomentOptions,
  { run, changes, trail }: Outcome,
  context: Context,
): Solution {
  const { solution, resolution, condition } = run;
  const { tolerance, displace } = options;
  const levels = lowestEigenvalues(structure.view.original);
  const own = solution.statistics?.errorEstimates as Record<string, number>;
  const change = largestOf(changes);
  const known = change < Infinity;
  const converged = change <= tolerance;
  // The finer neighbour of a fixed order has an error too.
  const margin = isFixed(options) ? 2 : 1;
  const estimate = margin * change + (solution.errorEstimate ?? 0);
  for (const warning of run.warnings) context.warn(warning);
  if (!converged) {
    const remedy = isFixed(options)
      ? `Refine ${'order' in resolution ? 'order' : 'spacing and extent'}, or leave that to the method.`
      : 'Refining it further did not help, or would pass the limits of memory or time.';
    const opening = known
      ? `The results change by ${change.toPrecision(2)} when the expansion is refined, above the tolerance of ${tolerance}.`
      : 'The error is unknown, since the run to compare with diverged or was too large.';
    context.warn({ code: 'not-converged', message: `${opening} ${remedy}` });
  }
  if (!displace && condition * 1e-16 > tolerance) {
    context.warn({
      code: 'ill-conditioned',
      message: `The moments grow to ${condition.toPrecision(2)}, so rounding errors may reach ${(condition * 1e-16).toPrecision(2)} at any order. Leave displace at true.`,
    });
  }
  const kinds = structure.modes.map((mode) => `${mode.name} (${kindOf(mode, options)})`);
  const cut =
    'order' in resolution
      ? `order ${resolution.order}`
      : `spacing ${resolution.spacing}, extent ${resolution.extent}`;
  return {
    coords: { ...solution.coords, ...levels.coords },
    data: { ...solution.data, ...levels.data },
    errorEstimate: known ? estimate : null,
    statistics: {
      ...solution.statistics,
      ...resolution,
      ...{ converged, condition, dampedModes: structure.modes.map(({ name }) => name) },
      ...(trail.length > 0 && { convergence: trail }),
      errorEstimates: {
        ...levels.errors,
        ...Object.fromEntries(
          Object.entries(own).map(([name, error]) => [
            name,
            known && changes ? error + margin * changes[name] : null,
          ]),
        ),
      },
      remarks: { moments: `${kinds.join(', ')}, untruncated; ${cut}` },
    },
  };
}
