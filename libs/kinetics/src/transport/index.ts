import { COMMON_OPTIONS, register } from '@rholab/core';
import type { Candidate, ExactSolution, Method, Model, Registry } from '@rholab/core';
import { MEBIBYTE } from '@rholab/numerics';
import { OPEN_SYSTEM_MODELS } from '@rholab/open-system';
import { hopsMethods } from '@rholab/open-system/hops/methods';
import type { OpenSystem } from '@rholab/open-system/model/system';
import { openSystem } from '@rholab/open-system/open-system';
import { Chain } from './chain';
import { chainReport, chainSolution } from './outputs';
import { transportSchema } from './schema';
import type { TransportParameters } from './schema';
import { chainShape } from './train';

/** The methods of `open-system` that take no baths. */
const WITHOUT_BATHS = /^(moments|qsd-.*)$/;
/** `auto` samples the tiers separately above the first of these seconds, and takes one less above the second. */
const AUTO_SECONDS = { multilevel: 30, shallower: 600 };

const OWN_METHODS = hopsMethods<Chain>({
  onRequest: false,
  expand: ({ open }) => open,
  report: chainReport,
  train: chainShape,
});

const carrierTransport: Model<Chain, TransportParameters> = {
  id: 'carrier-transport',
  title: 'Carrier transport along a chain',
  description:
    'One charge carrier on a chain of molecules, with a harmonic bath on each site, each bond or both: its populations, mean-square displacement, diffusion constant and mobility.',
  equations: {
    'Holstein–Peierls chain': String.raw`H = \sum_j (\varepsilon_j + B_j^\text{H})\, |j\rangle\langle j| + \sum_j (B_j^\text{P} - J_j) \big( |j\rangle\langle j+1| + |j+1\rangle\langle j| \big) + H_\text{baths}`,
    Mobility: String.raw`\mu = \frac{eD}{k_BT}, \qquad D = \frac12 \frac{d}{dt} \big( \langle x^2 \rangle - \langle x \rangle^2 \big)`,
  },
  parameters: transportSchema,
  build: (parameters) => new Chain(parameters),
  check: ({ open }) => open.operators.warnings,
  candidates,
  exactSolutions: openSystem.exactSolutions?.map(exactOnChain),
  equationOptions: openSystem.equationOptions,
};

function candidates(chain: Chain, given: Record<string, unknown>): Candidate[] {
  const [hops] = OWN_METHODS as Method<Chain>[];
  const secondsWith = (options: object): number => {
    const { data } = hops.options.extend(COMMON_OPTIONS).safeParse({ ...options, ...given });
    const fits = data && hops.memory(chain, data) <= Number(data.memoryLimit) * MEBIBYTE;
    return fits && !hops.refusal(chain, data) ? hops.seconds(chain, data) : NaN;
  };
  const multilevel = secondsWith({}) > AUTO_SECONDS.multilevel;
  const isShallower = secondsWith({ multilevel }) > AUTO_SECONDS.shallower;
  return [
    {
      method: 'hops',
      reason: 'the whole hierarchy fits in memory',
      options: { multilevel, ...(isShallower && { depth: 3 }) },
    },
    { method: 'hops-mps', reason: 'it compresses a hierarchy that is too large to hold whole' },
  ];
}

function exactOnChain(solution: ExactSolution<OpenSystem>): ExactSolution<Chain> {
  return {
    ...solution,
    memory: ({ open }) => solution.memory(open),
    recognise(chain) {
      const solve = solution.recognise(chain.open);
      return solve && ((context) => chainSolution(chain, solve(context), context));
    },
  };
}

/** A method of `open-system`, run on the expanded problem. */
function onChain(method: Method): Method<Chain> {
  const { gpu, ...rest } = method;
  return {
    ...rest,
    ...(gpu && {
      gpu: {
        ...gpu,
        refusal: ({ open }, options) => gpu.refusal(open, options),
        tolerance: ({ open }, options) => gpu.tolerance(open, options),
      },
    }),
    equation: ({ open }, options) => method.equation(open, options),
    memory: ({ open }, options) => method.memory(open, options),
    sizeAdvice: ({ open }, options) =>
      method.sizeAdvice?.(open, options) ?? 'Use fewer sites, or the method hops.',
    refusal: ({ open }, options) => method.refusal(open, options),
    seconds: ({ open }, options) => method.seconds(open, options),
    solve: (chain, options, context) =>
      chainSolution(chain, method.solve(chain.open, options, context), context),
  };
}

const borrowed = OPEN_SYSTEM_MODELS.flatMap(({ model, methods }) =>
  model.id === openSystem.id ? methods : [],
)
  .filter(({ id }) => !WITHOUT_BATHS.test(id) && !OWN_METHODS.some((own) => own.id === id))
  .map(onChain);

export const TRANSPORT_MODELS: Registry = [
  register(carrierTransport, [...OWN_METHODS, ...borrowed]),
];
