// What the standard error leaves out, and the time from which a result cannot be trusted. All of it is
// judged on the probes, by stop and then by probe.
import type { Moments, Warning } from '@rholab/core';
import { hermitianEigenvalues, maxAbs, Random } from '@rholab/numerics';
import { comparedSteps } from './plan';
import { matrixOf } from './probes';
import { wholePower } from './sampling/expansion';
import { expectations, isDyson, solveInchworm } from './sampling/replica';
import type { ReplicaSetup } from './sampling/replica';

/** Richardson's estimate holds only in the limit. */
const SAFETY = 1.5;
/** Shares of a probe's norm: a standard error that spoils it, a step error worth a warning, and nothing. */
const NOISY = 0.1;
const COARSE = 0.05;
const NEGLIGIBLE = 1e-4;

/** An order with fewer diagrams than this, in all replicas, is as good as left out. */
const FEW_DIAGRAMS = 10;

const short = (x: number): number => Number(x.toPrecision(3));

export class ErrorBudget {
  readonly step: Float64Array;
  /** What each order adds. Empty if the lower orders were not solved. */
  readonly orders: Float64Array[];
  private readonly values: Float64Array;
  private readonly count: number;
  /** The highest order that was drawn often enough to be judged. */
  private readonly reached: number;

  constructor(
    private readonly setup: ReplicaSetup,
    private readonly moments: Moments,
  ) {
    const { expansion, places, checkOrder } = setup;
    this.count = expansion.stops.length * expansion.layers;
    this.values = this.means(places.values);
    this.orders = Array.from(
      { length: checkOrder || expansion.order === 1 ? expansion.order : 0 },
      (_, k) => this.means(places.orders + k * this.count),
    );
    const made = moments.mean.subarray(places.tally, places.tally + expansion.order);
    this.reached = Math.max(
      1,
      1 + made.findLastIndex((each) => each * moments.count >= FEW_DIAGRAMS),
    );
    this.step = this.stepError();
  }

  /** The orders beyond the last: a share of the last, by how fast the series falls. */
  get truncation(): Float64Array | null {
    const [last, before] = this.orders.slice(0, this.reached).reverse();
    if (!before) return last ?? null;
    const ratio = maxAbs(last) / maxAbs(before) || 0;
    const share = ratio > 1 ? Math.min(ratio, 10) : Math.min(1, Math.max(0.25, 2 * ratio));
    return last.map((x) => share * x);
  }

  /** `times` are the stops in the problem's unit, and so is `step`. */
  judge(times: Float64Array, step: number): { warnings: Warning[]; trustedUntil: number } {
    const { values, orders, count, setup } = this;
    const { layers } = setup.expansion;
    const order = this.reached;
    const d = setup.layout.dimension;
    const ranges = Array.from({ length: layers }, (_, k) => {
      const levels = hermitianEigenvalues(
        matrixOf(setup.basis.subarray(2 * d * d * k, 2 * d * d * (k + 1)), d),
      );
      const [low, high] = [Math.min(...levels), Math.max(...levels)];
      return { centre: (low + high) / 2, norm: (high - low) / 2 };
    });
    const norm = (k: number): number => ranges[k % layers].norm;
    const stderr = (column: number): number => this.moments.stderr(column) || 0;
    const noise = (k: number): number => stderr(setup.places.values + k);
    const warnings: Warning[] = [];
    let trusted = times.length;
    const check = (code: string, fails: (k: number) => boolean, message: string): void => {
      const first = values.findIndex((_, k) => fails(k));
      if (first < 0) return;
      const stop = Math.floor(first / layers);
      trusted = Math.min(trusted, stop);
      warnings.push({ code, message: `From t = ${short(times[stop])} on, ${message}` });
    };
    check(
      'sign-problem',
      (k) => noise(k) > NOISY * norm(k),
      `the result cannot be trusted: the sign problem has raised its standard error above a tenth of the observable's norm. Raise samples, stop earlier, or use ${isDyson(setup.algorithm) ? 'inchworm' : 'heom'}.`,
    );
    check(
      'unphysical',
      (k) =>
        !(
          Math.abs(values[k] - ranges[k % layers].centre) <=
          (1 + 10 * NEGLIGIBLE) * norm(k) + 3 * noise(k)
        ),
      'the result cannot be trusted: it leaves the range of the observable. Raise order, shorten the step, or stop earlier.',
    );
    const top = setup.places.orders + (order - 1) * count;
    check(
      'low-order',
      (k) =>
        orders.length > 0 &&
        Math.abs(orders[order - 1][k]) >
          Math.max(noise(k), 3 * stderr(top + k), 10 * NEGLIGIBLE * norm(k)),
      `order ${order}, the last that counts, adds more than the sampling error, so the series may not have converged. ${this.orderAdvice()}`,
    );
    check(
      'long-step',
      (k) => Math.abs(this.step[k]) > Math.max(COARSE * norm(k), 3 * noise(k)),
      `the error of the time step is above a twentieth of the observable's norm. Rerun with step: ${short(step / 2)}.`,
    );
    return { warnings, trustedUntil: times[trusted - 1] ?? 0 };
  }

  private orderAdvice(): string {
    const {
      algorithm,
      expansion: { order },
    } = this.setup;
    if (this.reached < order) return 'Higher orders were hardly drawn: raise samples or bathScale.';
    if (algorithm === 'inchworm-quadrature' && order === 2)
      return 'Rerun with inchworm at order 3.';
    return `Rerun with order: ${order + 1}.`;
  }

  private means(column: number): Float64Array {
    return this.moments.mean.slice(column, column + this.count);
  }

  /** A sampled inchworm takes that of its first order, which quadrature gives without noise. */
  private stepError(): Float64Array {
    const { algorithm, expansion, initial, places } = this.setup;
    const { steps, step, scheme } = expansion;
    const gain = (ratio: number): number =>
      SAFETY / (wholePower(ratio, scheme === 'heun' ? 2 : 1) - 1);
    if (isDyson(algorithm)) return this.means(places.stepChange).map((x) => gain(2) * x);
    const own = algorithm === 'inchworm-quadrature';
    const solve = (count: number): Float64Array => {
      const grid = {
        ...expansion,
        order: own ? expansion.order : 1,
        steps: count,
        step: (step * steps) / count,
      };
      return expectations(initial, solveInchworm('inchworm-quadrature', grid, new Random(0)));
    };
    const [given, other] = [own ? this.values : solve(steps), comparedSteps(steps)];
    return solve(other).map((x, k) => gain(steps / other) * (x - given[k]));
  }
}
