// y″ = A²·y as the motion of a position Q = y and a momentum P = A·y, by four kicks and drifts:
//
//   P ← P + bᵢ·h·A²·Q,  Q ← Q + aᵢ·h·P.
//
// Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 114, 1497 (2001). P is set anew at every step,
// since the equation of second order also has solutions that grow as fast as y decays.
import type { LinearSystem } from '../operator/linear-operator';
import { VectorSpace } from '../runtime/vectors';
import type { Vector } from '../runtime/workspace';
import type { Stretch } from '../signal/drive';
import type { Scheme } from './step-control';

/** McLachlan and Atela, Nonlinearity 5, 541 (1992). */
const DRIFTS = [0.5153528374311229, -0.0857820194129736, 0.4415830236164665, 0.1288461583653842];
const KICKS = [0.1344961992774311, -0.2248198030794208, 0.7563200005156683, 0.3340036032863214];

/** A step of order 4, for a system that does not depend on time. */
export class Symplectic implements Scheme {
  readonly errorOrder = 5;
  private readonly space: VectorSpace;
  private readonly work: Vector[];

  constructor(private readonly system: LinearSystem) {
    this.space = new VectorSpace(system.size, 2);
    this.work = this.space.vectors(2);
  }

  attempt(next: Vector, state: Vector, time: number, { end }: Stretch): number {
    const operator = this.system.at({ time, weight: 1 });
    const step = end - time;
    // Both carry a factor h, so that their size does not depend on the units.
    const [momentum, slope] = this.work;
    operator.apply(momentum, state, step, 0, 0);
    DRIFTS.forEach((drift, k) => {
      const position = k === 0 ? state : next;
      if (k > 0) operator.apply(slope, position, step, 0, 0);
      else slope.values.set(momentum.values);
      operator.apply(momentum, slope, KICKS[k] * step, 0, 1);
      this.space.add(1, position).add(drift, momentum).into(next);
    });
    return 0;
  }
}
