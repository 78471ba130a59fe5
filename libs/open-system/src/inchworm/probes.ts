// A solve serves one Hermitian O. The probes are an orthonormal basis of the traceless Hermitian
// operators that a problem's outputs need, so that ρ = 1/d + Σ ⟨O⟩·O gives all of those outputs.
import { Matrix } from '@rholab/numerics';
import type { RowLayout, View } from '../trajectories/sampling/recorder';
import { addScaled, adjoint, overlap, setIdentity } from './sampling/blocks';

/** What is left of a dependent operator, as a share of its norm. */
const ROUNDING = 1e-12;

export function blockOf({ re, im }: Matrix): Float64Array {
  return new Float64Array(2 * re.length).map((_, k) => (k % 2 ? (im?.[k >> 1] ?? 0) : re[k >> 1]));
}

export function matrixOf(block: Float64Array, d: number): Matrix {
  const [re, im] = [0, 1].map((part) => block.filter((_, k) => k % 2 === part));
  return new Matrix(d, d, re, im);
}

/** Each distinct reduced state that is read. A transformed one needs all of ρ. */
function viewsOf({ views, dimension }: RowLayout): Pick<View, 'own' | 'others'>[] {
  const all = Object.values(views).flatMap((list) => list ?? []);
  if (all.some(({ transform }) => transform !== undefined))
    return [{ own: Int32Array.from({ length: dimension }, (_, k) => k), others: Int32Array.of(0) }];
  return [...new Map(all.map((view) => [view.own, view])).values()];
}

/** An upper bound, which builds none. */
export function countProbes(layout: RowLayout): number {
  let count = 0;
  for (const { matrices, imaginary } of layout.gauges)
    count += matrices.length * (imaginary ? 2 : 1);
  for (const { own } of viewsOf(layout)) count += own.length * own.length - 1;
  return Math.max(1, Math.min(count, layout.dimension * layout.dimension - 1));
}

export function probesOf(layout: RowLayout): Float64Array[] {
  const d = layout.dimension;
  const size = 2 * d * d;
  const identity = new Float64Array(size);
  setIdentity(d, identity, 0);
  const basis: Float64Array[] = [identity.map((x) => x / Math.sqrt(d))];
  const include = (block: Float64Array): void => {
    const norm = Math.sqrt(overlap(block, block));
    const mirrored = new Float64Array(size);
    adjoint(d, mirrored, 0, block, 0);
    // X + X†, and i(X† − X).
    for (const [re, im] of [
      [1, 0],
      [0, 1],
    ]) {
      const part = new Float64Array(size);
      addScaled(size, part, 0, block, 0, re, -im);
      addScaled(size, part, 0, mirrored, 0, re, im);
      for (const other of [...basis, ...basis])
        addScaled(size, part, 0, other, 0, -overlap(other, part));
      const left = Math.sqrt(overlap(part, part));
      if (left > ROUNDING * norm) basis.push(part.map((x) => x / left));
    }
  };
  for (const { matrices } of layout.gauges)
    for (const matrix of matrices) include(blockOf(matrix.toDense()));
  for (const { own, others } of viewsOf(layout)) {
    for (let i = 0; i < own.length; i++) {
      for (let j = 0; j <= i; j++) {
        const unit = new Float64Array(size);
        for (const k of others) unit[2 * ((own[i] + k) * d + own[j] + k)] = 1;
        include(unit);
      }
    }
  }
  return basis.length > 1 ? basis.slice(1) : [new Float64Array(size)];
}
