// Two estimators of u(t), from Cai, Lu and Yang, Math. Comp. 92, 1141 (2023), Section 2: a Runge–Kutta
// scheme whose stages average fresh samples of A, and the Dyson series with a Poisson number of factors,
//
//   u(t) = E[e^(rate·t)·(−i/rate)^M·A_M ⋯ A₁·u₀].
//
// A ket's real and imaginary parts alternate.
import { exp, RK4, sampler } from '@rholab/numerics';
import type { Random, Tableau } from '@rholab/numerics';
import { addScaled } from '../sampling/blocks';
import { RandomHamiltonian } from './system';
import type { RandomParameters, Terms } from './system';

export const SCHEMES = {
  euler: { order: 1, c: [0], a: [[]], b: [1] },
  heun: { order: 2, c: [0, 1], a: [[], [1]], b: [1 / 2, 1 / 2] },
  rk4: RK4,
} satisfies Record<string, Tableau>;
export type Scheme = keyof typeof SCHEMES;

/** In radians: the steps of the exact solution, whose error is then about 10⁻¹¹ for each radian. */
export const FINE_ANGLE = 0.005;
/** A stretch in which A changes counts as at least this angle. */
const SHAPE_ANGLE = 0.25;

/** Equal steps. A is read no later than `last`, which is just before `to` at an edge. */
interface Leg {
  readonly from: number;
  readonly to: number;
  readonly last: number;
  readonly steps: number;
}

/** For each output time, the legs that lead to it. */
export type Route = readonly (readonly Leg[])[];

export function uniformRoute({ times }: RandomHamiltonian, step: number): Route {
  return Array.from(times, (to, k) => {
    const from = times[k - 1] ?? 0;
    return [{ from, to, last: to, steps: Math.ceil(((to - from) / step) * (1 - 1e-9)) }];
  });
}

/** Steps of about this angle, which pass over no edge or pulse. */
export function resolvedRoute(
  { times, terms: { drive, norm } }: RandomHamiltonian,
  angle: number,
): Route {
  return Array.from(times, (time, k) => {
    const legs: Leg[] = [];
    for (let from = times[k - 1] ?? 0; from < time;) {
      const { end: to, last, constant } = drive.reach(from, time);
      const least = constant ? 0 : SHAPE_ANGLE;
      legs.push({ from, to, last, steps: Math.ceil(Math.max(norm * (to - from), least) / angle) });
      from = to;
    }
    return legs;
  });
}

/** out = −i·scale·Σ fₖ·Mₖ·u. */
function apply(
  { matrices }: Terms,
  weights: Float64Array,
  scale: number,
  u: Float64Array,
  out: Float64Array,
): void {
  out.fill(0);
  for (let k = 0; k < matrices.length; k++) {
    const { rows, start, column, re, im } = matrices[k];
    const weight = scale * weights[k];
    for (let row = 0; row < rows && weight !== 0; row++) {
      for (let at = start[row]; at < start[row + 1]; at++) {
        const j = 2 * column[at];
        out[2 * row] += weight * (re[at] * u[j + 1] + im[at] * u[j]);
        out[2 * row + 1] -= weight * (re[at] * u[j] - im[at] * u[j + 1]);
      }
    }
  }
}

/** u at each output time, with the coefficients that `read` gives at each stage. */
export function rungeKutta(
  terms: Terms,
  scheme: Scheme,
  route: Route,
  read: Terms['mean'],
): Float64Array {
  const { a, b, c }: Tableau = SCHEMES[scheme];
  const u = terms.initial.slice();
  const [stage, ...slopes] = [0, ...b].map(() => new Float64Array(u.length));
  const weights = new Float64Array(terms.matrices.length);
  const states = new Float64Array(route.length * u.length);
  route.forEach((legs, output) => {
    for (const { from, to, last, steps } of legs) {
      const h = (to - from) / steps;
      for (let n = 0; n < steps; n++) {
        for (let k = 0; k < b.length; k++) {
          stage.set(u);
          for (let j = 0; j < k; j++) addScaled(u.length, stage, 0, slopes[j], 0, a[k][j]);
          read(Math.min(last, from + (n + c[k]) * h), weights);
          apply(terms, weights, h, stage, slopes[k]);
        }
        for (let k = 0; k < b.length; k++) addScaled(u.length, u, 0, slopes[k], 0, b[k]);
      }
    }
    states.set(u, output * u.length);
  });
  return states;
}

export const exactStates = (system: RandomHamiltonian): Float64Array =>
  rungeKutta(system.terms, 'rk4', resolvedRoute(system, FINE_ANGLE), system.terms.mean);

type Estimator = (random: Random) => Float64Array;

function sampledRungeKutta(
  { terms }: RandomHamiltonian,
  samples: number,
  scheme: Scheme,
  route: Route,
): Estimator {
  const drawn = new Float64Array(terms.matrices.length);
  return (random) =>
    rungeKutta(terms, scheme, route, (time, out) => {
      out.fill(0);
      for (let n = 0; n < samples; n++) {
        terms.sample(random, time, drawn);
        for (let k = 0; k < out.length; k++) out[k] += drawn[k] / samples;
      }
    });
}

function sampledSeries(
  { terms, times }: RandomHamiltonian,
  samples: number,
  rate: number,
): Estimator {
  const { length } = terms.initial;
  const weights = new Float64Array(terms.matrices.length);
  let [u, next] = [new Float64Array(length), new Float64Array(length)];
  return (random) => {
    const states = new Float64Array(times.length * length);
    times.forEach((end, output) => {
      const weight = exp(rate * end) / samples;
      for (let n = 0; n < samples; n++) {
        u.set(terms.initial);
        // A Poisson process gives a Poisson number of sorted uniform times.
        for (
          let time = random.exponential() / rate;
          time < end;
          time += random.exponential() / rate
        ) {
          terms.sample(random, time, weights);
          apply(terms, weights, 1 / rate, u, next);
          [u, next] = [next, u];
        }
        addScaled(length, states, output * length, u, 0, weight);
      }
    });
    return states;
  };
}

export interface EstimatorSetup {
  readonly parameters: RandomParameters;
  readonly samples: number;
  readonly rule: { readonly scheme: Scheme; readonly route: Route } | { readonly rate: number };
  /** What the squared error is measured from. */
  readonly reference: Float64Array;
}

/** A row has the real parts of u, then its imaginary parts, and then the squared error at each time. */
export const estimatorSampler = sampler(
  'random-hamiltonian',
  ({ parameters, samples, rule, reference }: EstimatorSetup) => {
    const system = new RandomHamiltonian(parameters);
    const estimate =
      'rate' in rule
        ? sampledSeries(system, samples, rule.rate)
        : sampledRungeKutta(system, samples, rule.scheme, rule.route);
    const { length } = system.terms.initial;
    return (random, row) =>
      estimate(random).forEach((value, k) => {
        row[(k >> 1) + (k % 2) * (reference.length / 2)] = value;
        row[reference.length + Math.floor(k / length)] +=
          (value - reference[k]) * (value - reference[k]);
      });
  },
);
