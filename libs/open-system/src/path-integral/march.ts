// The iterative path sum, whatever holds its tensor (Makri and Makarov, J. Chem. Phys. 102, 4600 (1995)).
// Each step is half a step of the free motion, the influence of the baths, and another half step. An
// output between the grid's times ends with one shorter step, which leaves the tensor as it is.
import { cMul, Matrix, multiply, reshaped } from '@rholab/numerics';
import { densityMatrixOf } from '../model/state';
import type { State } from '../model/state';
import type { OpenSystem } from '../model/system';
import { FreeMotion } from './free-motion';
import { Influence, stepsIn } from './influence';
import type { Slicing } from './influence';
import type { Paths } from './paths';

/**
 * The amplitude of every path over the last steps. It is indexed by the entry of ρ in the newest step,
 * and by the pair of each older one. `factors[k]`, from `Influence`, joins a new step to the one k before it.
 */
export interface PathTensor {
  /** For each entry of the newest step, the sum over the older ones, with their factors for one difference. */
  contract(difference: number, factors: readonly Matrix[]): Matrix;
  /**
   * Adds a step. `link` takes the newest entry to the new one, and holds `factors[0]` and `factors[1]`.
   * If the tensor is `full`, its oldest step is summed out.
   */
  advance(link: Matrix, factors: readonly Matrix[], full: boolean): void;
}

/** What all runs of one problem share. */
export class PathProblem {
  readonly influence: Influence;
  readonly motion: FreeMotion;

  constructor(
    readonly system: OpenSystem,
    readonly paths: Paths,
  ) {
    this.influence = new Influence(system, paths);
    this.motion = new FreeMotion(system, paths.vectors);
  }

  /** Shows `visit` ρ at each of the rising times. `begin` makes the tensor of the first step. */
  march(
    slicing: Slicing,
    begin: (first: Matrix) => PathTensor,
    times: ArrayLike<number>,
    visit: (index: number, rho: Matrix) => void,
    progress: (share: number) => void,
  ): void {
    const { step, memory } = slicing;
    const { motion, paths } = this;
    const { vectors } = paths;
    const typed = densityMatrixOf(this.system.operators.initial as State).toDense();
    const initial = reshaped(multiply(vectors.adjoint(), typed, vectors), paths.pairOf.length);
    const whole: Matrix[] = [];
    let tensor: PathTensor | undefined;
    let done = 0;

    /** The free motion from the middle of the newest step. */
    const onward = (to: number): Matrix => motion.propagator(Math.max(0, done - 0.5) * step, to);
    const read = (time: number): Matrix => {
      const rest = time - done * step;
      // The first difference is zero, and all of its factors are 1.
      if (rest <= 1e-9 * step)
        return tensor
          ? multiply(
              onward(done * step),
              tensor.contract(0, this.factorsOf(slicing, step, done, whole)),
            )
          : initial;
      const factors = this.factorsOf(slicing, rest, done, []);
      const link = this.weighted(onward(time - rest / 2), factors);
      const middle = new Matrix(link.rows, 1);
      paths.differences.forEach(({ entries }, difference) => {
        const sums = tensor?.contract(difference, factors) ?? initial;
        for (const a of entries)
          middle.add(multiply(link.block(a, 0, 1, link.columns), sums), 1, a);
      });
      return multiply(motion.propagator(time - rest / 2, time), middle);
    };

    for (let index = 0; index < times.length; index++) {
      for (const due = stepsIn(times[index], step); done < due; done++) {
        const factors = this.factorsOf(slicing, step, done, whole);
        const link = this.weighted(onward((done + 0.5) * step), factors);
        if (tensor) tensor.advance(link, factors, done >= memory);
        else tensor = begin(multiply(link, initial));
        progress((done * step) / times[times.length - 1]);
      }
      const rho = multiply(vectors, reshaped(read(times[index]), vectors.rows), vectors.adjoint());
      visit(index, rho.scaled(0.5).add(rho.adjoint(), 0.5));
    }
  }

  /** The factors of a step that follows `done` others. `known` keeps those that do not change. */
  private factorsOf(
    { step, memory, tail }: Slicing,
    length: number,
    done: number,
    known: Matrix[],
  ): Matrix[] {
    const { influence } = this;
    while (known.length <= Math.min(done, memory))
      known.push(influence.factors(influence.coefficients(step, length, known.length)));
    if (done <= memory || tail === 'drop') return known;
    return known.with(
      memory,
      influence.factors(influence.coefficients(step, length, memory, done)),
    );
  }

  /** The propagator with the factors of the new step with itself, and with the one before. */
  private weighted(propagator: Matrix, [own, previous]: readonly Matrix[]): Matrix {
    const { differences, pairOf } = this.paths;
    const link = new Matrix(propagator.rows, propagator.columns);
    differences.forEach(({ entries }, difference) => {
      for (const a of entries) {
        const factor = own.get(difference, pairOf[a]);
        for (let b = 0; b < link.columns; b++) {
          const both = previous ? cMul(factor, previous.get(difference, pairOf[b])) : factor;
          link.set(a, b, cMul(both, propagator.get(a, b)));
        }
      }
    });
    return link;
  }
}
