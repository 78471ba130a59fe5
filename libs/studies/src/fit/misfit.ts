// The weighted residuals of a prediction. Amplitudes and baselines enter linearly, and are solved
// for at each step (variable projection: Golub and Pereyra, SIAM J. Numer. Anal. 10, 413, 1973).
import { InputError } from '@rholab/core';
import { euclideanNorm, exp, LinearLeastSquares, log, pow } from '@rholab/numerics';
import { refuseData } from '../measured/channels';
import type { Channel } from '../measured/channels';
import type { Prediction } from './predictor';

export interface MisfitSettings {
  readonly weights: 'absolute' | 'relative' | 'none';
  readonly amplitude: boolean;
  readonly phase?: boolean;
  readonly baseline: boolean | number;
  readonly log: boolean;
}

export interface LinearTerm {
  readonly name: string;
  /** Whether the coefficient is the logarithm of what is reported. */
  readonly log: boolean;
}

export function joined(arrays: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(arrays.reduce((sum, { length }) => sum + length, 0));
  arrays.reduce((at, array) => (all.set(array, at), at + array.length), 0);
  return all;
}

/** For real parts that are followed by as many imaginary parts. */
function timesI(values: Float64Array): Float64Array {
  const half = values.length / 2;
  return values.map((_, k) => (k < half ? -values[k + half] : values[k - half]));
}

/** One channel, with its parts end to end. */
class Block {
  readonly terms: LinearTerm[] = [];
  readonly weights: Float64Array;
  readonly target: Float64Array;
  private readonly baselines: Float64Array[] = [];

  constructor(
    private readonly channel: Channel,
    private readonly settings: MisfitSettings,
    isWeighted: boolean,
  ) {
    const { variable, parts, rows } = channel;
    const measured = joined(parts.map(({ values }) => values));
    const sigma = isWeighted ? joined(parts.map(() => channel.sigma!)) : undefined;
    const refuseUnless = (values: Float64Array, what: string, hint: string): void => {
      const k = values.findIndex((value) => !(value > 0));
      if (k >= 0)
        refuseData(`Row ${rows[k % rows.length] + 1} of the data: ${what} is not positive.`, hint);
    };
    if (sigma) refuseUnless(sigma, `the error of ${variable}`, 'Mend it, or use --weights none.');
    if (settings.log) refuseUnless(measured, variable, 'Remove the row, or fit without --log.');
    this.target = settings.log ? measured.map(log) : measured;
    this.weights = measured.map((y, k) => (sigma ? (settings.log ? y : 1) / sigma[k] : 1));
    if (settings.amplitude) this.terms.push({ name: `${variable}_amplitude`, log: settings.log });
    if (settings.phase && parts.length < 2)
      refuseData(
        `A phase needs both parts of ${variable}.`,
        `Give the columns ${variable}_re and ${variable}_im.`,
      );
    if (settings.phase) this.terms.push({ name: `${variable}_amplitude_im`, log: false });
    if (settings.baseline !== false)
      this.addBaseline(settings.baseline === true ? 0 : settings.baseline);
  }

  /** The coefficients that fit a model best. */
  solve(model: Float64Array): Float64Array {
    const { fixed, columns } = this.basis(model);
    const weighted = (values: Float64Array): Float64Array =>
      values.map((v, k) => v * this.weights[k]);
    const rest = this.target.map((value, k) => value - fixed[k]);
    return new LinearLeastSquares(columns.map(weighted)).solve(weighted(rest));
  }

  /** What is held against the target. */
  curve(model: Float64Array, coefficients: ArrayLike<number>): Float64Array {
    const { fixed, columns } = this.basis(model);
    return fixed.map((value, k) =>
      columns.reduce((sum, c, j) => sum + coefficients[j] * c[k], value),
    );
  }

  private basis(model: Float64Array): { fixed: Float64Array; columns: Float64Array[] } {
    const { amplitude, phase } = this.settings;
    if (this.settings.log)
      return { fixed: model.map(log), columns: amplitude ? [model.map(() => 1)] : [] };
    return amplitude
      ? {
          fixed: model.map(() => 0),
          columns: [model, ...(phase ? [timesI(model)] : []), ...this.baselines],
        }
      : { fixed: model, columns: this.baselines };
  }

  /** For each part, a polynomial in the last coord, which is mapped onto −1 to 1. */
  private addBaseline(degree: number): void {
    const { variable, parts, at, rows } = this.channel;
    const x = at.at(-1) ?? new Float64Array(rows.length);
    const [low, high] = [x.reduce((a, b) => Math.min(a, b)), x.reduce((a, b) => Math.max(a, b))];
    const u = x.map((value) => (2 * value - low - high) / (high - low || 1));
    for (const { part } of parts) {
      for (let power = 0; power <= degree; power++) {
        const name = `${variable}_baseline${power || ''}${part === 'im' ? '_im' : ''}`;
        this.terms.push({ name, log: false });
        this.baselines.push(
          joined(parts.map((own) => u.map((v) => (own.part === part ? pow(v, power) : 0)))),
        );
      }
    }
  }
}

export class Misfit {
  readonly isWeighted: boolean;
  readonly terms: LinearTerm[];
  readonly points: number;
  /** The length of the weighted data. On a logarithmic scale, that of a factor e. */
  readonly signal: number;
  private readonly blocks: Block[];

  constructor(
    private readonly channels: readonly Channel[],
    private readonly settings: MisfitSettings,
  ) {
    this.isWeighted = settings.weights !== 'none' && channels.some(({ sigma }) => sigma);
    const bare = this.isWeighted && channels.find(({ sigma }) => !sigma);
    if (bare) {
      throw new InputError(`${bare.variable} has no column of errors, but another variable has.`, {
        path: ['settings', 'weights'],
        hint: `Add the column ${bare.variable}_stderr, or use --weights none.`,
      });
    }
    this.blocks = channels.map((channel) => new Block(channel, settings, this.isWeighted));
    this.terms = this.blocks.flatMap(({ terms }) => terms);
    const sizes = joined(
      this.blocks.map(({ weights, target }) =>
        weights.map((w, k) => (settings.log ? w : w * target[k])),
      ),
    );
    [this.points, this.signal] = [sizes.length, euclideanNorm(sizes)];
  }

  /** The best coefficients of `terms`. */
  solve({ values }: Prediction): Float64Array {
    return joined(this.blocks.map((block, k) => block.solve(joined(values[k]))));
  }

  /** Data less fit, over the error. */
  residuals(prediction: Prediction, coefficients = this.solve(prediction)): Float64Array {
    return joined(
      this.curves(prediction, coefficients).map((curve, k) => {
        const { target, weights } = this.blocks[k];
        return curve.map((value, i) => (target[i] - value) * weights[i]);
      }),
    );
  }

  /** For each channel, the fit of each part in the data's units. */
  fitted(prediction: Prediction, coefficients: Float64Array): Float64Array[][] {
    const curves = joined(this.curves(prediction, coefficients));
    return this.split(this.settings.log ? curves.map(exp) : curves);
  }

  /** Cuts a list like the residuals into channels and parts. */
  split(all: Float64Array): Float64Array[][] {
    let at = 0;
    return this.channels.map(({ parts, rows }) =>
      parts.map(() => all.slice(at, (at += rows.length))),
    );
  }

  private curves({ values }: Prediction, coefficients: Float64Array): Float64Array[] {
    let at = 0;
    return this.blocks.map((block, k) =>
      block.curve(joined(values[k]), coefficients.subarray(at, (at += block.terms.length))),
    );
  }
}
