// A model that the studies have never heard of: x′ = −k·x, with one method of each sort.
import { register } from '@rholab/core';
import * as z from 'zod';

const TIMES = [0, 0.5, 1];
const decay = (k) => TIMES.map((t) => Math.exp(-k * t));

const solution = (values, { stderr = undefined, errorEstimate = null, statistics = {} } = {}) => ({
  coords: { t: { values: Float64Array.from(TIMES) } },
  data: {
    x: {
      dims: ['t'],
      re: Float64Array.from(values),
      ...(stderr && { stderr: Float64Array.from(stderr) }),
    },
  },
  errorEstimate,
  statistics,
});

const method = (id, declaration) => ({
  ...{ id, title: id, description: id, version: 1, citations: [] },
  equation: () => ({ name: 'decay', exact: true }),
  memory: () => 0,
  refusal: () => null,
  seconds: () => 0,
  ...declaration,
});

/** Heun's method, of order 2, for x′ = −rate(k)·x. */
const heun = (rate) => ({
  options: z.strictObject({ steps: z.int().min(1).max(4096).default(8) }),
  tighten: { steps: ({ steps }) => 2 * steps },
  solve({ k }, { steps }) {
    const h = (0.5 * rate(k)) / steps;
    const values = TIMES.map((_, index) => (1 - h + (h * h) / 2) ** (index * steps));
    return solution(values, { statistics: { steps: 2 * steps, applications: 4 * steps } });
  },
});

/** The surviving share of random lifetimes, each too long by the factor `bias`. */
const sampling = (bias) => ({
  options: z.strictObject({ samples: z.int().min(10).max(300_000).default(1000) }),
  tighten: { samples: ({ samples }) => 2 * samples },
  solve({ k }, { samples }, { seed }) {
    let state = (seed * 7919 + samples * 104_729) % 2_147_483_647;
    const uniform = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
    const lives = Array.from({ length: samples }, () => (-bias * Math.log(uniform())) / k);
    const shares = TIMES.map((t) => lives.filter((life) => life > t).length / samples);
    return solution(shares, { stderr: shares.map((p) => Math.sqrt((p * (1 - p)) / samples)) });
  },
});

/** Only k = 1 has a closed form. The theory `weak` decays a tenth too slowly. */
export const TOY_REGISTRY = [
  register(
    {
      ...{ id: 'toy', title: 'Toy', description: 'Toy' },
      parameters: z.strictObject({ k: z.number() }),
      build: (parameters) => parameters,
      check: () => [],
      candidates: () => [{ method: 'heun', reason: 'it is first' }],
      exactSolutions: [
        {
          ...{ name: 'unit decay', version: 1, memory: () => 0 },
          recognise: ({ k }) => (k === 1 ? () => solution(decay(1), { errorEstimate: 0 }) : null),
        },
      ],
    },
    [
      method(
        'heun',
        heun((k) => k),
      ),
      method('weak', {
        ...heun((k) => 0.9 * k),
        equation: () => ({ name: 'weak theory', exact: false }),
      }),
      method('sampled', sampling(1)),
      method('biased', sampling(1.5)),
      method('picky', { ...heun((k) => k), refusal: () => 'it never suits.' }),
    ],
  ),
];

export const toy = (k = 1, settings = {}) => ({ model: 'toy', parameters: { k }, ...settings });
