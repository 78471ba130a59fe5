// Secular Redfield relaxation by the dipolar couplings of a rigid, isotropically tumbling molecule:
//
//   R = −(6/5) Σ_ab b_a b_b P₂(cos θ_ab) Σ j(ω) [T^a†, [T^b, ·]],   j(ω) = τ/(1 + ω²τ²),
//
// over pairs of spins a and b. Each T gathers the terms of a rank-2 tensor that change the order of
// every isotope alike, and so turn at one frequency ω. Redfield, IBM J. Res. Dev. 1, 19 (1957).
import type { Species } from '../system';
import { accumulate, algebraOf, commute } from './tensors';
import type { Combination, Operator } from './tensors';

/** μ₀ħ/4π, with distances in Å. */
const DIPOLAR = 1.054571817e-11;
const ROOT_SIXTH = Math.sqrt(1 / 6);
/** The change of each spin's m, and the term's weight in T_q. */
const TERMS = [
  [0, 0, 2 * ROOT_SIXTH],
  [1, -1, -ROOT_SIXTH / 2],
  [-1, 1, -ROOT_SIXTH / 2],
  [1, 0, -0.5],
  [0, 1, -0.5],
  [-1, 0, 0.5],
  [0, -1, 0.5],
  [1, 1, 0.5],
  [-1, -1, 0.5],
];

interface Component {
  readonly direction: readonly number[];
  readonly operator: Operator[number][];
  readonly adjoint: Operator[number][];
}

export function dipolarRelaxation(
  { spins, correlationTime: tau }: Species,
  field: number,
): (state: Combination) => Combination {
  if (!tau) return () => new Map();
  const groups = new Map<string, { density: number; pairs: Map<string, Component> }>();
  spins.forEach((first, i) =>
    spins.slice(0, i).forEach((second, j) => {
      const line = first.position!.map((r, axis) => r - second.position![axis]);
      const distance = Math.sqrt(line.reduce((sum, r) => sum + r * r, 0));
      const strength = (DIPOLAR * first.gamma * second.gamma) / (distance * distance * distance);
      for (const [m, n, weight] of TERMS) {
        const changes: number[] = [];
        changes[first.isotope] = m;
        changes[second.isotope] = (changes[second.isotope] ?? 0) + n;
        const key = changes.flatMap((change, isotope) => (change ? [isotope, change] : [])).join();
        const turn = (m * first.gamma + n * second.gamma) * field * tau;
        const group = groups.get(key) ?? {
          density: tau / (1 + turn * turn),
          pairs: new Map<string, Component>(),
        };
        const direction = line.map((r) => r / distance);
        const pair = group.pairs.get(`${i},${j}`) ?? { direction, operator: [], adjoint: [] };
        const term = (sign: number): Operator[number] => [
          strength * weight,
          [
            [i, algebraOf(first.spin).ladder(sign * m)],
            [j, algebraOf(second.spin).ladder(sign * n)],
          ],
        ];
        pair.operator.push(term(1));
        pair.adjoint.push(term(-1));
        groups.set(key, group);
        group.pairs.set(`${i},${j}`, pair);
      }
    }),
  );
  return (state) => {
    const result: Combination = new Map();
    for (const { density, pairs } of groups.values()) {
      const inner = [...pairs.values()].map(
        (b) => [b.direction, commute(b.operator, state)] as const,
      );
      for (const a of pairs.values()) {
        const mixed: Combination = new Map();
        for (const [direction, part] of inner) {
          const cosine = direction.reduce((sum, r, axis) => sum + r * a.direction[axis], 0);
          for (const [product, value] of part)
            accumulate(mixed, product, (1.5 * cosine * cosine - 0.5) * value);
        }
        commute(a.adjoint, mixed, -1.2 * density, result);
      }
    }
    return result;
  };
}
