import { expm } from '../dense/expm';
import { Matrix } from '../dense/matrix';
import { NumericalError } from '../errors';
import type { LinearOperator } from '../operator/linear-operator';
import { VectorSpace } from '../runtime/vectors';
import { Workspace } from '../runtime/workspace';
import type { Vector } from '../runtime/workspace';
import { observe } from './propagator';
import type { Exponentiator, Observer, Report } from './propagator';

/** The operator as a dense matrix, from its action on each unit vector. */
export function denseMatrixOf(operator: LinearOperator): Matrix {
  const { size } = operator;
  const workspace = Workspace.current;
  return workspace.scoped(() => {
    const [unit, image] = workspace.vectors(2, size);
    const transpose = new Matrix(size, size);
    for (let k = 0; k < size; k++) {
      unit.values[k] = 1;
      operator.apply(image, unit, 1, 0, 0);
      unit.values[k] = 0;
      transpose.re.set(image.values, k * size);
    }
    return transpose.transpose();
  });
}

/** Runs of intervals that are equal to the precision of the times, each as its count and length. */
export function equalIntervals(
  start: number,
  times: ArrayLike<number>,
): { count: number; interval: number }[] {
  const runs = [];
  for (let first = 0, origin = start; first < times.length; origin = times[first - 1]) {
    // Every output so far allows a range of lengths; the run lasts while they overlap.
    let [shortest, longest, count] = [0, Infinity, 0];
    for (; first + count < times.length; count++) {
      const time = times[first + count];
      const blur = 2 * Number.EPSILON * Math.abs(time);
      const low = Math.max(shortest, (time - origin - blur) / (count + 1));
      const high = Math.min(longest, (time - origin + blur) / (count + 1));
      if (low > high) break;
      [shortest, longest] = [low, high];
    }
    runs.push({ count, interval: shortest === 0 ? 0 : (shortest + longest) / 2 });
    first += count;
  }
  return runs;
}

/** Forms exp(τA) as a dense matrix, once for each run of equal intervals. */
export class DenseExponential implements Exponentiator {
  private readonly space: VectorSpace;
  private readonly next: Vector;
  private matrix = new Matrix(0, 0);
  private latest: { interval: number; exponential: Matrix } | undefined;
  private exponentials = 0;

  constructor(size: number) {
    this.space = new VectorSpace(size, 1);
    this.next = this.space.vector();
  }

  bind(operator: LinearOperator): void {
    this.matrix = denseMatrixOf(operator);
    this.latest = undefined;
  }

  advance(state: Vector, start: number, times: ArrayLike<number>, observer: Observer): number {
    const norm = this.space.normOf(state);
    let index = 0;
    for (const { count, interval } of equalIntervals(start, times)) {
      for (const end = index + count; index < end; index++) {
        if (interval > 0) this.multiply(state, this.exponential(interval));
        observer.onStep?.(times[index], state);
        observe(observer, index, state);
      }
    }
    if (!Number.isFinite(this.space.normOf(state))) {
      throw new NumericalError('The solution grows beyond any finite number.');
    }
    // Only rounding is left, and each squaring doubles it.
    const angle = index === 0 ? 0 : this.matrix.normInfinity() * (times[index - 1] - start);
    return 2 * Number.EPSILON * norm * (angle + 2 * index);
  }

  report(): Report {
    return { statistics: { exponentials: this.exponentials }, warnings: [] };
  }

  private exponential(interval: number): Matrix {
    if (this.latest?.interval !== interval) {
      this.latest = { interval, exponential: expm(this.matrix.scaled(interval)) };
      this.exponentials++;
    }
    return this.latest.exponential;
  }

  private multiply(state: Vector, matrix: Matrix): void {
    const { rows } = matrix;
    const vector = new Matrix(1, rows, state.values);
    for (let i = 0; i < rows; i++)
      this.next.values[i] = matrix.dotRun(i * rows, vector, 0, rows).re;
    state.values.set(this.next.values);
  }
}
