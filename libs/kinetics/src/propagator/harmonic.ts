// A harmonic well, V = V₀ + mω²(x − x₀)²/2. With θ = ωt and positions from x₀, Mehler's kernel is
//
//   K = √(mω/2π|sin θ|) · exp{imω[(x² + y²)cos θ − 2xy]/2sin θ − iV₀t − iπ/4 − (iπ/2)⌊θ/π⌋},
//
// and a packet's amplitude is its Gaussian integral over both ends.
import type { ExactSolution } from '@rholab/core';
import {
  atan2,
  cAbs,
  cAdd,
  cDiv,
  cExp,
  complex,
  cos,
  cScale,
  hypot,
  maxAbs,
  sin,
} from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { KernelEnds, Packet } from './model/motion';
import type { Propagation } from './model/propagation';
import { datasetOf } from './outputs';

export const harmonicPropagator: ExactSolution<Propagation> = {
  name: 'a kernel or a packet in a harmonic well',
  version: 1,
  memory: ({ times }) => 200 * times.length,
  recognise(problem) {
    const { mass, potential, ends } = problem.motion;
    if (potential.kind !== 'polynomial' || potential.coefficients.length !== 3) return null;
    const [square, slope, constant] = potential.coefficients;
    if (!(square > 0) || problem.positions.length > 0) return null;
    const omega = Math.sqrt((2 * square) / mass);
    const bottom = potential.origin - slope / (2 * square);
    const floor = constant - (slope * slope) / (4 * square);
    return () => {
      const values = Array.from(problem.durations, (t) =>
        ends.kind === 'kernel'
          ? mehler(ends, bottom, mass * omega, omega * t, floor * t)
          : amplitude(ends, bottom, mass * omega, omega * t, floor * t),
      );
      const angle = (omega + Math.abs(floor)) * maxAbs(problem.durations);
      const largest = Math.max(1, maxAbs(values.map(cAbs)));
      return { ...datasetOf(problem, values), errorEstimate: 1e-13 * (1 + angle) * largest };
    };
  },
};

/** `impedance` is mω, and `lag` is V₀t. */
function mehler(
  { from, to }: KernelEnds,
  bottom: number,
  impedance: number,
  theta: number,
  lag: number,
): Complex {
  const [x, y, b] = [from - bottom, to - bottom, impedance / sin(theta)];
  const action = (b / 2) * ((x * x + y * y) * cos(theta) - 2 * x * y) - lag;
  const phase = action - (Math.PI / 4) * (1 + 2 * Math.floor(theta / Math.PI));
  return cScale(cExp(complex(0, phase)), Math.sqrt(Math.abs(b) / (2 * Math.PI)));
}

function amplitude(
  { center, alpha, momentum }: Packet,
  bottom: number,
  impedance: number,
  theta: number,
  lag: number,
): Complex {
  const [q, c, s] = [center - bottom, cos(theta / 2), sin(theta / 2)];
  const shift = cDiv(complex(0, -alpha * q * q * impedance * s), complex(alpha * c, impedance * s));
  const push = cDiv(complex(-momentum * momentum * s), complex(alpha * s, -impedance * c));
  const [re, im] = [cos(theta), ((alpha / impedance + impedance / alpha) / 2) * sin(theta)];
  // The angle of re + i·im stays within π/2 of θ.
  const angle = theta + atan2(im * re - re * sin(theta), re * re + im * sin(theta));
  const exponent = cAdd(cAdd(shift, push), complex(0, -angle / 2 - lag));
  return cScale(cExp(exponent), 1 / Math.sqrt(hypot(re, im)));
}
