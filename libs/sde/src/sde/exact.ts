// With Z = (1, X), an affine equation is dZ = A·Z·dt + Σ B·Z∘dW, and its second moments S = ⟨Z·Zᵀ⟩ obey
//
//   S′ = G·S + S·Gᵀ + Σ B·S·Bᵀ,   G = A + ½Σ B².
import type { ExactSolution } from '@rholab/core';
import {
  compile,
  expm,
  isInput,
  Machine,
  Matrix,
  maxAbs,
  multiply,
  nodesOf,
  SparseMatrix,
} from '@rholab/numerics';
import type { Real, Signal } from '@rholab/numerics';
import { derivativesAlong } from './graph';
import type { SdeSystem } from './system';

const MOST_VARIABLES = 12;
const MOST_TIMES = 10_000;

const isSmoothAndSteady = (node: Signal): boolean =>
  isInput(node) || /^(add|multiply|divide|power \d+)$/.test(node.primitive?.key ?? '');

export const linearMoments: ExactSolution<SdeSystem> = {
  name: 'the first and second moments of a linear equation',
  version: 1,
  memory: ({ times, observables }) => 32 * times.length * observables.size,
  recognise({ variables, initial, drift, noise, processes, observables, times }) {
    if (variables.length > MOST_VARIABLES || times.length > MOST_TIMES) return null;
    const all = [...drift, ...noise.map(({ value }) => value), ...observables.values()];
    if (!nodesOf(all).every(isSmoothAndSteady)) return null;
    const size = variables.length + 1;
    const gradient = (f: Real): Real[] =>
      variables.map(({ key }) => derivativesAlong([f], new Map([[key, 1]]))[0]);
    const atOrigin = (f: Real): number => {
      const program = compile([f], variables);
      return new Machine(program).run(0, new Float64Array(size))[program.outputs[0]];
    };
    /** The matrix whose rows after the first give these functions from Z, if they are affine. */
    const affine = (rows: readonly Real[]): Matrix | null => {
      const entries = rows.flatMap((f) => [atOrigin(f), ...gradient(f)]);
      if (!entries.every((entry) => typeof entry === 'number')) return null;
      return new Matrix(size, size, Float64Array.from([...new Float64Array(size), ...entries]));
    };
    const fields = Array.from({ length: processes }, () => variables.map((): Real => 0));
    for (const { process, variable, value } of noise) fields[process][variable] = value;
    const matrices = [drift, ...fields, ...[...observables.values()].map(gradient)].map(affine);
    if (!matrices.every((matrix) => matrix !== null)) return null;
    const [slope, ...kicks] = matrices.slice(0, 1 + processes);

    return () => {
      const product = (a: Matrix, b: Matrix): Matrix =>
        SparseMatrix.fromDense(a).kronecker(SparseMatrix.fromDense(b)).toDense();
      const one = Matrix.identity(size);
      const ito = kicks.reduce((sum, kick) => sum.add(multiply(kick, kick), 0.5), slope.clone());
      const generator = kicks.reduce(
        (sum, kick) => sum.add(product(kick, kick)),
        product(ito, one).add(product(one, ito)),
      );
      const first = new Matrix(size, 1, Float64Array.of(1, ...initial));
      const moments = Array.from(times, (time) =>
        multiply(expm(generator.scaled(time)), product(first, first)),
      );
      // f = f(0) + Σ xᵢ·(gᵢ + ½Σ Hᵢⱼ·xⱼ), and the gradient's matrix holds g and H.
      const data = [...observables].map(([name, f], k) => {
        const { re: weights } = matrices[1 + processes + k];
        const constant = atOrigin(f);
        const re = Float64Array.from(moments, ({ re }) =>
          re.reduce((sum, s, at) => sum + s * weights[at] * (at % size === 0 ? 1 : 0.5), constant),
        );
        return [name, { dims: ['t'], re }] as const;
      });
      const angle = generator.normInfinity() * times[times.length - 1];
      const largest = Math.max(...data.map(([, { re }]) => maxAbs(re)));
      return {
        coords: { t: { values: times } },
        data: Object.fromEntries(data),
        errorEstimate: 16 * Number.EPSILON * (1 + angle) * largest,
      };
    };
  },
};
