// The main kernels on one thread, at their best of many tries: npx tsx --no-liftoff test/bench/kernels.ts
import { hermitianMap, SparseMatrix, twoSided, VectorSpace, Workspace } from '@rholab/numerics';
import { Panels } from '../../libs/numerics/src/runtime/gemm';

const workspace = Workspace.current;

/** Thousands of millions of `units` a second. */
function rate(units, task) {
  const repeats = Math.ceil(2e7 / units);
  let best = Infinity;
  for (let round = 0; round < 40; round++) {
    const started = performance.now();
    for (let k = 0; k < repeats; k++) task();
    best = Math.min(best, (performance.now() - started) / repeats);
  }
  return (units / best / 1e6).toPrecision(3);
}

const filled = (count, length) =>
  workspace.vectors(count, length).map((vector) => (vector.values.fill(0.001), vector));

{
  const n = 128;
  const [a, b, c] = filled(3, n * n).map(({ address }) => ({ address, stride: 8 * n }));
  const panels = new Panels(workspace, n, n).load(b);
  console.log(
    `Matrix product, ${n}×${n}: ${rate(2 * n ** 3, () => panels.multiply(c, 1, a, n))} GFLOP/s`,
  );
}
{
  const n = 100;
  const band = SparseMatrix.build(n, n, (row, add) => {
    for (let j = Math.max(0, row - 2); j <= Math.min(n - 1, row + 2); j++) add(j, 0, 1 + row + j);
  });
  const map = hermitianMap(n, twoSided(band));
  const [x, y] = filled(2, n * n);
  console.log(
    `Commutator with five diagonals, ${n} levels: ${rate(20 * n * n, () => map.apply(y, x, 1, 0, 0))} GFLOP/s`,
  );
}
for (const size of [10_000, 20_000_000]) {
  const space = new VectorSpace(size, 2);
  const [x, y] = filled(2, size);
  console.log(
    `y ← y + a·x, ${size} entries: ${rate(24 * size, () => space.add(1, y).add(0.5, x).into(y))} GB/s`,
  );
}
