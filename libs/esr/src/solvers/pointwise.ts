// G and its slope −xᵀx from one solution x at each point.
import {
  cMul,
  complex,
  cScale,
  cSub,
  interleaved,
  shiftedSystem,
  SplitOperator,
} from '@rholab/numerics';
import type { ResolventValues } from '@rholab/numerics';
import { emptyValues } from './problem';
import type { Resolvent } from './problem';
import { CONDITION, strictSolver } from './solver';
import type { InnerSolver, Tally } from './solver';

const { add, at, dot, fromReal, put } = interleaved;

export function pointByPoint(
  operator: SplitOperator,
  { start, sweep }: Resolvent,
  points: Float64Array,
  solver: InnerSolver,
  tally: Tally,
): ResolventValues {
  const solve = strictSolver(solver, tally);
  const v = fromReal(start);
  const values = emptyValues(points);
  const zeeman = sweep && new SplitOperator(sweep.matrix);
  const [image, copy] = operator.vectors(2);
  for (let k = 0; 2 * k < points.length; k++) {
    const z = at(points, k);
    const system = shiftedSystem(operator, z);
    const factor = sweep ? cMul(cSub(z, sweep.origin), sweep.factor) : complex(0);
    const apply: typeof system.apply = (y, x) => {
      system.apply(y, x);
      if (!zeeman) return;
      zeeman.multiply(image, x);
      add(y.values, factor, image.values);
    };
    const { x } = solve({ ...system, apply }, v);
    let slope = cScale(dot(x, x), -1);
    if (zeeman) {
      copy.values.set(x);
      zeeman.multiply(image, copy);
      slope = cSub(slope, cMul(sweep.factor, dot(x, image.values)));
    }
    put(values.value, k, dot(v, x));
    put(values.slope, k, slope);
  }
  tally.error = CONDITION * tally.residual;
  return values;
}
