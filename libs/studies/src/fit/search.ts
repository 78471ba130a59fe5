// Finds the best parameters, and then the covariance of them and the linear terms together.
import {
  euclideanNorm,
  exp,
  leastSquaresAsync,
  log,
  maxAbs,
  NumericalError,
  pow,
} from '@rholab/numerics';
import type { LeastSquaresFit } from '@rholab/numerics';
import { describePoint, refuseData } from '../measured/channels';
import type { Channel } from '../measured/channels';
import type { Change } from '../paths';
import { joined } from './misfit';
import type { Misfit } from './misfit';
import type { Prediction, Predictor } from './predictor';
import type { Unknown } from './unknown';

/** A trial whose logarithm is this far from the start's has its cost forecast first. */
const FAR = 2;

export interface Task {
  readonly channels: readonly Channel[];
  readonly unknowns: readonly Unknown[];
  /** The coord along which the model may move, and the span of the data on it. */
  readonly shift?: { readonly dim: string; readonly span: number };
  readonly predictor: Predictor;
  readonly misfit: Misfit;
  readonly iterations: number;
}

export interface Optimum extends Pick<
  LeastSquaresFit,
  'status' | 'iterations' | 'atBound' | 'residuals'
> {
  /** The unknowns, then any shift, then the linear terms. */
  readonly values: readonly number[];
  /** Of `values`, for residuals of unit variance. */
  readonly covariance: readonly Float64Array[];
  readonly prediction: Prediction;
  readonly fitted: readonly (readonly Float64Array[])[];
  /** The length that the model's own errors could give the residuals. */
  readonly modelNoise: number;
}

export async function search(task: Task): Promise<Optimum> {
  const { unknowns, shift, predictor, misfit } = task;
  const count = unknowns.length + (shift ? 1 : 0);
  const inner = (key: 'start' | 'lower' | 'upper', ofShift: number): number[] => [
    ...unknowns.map((unknown) => (unknown.log ? log(unknown[key]) : unknown[key])),
    ...(shift ? [ofShift] : []),
  ];
  const [start, lower, upper] = [
    inner('start', 0),
    inner('lower', -Infinity),
    inner('upper', Infinity),
  ];
  const outer = (x: ArrayLike<number>): number[] =>
    unknowns.map((u, k) => (u.log ? Math.min(u.upper, Math.max(u.lower, exp(x[k]))) : x[k]));
  // The covariance needs the runs of the last step again, and no earlier ones.
  const recent = new Map<string, Promise<Prediction | null>>();
  const predict = (x: Float64Array, pins: readonly Change[] = []): Promise<Prediction | null> => {
    const values = outer(x);
    const key = x.subarray(0, count).join();
    const changes = unknowns.map(({ path }, k) => [path, values[k]] as const);
    const isFar = unknowns.some(({ start }, k) => !(Math.abs(log(values[k] / start)) < FAR));
    const found =
      recent.get(key) ??
      (values.every(Number.isFinite) && (!isFar || predictor.canAfford(changes))
        ? predictor.predict([...changes, ...pins], shift ? x[count - 1] : 0)
        : Promise.resolve(null));
    recent.set(key, found);
    if (recent.size > 4 * count + 8) recent.delete(recent.keys().next().value!);
    return found;
  };
  // A Jacobian is always taken at the last point that was no probe.
  let pins: readonly Change[] = [];
  const follow = async (x: Float64Array, isProbe: boolean): Promise<Prediction | null> => {
    const prediction = await predict(x, isProbe ? pins : []);
    if (prediction && !isProbe) pins = predictor.pinsOf(prediction.result);
    return prediction;
  };
  const solved = async (x: Float64Array): Promise<Prediction> => {
    const prediction = await predict(x);
    if (prediction) return prediction;
    throw new NumericalError(`The problem could not be solved. ${predictor.lastError}`);
  };

  const first = await solved(Float64Array.from(start));
  checkStart(task, first);
  const { signal } = misfit;
  // A central difference is best at the cube root of the relative noise.
  const probe = Math.min(
    0.03,
    Math.max(1e-4, pow(noiseOf(misfit, first) / signal, 1 / 3) / 4 || 0),
  );
  const sizes = start.map((x, k) =>
    k === unknowns.length ? 0.1 * shift!.span : unknowns[k].log ? 1 : Math.abs(x),
  );
  const best = await leastSquaresAsync(
    { start, lower, upper, signal, probe, maxIterations: task.iterations, sizes },
    async (x, isProbe) => {
      const prediction = await follow(x, isProbe);
      return prediction && misfit.residuals(prediction);
    },
  );
  const prediction = await solved(best.x);
  const coefficients = misfit.solve(prediction);
  const whole =
    coefficients.length === 0
      ? best
      : await leastSquaresAsync(
          {
            ...{ start: [...best.x, ...coefficients], lower, upper, signal, probe },
            ...{ steps: best.steps, maxIterations: 0 },
            sizes: [...sizes, ...coefficients.map(() => 0)],
          },
          async (x, isProbe) => {
            const near = await follow(x, isProbe);
            return near && misfit.residuals(near, x.subarray(count));
          },
        );
  const linear = misfit.terms.map((term, k) => (term.log ? exp(coefficients[k]) : coefficients[k]));
  const values = [...outer(best.x), ...best.x.subarray(unknowns.length), ...linear];
  const slopes = values.map((value, k) =>
    (unknowns[k] ?? misfit.terms[k - count])?.log ? value : 1,
  );
  return {
    ...best,
    values,
    covariance: whole.covariance.map((row, i) =>
      row.map((value, j) => value * slopes[i] * slopes[j]),
    ),
    prediction,
    fitted: misfit.fitted(prediction, coefficients),
    modelNoise: noiseOf(misfit, prediction),
  };
}

function checkStart({ channels, misfit, predictor }: Task, prediction: Prediction): void {
  const why = predictor.lastError ? ` The model refused these points: ${predictor.lastError}` : '';
  for (const sampler of prediction.samplers)
    sampler.refuseOutside(`Remove such rows, or widen the problem's grid.${why}`);
  const none = new Float64Array(misfit.terms.length);
  misfit.split(misfit.residuals(prediction, none)).forEach((parts, k) => {
    const point = joined(parts).findIndex((value) => !Number.isFinite(value));
    if (point < 0) return;
    const channel = channels[k];
    refuseData(
      `At the start, the model's ${channel.variable} cannot be held against the data at ${describePoint(channel, point % channel.rows.length) || 'all'}.`,
      'It must be finite there, and positive with --log. Remove the row, or start elsewhere.',
    );
  });
}

/** How far the residuals move if every value is off by its solver's, sampling and interpolation errors. */
function noiseOf(misfit: Misfit, prediction: Prediction): number {
  const { samplers, result } = prediction;
  const values = samplers.map((sampler, k) => {
    const error = (result.diagnostics.errorEstimate ?? 0) + sampler.interpolationError();
    const stderr = sampler.values('stderr', 2);
    return prediction.values[k].map((part) =>
      part.map((v, i) => v + Math.max(error, stderr[i] || 0)),
    );
  });
  const coefficients = misfit.solve(prediction);
  const residuals = misfit.residuals(prediction, coefficients);
  const moved = misfit
    .residuals({ ...prediction, values }, coefficients)
    .map((v, i) => v - residuals[i]);
  return maxAbs(moved) < Infinity ? euclideanNorm(moved) : 0;
}
