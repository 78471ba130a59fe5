// The two methods without a mesh, against which the others are checked.
import { numeric } from '@rholab/core';
import type { Method } from '@rholab/core';
import { exp } from '@rholab/numerics';
import * as z from 'zod';
import { between } from './parameters';
import { layerOf, memoryOf, rough, runSchemes, secondsOf, SHARED, sharedRefusal } from './run';
import type { PairSystem } from './system';

const MOST_MODES = 10_000;
/** The most ∫J dy that may lie beyond the radius. */
const LOST_EXCHANGE = 1e-6;
const NO_POTENTIAL = 'it has no place for a potential. Use sle-finite-element.';

const eigenfunctionOptions = z.strictObject({
  modes: numeric(z.int().min(2).max(MOST_MODES)).default(200).describe('The number of cosines.'),
  radius: between(1.001, 1e4)
    .default(3)
    .describe('Where the expansion meets free diffusion, in d. J must have ended there.'),
});

const exchangeBeyond = ({ pair: { j0, decay } }: PairSystem, radius: number): number =>
  (Math.abs(j0) * exp(-decay * (radius - 1))) / decay;

export const eigenfunction: Method<PairSystem, z.output<typeof eigenfunctionOptions>> = {
  ...SHARED,
  id: 'sle-eigenfunction',
  title: 'Eigenfunction expansion',
  description:
    'Ritz–Galerkin in the eigenfunctions of diffusion, joined to the exact outer solution.',
  options: eigenfunctionOptions,
  tighten: { modes: ({ modes }) => (2 * modes <= MOST_MODES ? 2 * modes : undefined) },
  memory: (system, { modes }) => memoryOf(system, modes),
  refusal(system, { radius }) {
    const { onsager, separation } = system.pair;
    if (onsager !== 0) return NO_POTENTIAL;
    if (separation >= radius)
      return `the pair is born at ${rough(separation)} d, which is not inside radius. Raise radius.`;
    if (exchangeBeyond(system, radius) > LOST_EXCHANGE)
      return `the exchange reaches beyond ${radius} d. Raise radius.`;
    return sharedRefusal(system);
  },
  seconds: (system, { modes }) =>
    secondsOf(system, 3e-10 * modes * modes * modes, 1e-6 * modes * modes),
  solve(system, { modes, radius }, context) {
    const outcome = runSchemes(
      system,
      [modes, modes >> 1].map((count) => ({ kind: 'eigenfunctions', modes: count, radius })),
      context,
    );
    const { j0, decay, separation } = system.pair;
    const resolution = (radius - 1) / modes;
    const layer = Math.min(layerOf(system), j0 === 0 ? 1 : 1 / decay);
    if (resolution > layer) {
      context.warn({
        code: 'coarse-mesh',
        message: `ρ changes within ${rough(layer)} d of contact, which takes at least ${Math.ceil((radius - 1) / layer)} modes. The error estimate may be too low.`,
      });
    }
    // Neither set of modes can tell a birth this near from one at contact.
    const hidden = separation - 1 < resolution ? (separation - 1) / layer : 0;
    // The error falls as 1/modes, so it is about the change from half of them.
    const error = 2 * outcome.changes[0] + hidden + exchangeBeyond(system, radius);
    return outcome.solution(error, 'Raise modes, or use sle-finite-element.');
  },
};

export const analytic: Method<PairSystem> = {
  ...SHARED,
  id: 'sle-analytic',
  title: 'Free diffusion, exactly',
  description: 'The exact solution for any spin system, without exchange and without a potential.',
  options: z.strictObject({}),
  tighten: {},
  memory: (system) => memoryOf(system, 2),
  refusal(system) {
    if (system.pair.j0 !== 0) return 'it is exact only without exchange. Use sle-finite-element.';
    return system.pair.onsager === 0 ? sharedRefusal(system) : NO_POTENTIAL;
  },
  seconds: (system) => secondsOf(system, 1e-7, 2e-4),
  solve: (system, _, context) =>
    runSchemes(system, [{ kind: 'analytic' }], context).solution(
      0,
      'Compare with sle-finite-element.',
    ),
};
