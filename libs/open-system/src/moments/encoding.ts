// Lets the model's outputs, which ask their questions of the whole density matrix, work on its moments.
import { complex, maxAbs, NumericalError, SparseMatrix, VectorSpace } from '@rholab/numerics';
import type { Complex, Functional, Probe, Propagator } from '@rholab/numerics';
import type { Encoding } from '../dynamics/dynamics';
import type { Expansion } from './expansion';

/** The factor by which the target's matrix may outgrow the state that it started from. */
const GROWTH_LIMIT = 100;
/** The steps between two looks for a divergence. */
const WATCH_STEPS = 8;

/** α of each mode. */
type Amplitudes = (time: number) => readonly Complex[];

export class DivergenceError extends NumericalError {}

/** The Hermitian operator O of a functional Tr(O·ρ) on packed matrices. */
function operatorOf({ indices, weights }: Functional, size: number): SparseMatrix {
  let at = 0;
  const half = SparseMatrix.build(size, size, (row, add) => {
    for (; at < indices.length && indices[at] < (row + 1) * size; at++)
      add(indices[at] - row * size, weights[at] / 2, weights[at] / 2);
  });
  return half.plus(half.adjoint());
}

/** Functionals of ρ as probes of the moments, and the way from the probes' values to theirs. */
function translate(
  expansion: Expansion,
  functionals: readonly Probe[],
): {
  probes: Probe[];
  combine: (values: ArrayLike<number>, alphas: readonly Complex[]) => Float64Array;
} {
  const { dimension } = expansion.structure.view.space;
  const probes: Probe[] = [];
  const lists = functionals.map((functional) =>
    expansion.shifted(operatorOf(functional as Functional, dimension)).map((term) => {
      probes.push(expansion.reader(term, complex(1)), expansion.reader(term, complex(0, 1)));
      return { term, at: probes.length - 2 };
    }),
  );
  return {
    probes,
    combine: (values, alphas) =>
      Float64Array.from(lists, (list) =>
        list.reduce((sum, { term, at }) => {
          const { re, im } = term.weight(alphas);
          return sum + re * values[at] + im * values[at + 1];
        }, 0),
      ),
  };
}

export function encodingOf(expansion: Expansion, alphasAt: Amplitudes): Encoding {
  return {
    stateOf: (initial) => expansion.stateOf(initial, alphasAt(0)),
    unit: () => expansion.unit(),
    densityMatrix: (state) => expansion.reducedState(state),
    probe(functional) {
      const [{ probes, combine }, alphas] = [translate(expansion, [functional]), alphasAt(0)];
      return {
        of: (values) =>
          combine(
            probes.map((probe) => probe.of(values)),
            alphas,
          )[0],
      };
    },
    sandwich(state, left, right, time) {
      const alphas = alphasAt(time);
      let elements = expansion.times(left, expansion.elementsOf(state), alphas);
      if (right) {
        const adjoints = elements.map((each) => each.adjoint());
        elements = expansion.times(right.adjoint(), adjoints, alphas).map((each) => each.adjoint());
      }
      return [complex(1), complex(0, -1)].map((factor) =>
        expansion.pack(elements.map((each) => each.scaled(factor))),
      );
    },
  };
}

/** A propagator of the moments whose observers may probe ρ. `onSize` learns how far the moments have grown. */
export function reading(
  propagator: Propagator,
  expansion: Expansion,
  alphasAt: Amplitudes,
  onSize: (size: number) => void,
): Propagator {
  const space = new VectorSpace(expansion.size, 1);
  const translations = new WeakMap<readonly Probe[], ReturnType<typeof translate>>();
  return {
    report: () => ({ ...propagator.report(), warnings: [] }),
    advance(state, start, times, observer) {
      const translation =
        translations.get(observer.probes) ?? translate(expansion, observer.probes);
      translations.set(observer.probes, translation);
      const norm = space.normOf(state);
      const own = Math.max(1, maxAbs(expansion.reducedState(state).re));
      let [largest, steps] = [norm, 0];
      const watch = (time: number, current: typeof state): void => {
        largest = Math.max(largest, space.normOf(current));
        if (!(maxAbs(expansion.reducedState(current).re) <= GROWTH_LIMIT * Math.max(1, norm)))
          throw new DivergenceError(`The moments diverge by t = ${Number(time.toPrecision(3))}.`);
      };
      const error = propagator.advance(state, start, times, {
        ...observer,
        probes: translation.probes,
        record: (index, values) =>
          observer.record(index, translation.combine(values, alphasAt(times[index]))),
        onStep(time, current) {
          if (steps++ % WATCH_STEPS === 0) watch(time, current);
          observer.onStep?.(time, current);
        },
      });
      watch(times[times.length - 1], state);
      onSize(largest / own);
      // The integrator's error is a share of each moment, and only the low ones are read.
      return error * Math.min(1, own / largest || 1);
    },
  };
}
