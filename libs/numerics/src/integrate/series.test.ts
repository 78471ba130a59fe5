import { expect, test } from 'vitest';
import { FaberSeries, NO_OBSERVER, Workspace } from '..';
import { expectClose } from '../../../../test/support/problems';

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

test.each([
  ['right', { decay: 30, frequency: 40 }],
  ['far too small', { decay: 0.01, frequency: 0.5 }],
  ['far too large', { decay: 1e4, frequency: 1e4 }],
])('the series meets its error estimate with bounds that are %s', (_, bounds) => {
  const modes = Array.from({ length: 60 }, (_, k) => [k % 7 === 0 ? k / 2 : 0.01 * k, (2 * k) / 3]);
  const series = new FaberSeries(120, { tolerance: 1e-9 });
  const state = Workspace.current.copyOf(modes.flatMap(() => [1, 0]));
  series.bind(rotations(modes, bounds));
  const error = series.advance(state, 0, [9], NO_OBSERVER);
  const exact = modes.flatMap(([decay, frequency]) =>
    [Math.cos, Math.sin].map((f) => Math.exp(-9 * decay) * f(9 * frequency)),
  );
  expectClose(state.values, exact, error);
  expect(error).toBeLessThan(1e-6);
});
