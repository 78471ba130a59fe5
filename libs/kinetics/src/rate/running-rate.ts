// The integral of a flux that is known at some times, as a cubic spline that is even in t.
import { PiecewiseCubic } from '@rholab/numerics';

/** 0 and the distinct output times, with each interval cut into `refine` parts. */
export function fluxTimes(times: Float64Array, refine: number): Float64Array {
  if (times.length === 0) return times;
  const nodes = [0];
  for (const time of times) {
    const from = nodes[nodes.length - 1];
    if (time === from) continue;
    for (let part = 1; part < refine; part++) nodes.push(from + ((time - from) * part) / refine);
    nodes.push(time);
  }
  return Float64Array.from(nodes);
}

/** ∫₀ᵗ at each node, of the spline through every `stride`-th node and the last. The first node is 0. */
export function runningIntegral(nodes: Float64Array, flux: Float64Array, stride = 1): Float64Array {
  const integral = new Float64Array(nodes.length);
  if (nodes.length < 2) return integral;
  const mirrored = (values: Float64Array, sign: number): Float64Array => {
    const kept = values.filter((_, k) => k % stride === 0 || k === values.length - 1);
    return Float64Array.from([
      ...kept
        .slice(1)
        .reverse()
        .map((value) => sign * value),
      ...kept,
    ]);
  };
  const spline = new PiecewiseCubic(mirrored(nodes, -1), mirrored(flux, 1), 'spline');
  for (let k = 1; k < nodes.length; k++) {
    const [from, to] = [nodes[k - 1], nodes[k]];
    const simpson = spline.value(from) + 4 * spline.value((from + to) / 2) + spline.value(to);
    integral[k] = integral[k - 1] + ((to - from) * simpson) / 6;
  }
  return integral;
}

/** The standard error of that integral at each node, from independent ones of the flux. */
export function integralStderr(nodes: Float64Array, stderr: Float64Array): Float64Array {
  const variance = new Float64Array(nodes.length);
  stderr.forEach((each, k) => {
    const response = runningIntegral(
      nodes,
      stderr.map((_, j) => (j === k ? each : 0)),
    );
    response.forEach((value, j) => (variance[j] += value * value));
  });
  return variance.map(Math.sqrt);
}

/** The error of that integral at each node, from a spline through half of the nodes. */
export function integralError(nodes: Float64Array, flux: Float64Array): Float64Array {
  const fine = runningIntegral(nodes, flux);
  if (nodes.length < 3) return fine.map(Math.abs);
  // A resolved spline would gain a factor of 16.
  return runningIntegral(nodes, flux, 2).map((value, k) => Math.abs(value - fine[k]) / 4);
}
