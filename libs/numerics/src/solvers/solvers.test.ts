import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  cAbs,
  complex,
  cSub,
  faberResolvent,
  Kernel,
  LuFactors,
  LyapunovSolver,
  Matrix,
  multiply,
  resolvent,
  schur,
  ShiftedSolver,
  Workspace,
} from '..';
import { expectSame, forAll, scattered, seeds } from '../../../../test/support/matrices';

const sizes = fc.integer({ min: 1, max: 40 });

/** An operator from its action on an array. */
function operatorOf(size, act, box) {
  return {
    size,
    bounds: () => box,
    apply(y, x, alpha, beta, gamma) {
      const image = act(x.values);
      for (let k = 0; k < size; k++)
        y.values[k] = alpha * image[k] + beta * x.values[k] + (gamma && gamma * y.values[k]);
    },
  };
}

/** Damped oscillators: entries 2k and 2k + 1 turn at frequency(k), and decay at rate(k). */
function oscillators(pairs, rate, frequency) {
  const act = (x) =>
    x.map((value, j) => -rate(j >> 1) * value + frequency(j >> 1) * (j % 2 ? x[j - 1] : -x[j + 1]));
  const operator = operatorOf(2 * pairs, act, {
    decay: rate(pairs - 1),
    frequency: frequency(pairs - 1),
  });
  const source = Workspace.current.copyOf(
    Array.from({ length: 2 * pairs }, (_, j) => (j % 2 ? 0 : 1 / (1 + j))),
  );
  const probe = { of: (x) => x.reduce((sum, value, j) => sum + (j % 2 ? 0 : value), 0) };
  const exact = (omega) => {
    let [re, im] = [0, 0];
    for (let k = 0; k < pairs; k++) {
      for (const x of [omega - frequency(k), omega + frequency(k)]) {
        const weight = 0.5 / (1 + 2 * k) / (rate(k) ** 2 + x * x);
        [re, im] = [re + weight * rate(k), im - weight * x];
      }
    }
    return complex(re, im);
  };
  return { operator, source, probe, exact };
}

test('the Schur form is triangular, and unitarily similar', () =>
  forAll([sizes, seeds], (size, seed) => {
    const a = scattered(size, size, seed);
    const { q, t } = schur(a);
    expectSame(multiply(q, q.adjoint()), Matrix.identity(size), 1e-12);
    expectSame(multiply(q, t, q.adjoint()), a, 1e-11);
    expect(t.re.every((value, at) => at % size >= Math.floor(at / size) || value === 0)).toBe(true);
  }));

test('a Lyapunov equation is solved', () =>
  forAll([sizes, seeds, seeds], (size, first, second) => {
    const [a, c] = [scattered(size, size, first), scattered(size, size, second)];
    const y = new LyapunovSolver(a).solve(c, 9);
    expectSame(multiply(a, y).add(multiply(y, a.adjoint())).add(y, -9), c, 1e-11);
  }));

test.each([30, 800])('a shifted system of size %i is solved', (size) => {
  const a = scattered(size, size, 4);
  const act = (x) => multiply(a, new Matrix(size, 1, x)).re;
  const b = scattered(size, 1, 6);
  const [x, side] = [Workspace.current.vector(size), Workspace.current.copyOf(b.re)];
  const solver = new ShiftedSolver(operatorOf(size, act, { decay: 10, frequency: 10 }), 12);
  expect(solver.solve(x, side).converged).toBe(true);
  const wanted = new LuFactors(Matrix.identity(size).scaled(12).add(a, -1)).solve(b);
  expectSame(new Matrix(size, 1, x.values), wanted, 1e-12);
});

test.each([
  [12, 1e-3],
  [12, 1e-10],
  [12, 0],
  [800, 0],
])('a ring of %i sites whose halves are linked at the rate %d relaxes as it must', (size, link) => {
  const half = size / 2;
  // Within a half, everything mixes at once.
  const act = (x) => {
    const means = [x.slice(0, half), x.slice(half)].map((v) => v.reduce((a, b) => a + b) / half);
    return x.map((value, k) => means[+(k >= half)] - value + link * (x[(k + half) % size] - value));
  };
  const unit = Workspace.current.copyOf(Array.from({ length: size }, (_, k) => +(k === 0)));
  const kernel = new Kernel(
    operatorOf(size, act, { decay: 2, frequency: 0 }),
    { of: (x) => x.reduce((a, b) => a + b) },
    unit,
  );
  const state = Workspace.current.vector(size);
  let accuracy = kernel.unique(state);
  expect(accuracy === null).toBe(link === 0);
  if (!accuracy) {
    state.values.set(unit.values);
    accuracy = kernel.project(state);
  }
  const wanted = (k) => (link > 0 ? 1 / size : k < half ? 1 / half : 0);
  const error = Math.hypot(...state.values.map((value, k) => value - wanted(k)));
  expect(error).toBeLessThanOrEqual(accuracy.error);
  expect(accuracy.error).toBeLessThan(1e-11 / (link || 1e-2));
});

test.each([
  ['small', 10, () => 0.05, (k) => k / 3],
  ...(process.env.RHOLAB_FULL_TESTS ? [['crowded', 20_000, () => 0.1, (k) => k / 5000]] : []),
  ['stiff', 10_000, (k) => 0.05 + k / 2, (k) => k / 50],
])('the resolvent of a %s operator is within its error estimate', (_, pairs, rate, frequency) => {
  const { operator, source, probe, exact } = oscillators(pairs, rate, frequency);
  const omegas = [0, 0.33, 1, -2.5];
  const inverse = (shift) => (y, x) => {
    for (let j = 0; j < 2 * pairs; j += 2) {
      const [a, b, u, v] = [shift + rate(j / 2), frequency(j / 2), x.values[j], x.values[j + 1]];
      y.values[j] = (a * u - b * v) / (a * a + b * b);
      y.values[j + 1] = (a * v + b * u) / (a * a + b * b);
    }
  };
  const preconditioning = { patience: () => 0, create: inverse };
  resolvent({ operator, source, probes: [probe], preconditioning }, omegas).forEach((found, k) => {
    expect(found.converged).toBe(true);
    expect(cAbs(cSub(found.values[0], exact(omegas[k])))).toBeLessThanOrEqual(found.error);
    expect(found.error).toBeLessThan(1e-7);
  });
});

test('the Faber series of the resolvent reaches every point but 0', () => {
  const { operator, source, probe, exact } = oscillators(
    8,
    () => 0.2,
    (k) => k / 3,
  );
  const omegas = [0, 0.33, 1, -2.5];
  const limits = { tolerance: 1e-9, maxTerms: 1e6 };
  const [zero, ...found] = faberResolvent(
    { operator, source, probes: [probe] },
    omegas,
    limits,
  ).found;
  expect(zero).toBeNull();
  found.forEach(({ values, error }, k) => {
    expect(cAbs(cSub(values[0], exact(omegas[k + 1])))).toBeLessThanOrEqual(error);
    expect(error).toBeLessThan(1e-8);
  });
});
