// The transform on a mesh: the outer condition, the sweep inwards, and the sink at contact.
import { complex, exp, LuFactors, Matrix, multiply } from '@rholab/numerics';
import { relaxes } from '../pair';
import type { Pair } from '../pair';
import { Front } from './front';
import type { SpinTerms } from './front';
import { finiteDifferences, finiteElements } from './mesh';
import type { Element } from './mesh';
import type { RadialSolver } from './transform';

export interface MeshScheme {
  readonly kind: 'elements' | 'differences';
  readonly gaps: readonly number[];
  readonly degree: number;
  readonly outer: 'absorbing' | 'collecting';
}

/** The σ that stands for infinite time when the last node collects. */
const COLLECTING_SIGMA = 1e-15;
/** ρ̄ falls at least as exp(−√(Re σ) y), so the sweep starts no further out than this many lengths. */
const DECAY_LENGTHS = 25;

function doubled({ rows, columns, re, im }: Matrix): Matrix {
  const [real, imaginary] = [re, im ?? undefined].map((part) => new Matrix(rows, columns, part));
  return new Matrix(2 * rows, 2 * columns)
    .add(real)
    .add(real, 1, rows, columns)
    .add(imaginary, 1, rows, 0)
    .add(imaginary, -1, 0, columns);
}

/** Y and G at the last node but one. The last element is always linear. */
function outerCondition(
  { motion, exchange, observables }: SpinTerms,
  plain: Matrix,
  element: Element,
  { degree, outer }: MeshScheme,
): [Matrix, Matrix] {
  const [conductance, identity] = [element.stiffness[degree + 2], Matrix.identity(motion.rows)];
  /** The integrals of the hats: inner with inner, inner with outer, and outer with outer. */
  const ofHats = (m: Float64Array): number[] => [
    m[0] - 2 * m[1] + m[degree + 2],
    m[1] - m[degree + 2],
    m[degree + 2],
  ];
  const [mass, j] = [ofHats(element.mass), ofHats(element.exchange)];
  const [inner, mixed, last] = mass.map((m, k) => motion.scaled(m).add(exchange, j[k]));
  const admittance = inner.add(identity, conductance);
  const flux = identity.scaled(conductance).add(mixed, -1);
  const held = observables.scaled(mass[0] + mass[1]);
  if (outer === 'absorbing') return [admittance, held.add(multiply(plain, flux))];
  // Nothing diffuses back from a collecting node (Zientara and Freed, Eq. 3.6e).
  const collected = new LuFactors(last).solve(flux);
  return [
    admittance.add(multiply(mixed, collected)),
    held.add(multiply(observables, collected), mass[1] + mass[2]),
  ];
}

export function meshSolver(pair: Pair, scheme: MeshScheme): RadialSolver {
  const { gaps, degree } = scheme;
  const elements =
    scheme.kind === 'elements' ? finiteElements(pair, gaps, degree) : finiteDifferences(pair, gaps);
  const birth = gaps.indexOf(pair.separation - 1);
  const floor = scheme.outer === 'collecting' ? COLLECTING_SIGMA : 0;

  return (sector, { re, im }) => {
    const sigma = complex(Math.max(re, floor), im);
    const real = im === 0 ? (matrix: Matrix): Matrix => matrix : doubled;
    const terms = {
      motion: real(Matrix.identity(sector.size).scaled(sigma).add(sector.motion)),
      exchange: real(sector.exchange),
      observables: real(sector.observables.scaled(sigma)),
      sparse: !relaxes(pair),
    };
    const size = terms.motion.rows;
    const horizon = pair.separation + Math.abs(pair.onsager) + DECAY_LENGTHS / Math.sqrt(re);
    const unreached = gaps.findIndex((gap) => gap > horizon);
    const last = unreached < 0 ? elements.length - 1 : Math.min(unreached, elements.length - 1);
    const [y, g] = outerCondition(terms, real(sector.observables), elements[last], scheme);
    const beyond = new Matrix(size + g.rows, size + 1).add(y).add(g, 1, size, 0);
    const front = new Front(terms, degree, beyond);
    for (let node = last; node >= 0; node--) {
      if (node < last) front.cross(elements[node]);
      if (node === birth) beyond.add(sector.initial, 1, 0, size);
    }

    const part = (row: number, column: number, rows: number, columns: number): Matrix => {
      const block = beyond.block(row, column, rows, columns);
      if (im !== 0) block.im = beyond.block(row + rows, column, rows, columns).re;
      return block;
    };
    const [n, count] = [sector.size, sector.observables.rows];
    const { state, products } = sector.atContact(
      part(0, 0, n, n),
      part(0, size, n, 1),
      exp(pair.onsager),
    );
    const escaped = multiply(part(size, 0, count, n), state).add(part(size, size, count, 1), -1);
    return { products, escaped };
  };
}
