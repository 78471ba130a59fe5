// The quantum regression theorem: a correlation is Tr measured · e^(𝓛τ)(left·ρ·right).
import { NO_OBSERVER, Workspace } from '@rholab/numerics';
import type { Probe } from '@rholab/numerics';
import { isHermitian } from '../model/hermiticity';
import type { Correlation } from '../model/requests';
import { Meter } from '../outputs/meter';
import type { Outputs } from '../outputs/outputs';
import type { Dynamics, Known } from './dynamics';
import { warnOfError } from './evolve';
import { kick } from './kick';

/** `from` is the state that the correlation starts from, or with `from: times` the state at t = 0. */
export function correlate(
  dynamics: Dynamics,
  { name, measured, left, right, from: kind }: Correlation,
  from: Known,
  progress: (share: number) => void,
): Outputs {
  const { system, generator, propagator } = dynamics;
  const { taus, units } = system;
  const starts = kind === 'times' ? system.times : [0];
  const probes: Probe[] = [];
  const hermitian = measured.terms.every(({ matrix }) => isHermitian(matrix));
  const meter = new Meter(measured, hermitian, probes);
  const [re, im] = [0, 1].map(() => new Float64Array(starts.length * taus.length));
  const state = Workspace.current.copyOf(from.state.values);
  let [stateError, largest] = [from.error, 0];
  for (let row = 0; row < starts.length; row++) {
    const time = starts[row];
    stateError += propagator.advance(state, row > 0 ? starts[row - 1] : 0, [time], NO_OBSERVER);
    // A constant generator always starts at 0, so that its steps are the same for every row.
    const origin = generator.drive ? time : 0;
    const stops = taus.map((tau) => origin + tau);
    Workspace.current.scoped(() => {
      let total = 0;
      const halves = kick(
        dynamics,
        { state, error: stateError },
        left.at(time),
        right && right.at(time),
        time,
      );
      halves.forEach((half, k) => {
        const error = propagator.advance(half.state, origin, stops, {
          probes,
          record(index, values) {
            const value = meter.read(time + taus[index], values);
            re[row * taus.length + index] += half.imaginary ? -value.im : value.re;
            im[row * taus.length + index] += half.imaginary ? value.re : value.im;
          },
          onStep: (now) =>
            progress(
              (row + (k + ((now - origin) / taus[taus.length - 1] || 0)) / halves.length) /
                starts.length,
            ),
        });
        warnOfError(dynamics, Math.max(stateError, error / half.norm || 0));
        total += error + half.error;
      });
      largest = Math.max(largest, total);
    });
  }
  const real = hermitian && right !== null && left.isAdjointOf(right);
  return {
    coords: {
      ...(kind === 'times' && { t: { values: system.times, unit: units.time } }),
      tau: { values: taus, unit: units.time },
    },
    data: {
      [name]: { dims: kind === 'times' ? ['t', 'tau'] : ['tau'], re, im: real ? undefined : im },
    },
    errors: { [name]: largest * meter.sensitivity },
  };
}
