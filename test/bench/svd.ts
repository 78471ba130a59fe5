// `npx tsx test/bench/svd.ts` times complex SVDs on one thread, beside SciPy if RHOLAB_PYTHON is set.
import { execFileSync } from 'node:child_process';
import { fillScattered, Matrix, svd } from '@rholab/numerics';

const REPEATS = 30;
const PEER = `
import sys, timeit, numpy as np, scipy.linalg as la
shape = int(sys.argv[1]), int(sys.argv[2])
a = np.random.randn(*shape) + 1j * np.random.randn(*shape)
print(1e3 * min(timeit.repeat(lambda: la.svd(a, full_matrices=False), number=1, repeat=${REPEATS})))`;

function timePeer(rows, columns) {
  if (!process.env.RHOLAB_PYTHON) return NaN;
  const args = ['-c', PEER, String(rows), String(columns)];
  const env = { OPENBLAS_NUM_THREADS: '1' };
  return Number(execFileSync(process.env.RHOLAB_PYTHON, args, { env, encoding: 'utf8' }));
}

const shapes = [
  [32, 32],
  [128, 128],
  [512, 128],
];
console.table(
  shapes.map(([rows, columns]) => {
    const matrix = new Matrix(rows, columns);
    fillScattered(matrix.re, 1);
    fillScattered(matrix.imaginary(), 2);
    const times = Array.from({ length: REPEATS }, () => {
      const start = performance.now();
      svd(matrix);
      return performance.now() - start;
    });
    return { rows, columns, ms: Math.min(...times), 'SciPy ms': timePeer(rows, columns) };
  }),
);
