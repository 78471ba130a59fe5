import { grouped } from '@rholab/core';
import type { Method } from '@rholab/core';
import { decompositionRefusal } from '../baths/decomposition';
import { ISHIZAKI_2005, SHI_2009, TANIMURA_1989, XU_2009 } from '../citations';
import { evolutionRefusal } from '../master/gpu';
import { countingRefusal } from '../model/needs';
import type { OpenSystem } from '../model/system';
import { countAuxiliaries } from './indices';
import { HEOM_OPTIONS, MOST_DEPTH, TIGHTEST_TOLERANCE } from './options';
import type { HeomOptions } from './options';
import { reportOutcome } from './report';
import { searchTruncation, workBudget } from './search';
import { Setup } from './setup';
import { moreTerms } from './truncation';

/** In units of the first run: the runs for the error estimate, and a search times its tolerance. */
const CHECKS = 1.5;
const SEARCH = 0.03;
/** The share of the tolerance that one step's rounding may take. */
const ROUNDING_SHARE = 0.02;

export const heom: Method<OpenSystem, HeomOptions> = {
  id: 'heom',
  title: 'Hierarchical equations of motion',
  description:
    'Treats the baths exactly, at any coupling and temperature, with jumps and driving. It raises the depth of the hierarchy and the terms of each bath until the results meet the tolerance.',
  version: 3,
  citations: [TANIMURA_1989, ISHIZAKI_2005, SHI_2009, XU_2009],
  options: HEOM_OPTIONS,
  // What is left out follows the tolerance, and a tenth of that may cost a hundred times as much.
  tighten: {
    tolerance: ({ tolerance }) =>
      tolerance > 2 * TIGHTEST_TOLERANCE ? Number((tolerance / 4).toPrecision(12)) : undefined,
    depth: ({ depth }) => (depth !== undefined && depth < MOST_DEPTH ? depth + 1 : undefined),
    terms: ({ terms }, statistics) =>
      terms !== undefined && statistics.terms !== undefined
        ? moreTerms(terms, terms < 2 ? 1 : 2)
        : undefined,
    filter: ({ filter }) => (filter > 1e-14 ? Number((filter / 10).toPrecision(12)) : undefined),
  },
  gpu: {
    refusal: (system, { filter }) => (filter > 0 ? 'it has no filter.' : evolutionRefusal(system)),
    tolerance: (_, { tolerance }) => ROUNDING_SHARE * tolerance,
  },
  equation: () => ({ name: 'hierarchical equations of motion', exact: true }),
  memory(system, options) {
    const setup = Setup.of(system, options);
    return setup.bytes(setup.first);
  },
  sizeAdvice(system, options) {
    const setup = Setup.of(system, options);
    const [modes, { depth }] = [setup.modes(setup.first), setup.first];
    const count = countAuxiliaries(modes, depth);
    const size = count < 1e12 ? grouped(count) : count.toPrecision(2);
    const { dimension } = system.space;
    return `${modes} exponentials at depth ${depth} make ${size} auxiliaries of ${dimension}×${dimension} entries. Lower depth or terms, set a filter, or use fewer levels or baths.`;
  },
  refusal(system, options) {
    const { decomposers } = Setup.of(system, options);
    if (decomposers.length === 0) return 'it is for problems with baths.';
    return countingRefusal(system.parameters) ?? decompositionRefusal(decomposers, options);
  },
  seconds(system, options) {
    const setup = Setup.of(system, options);
    const first = setup.seconds(setup.first);
    if (setup.axes.every(({ fixed }) => fixed)) return CHECKS * first;
    return Math.min(workBudget(setup), first * (CHECKS + SEARCH / options.tolerance));
  },
  solve(system, options, context) {
    const setup = Setup.of(system, options);
    return reportOutcome(setup, searchTruncation(setup, context), context);
  },
};
