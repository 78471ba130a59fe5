import { describe, expect, test } from 'vitest';
import * as numerics from '..';
import { expectClose } from '../../../../test/support/problems';

const { constantSystem, exponentialPropagator, NO_OBSERVER, RungeKutta, Workspace } = numerics;

/** Uncoupled damped rotations, whose operator reports the given bounds. */
function rotations(modes, bounds) {
  return {
    size: 2 * modes.length,
    bounds: () => bounds,
    apply({ values: y }, { values: x }, alpha, beta, gamma) {
      modes.forEach(([decay, frequency], k) => {
        const [u, v] = [x[2 * k], x[2 * k + 1]];
        y[2 * k] = alpha * (-decay * u - frequency * v) + beta * u + (gamma && gamma * y[2 * k]);
        y[2 * k + 1] =
          alpha * (frequency * u - decay * v) + beta * v + (gamma && gamma * y[2 * k + 1]);
      });
    },
  };
}

const MODES = Array.from({ length: 20 }, (_, k) => [k % 7 === 0 ? k : 0.01 * k, 2 * k]);
const BOUNDS = { decay: 14, frequency: 38 };
const tolerance = 1e-9;

const exact = (time, scale = 1) =>
  MODES.flatMap(([decay, frequency]) =>
    [Math.cos, Math.sin].map((f) => scale * Math.exp(-time * decay) * f(time * frequency)),
  );

const exponential = (create) => (system) =>
  exponentialPropagator(system, { tolerance }, (options) => create(system.size, options));
const series = (family) =>
  exponential((size, options) => new numerics.PolynomialSeries(size, options, family));
const pair = (tableau) => (system) =>
  new numerics.SteppingPropagator(system, new RungeKutta(system, tableau), {
    tolerance,
    embeddedPair: true,
  });
const fixed = (scheme) => (system) =>
  new numerics.FixedStepPropagator(system, scheme(system), {
    usualAngle: 0.05,
    stableAngle: 2.8,
    unstable: () => new Error('unstable'),
  });

const EXPANSIONS = {
  arnoldi: exponential((size, options) => new numerics.ArnoldiExponential(size, options, 12)),
  chebyshev: series(numerics.CHEBYSHEV),
  faber: series(numerics.FABER),
  'newton on an ellipse': series(numerics.newtonFamily('ellipse')),
  'newton on a rectangle': series(numerics.newtonFamily('rectangle')),
};
const ALL = {
  ...EXPANSIONS,
  expm: exponential((size) => new numerics.DenseExponential(size)),
  'cash-karp': pair(numerics.CASH_KARP),
  dopri5: pair(numerics.DOPRI5),
  dop853: pair(numerics.DOP853),
  rk4: fixed((system) => new RungeKutta(system, numerics.RK4)),
  symplectic: fixed((system) => new numerics.Symplectic(system)),
};

const systemWith = (bounds) => constantSystem(rotations(MODES, bounds));

describe.each(Object.entries(ALL))('%s', (_, create) => {
  test('can be called again, from any time and with a vector of any size', () => {
    const propagator = create(systemWith(BOUNDS));
    const state = Workspace.current.vector(2 * MODES.length);
    for (const [start, span, scale] of [
      [0, 2 ** -20, 1],
      [7, 2, 1e-30],
      [3, 1, 0],
      [-5, 0.25, 1e30],
      [1000, 0, 1],
      [1000, 1, -1],
    ]) {
      state.values.set(exact(0, scale));
      const error = propagator.advance(state, start, [start, start + span], NO_OBSERVER);
      expectClose(state.values, exact(span, scale), error);
      expect(error).toBeLessThanOrEqual(1e-4 * Math.abs(scale));
    }
    expect(propagator.advance(state, 0, [], NO_OBSERVER)).toBe(0);
  });

  test('records every output, and shows the state only where it is wanted', () => {
    const times = [0, 0.1, 0.2, 0.2, 0.3, 0.4, 0.5];
    const [recorded, shown] = [[], []];
    create(systemWith(BOUNDS)).advance(Workspace.current.copyOf(exact(0)), 0, times, {
      probes: [{ of: (values) => values[11] }],
      record: (index, [value]) => (recorded[index] = value),
      inspects: (index) => index === 3 || index === 5,
      inspect(index, state) {
        shown.push(index);
        expectClose(state.values, exact(times[index]), 1e-5);
      },
    });
    expect(shown).toEqual([3, 5]);
    expectClose(recorded, (k) => exact(times[k])[11], 1e-6);
  });
});

describe.each(Object.entries(EXPANSIONS))('%s', (_, create) => {
  test.each([
    ['right', BOUNDS],
    ['far too small', { decay: 0.01, frequency: 0.5 }],
    ['far too large', { decay: 1e4, frequency: 1e4 }],
  ])('meets its error estimate with bounds that are %s', (_, bounds) => {
    const state = Workspace.current.copyOf(exact(0));
    const error = create(systemWith(bounds)).advance(state, 0, [9], NO_OBSERVER);
    expectClose(state.values, exact(9), error);
    expect(error).toBeLessThan(1e-6);
  });

  test('stops only at the outputs whose state is wanted', () => {
    const propagator = create(systemWith(BOUNDS));
    const times = Array.from({ length: 100 }, (_, k) => k / 1e4);
    const observer = { ...NO_OBSERVER, inspect() {}, inspects: (index) => index === 40 };
    propagator.advance(Workspace.current.copyOf(exact(0)), 0, times, observer);
    expect(propagator.report().statistics.steps).toBe(2);
  });
});
