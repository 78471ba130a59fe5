import { Functional, VectorSpace } from '@rholab/numerics';
import type { Probe, Propagator } from '@rholab/numerics';

/** A functional with weights for this share of the entries is read faster by a kernel. */
const DENSE_SHARE = 0.2;

/** The propagator, with its observers' dense functionals read by a kernel. */
export function withDenseProbes(propagator: Propagator, size: number): Propagator {
  const space = new VectorSpace(size, 1);
  const value = new Float64Array(1);
  const densify = (probe: Probe): Probe => {
    if (!(probe instanceof Functional) || probe.indices.length < DENSE_SHARE * size) return probe;
    const { indices } = probe;
    const weights = [space.vector()];
    for (let k = 0; k < indices.length; k++) weights[0].values[indices[k]] = probe.weights[k];
    return {
      of(values) {
        // A propagator's vectors are views of the workspace, so their offset is their address.
        space.dots({ address: values.byteOffset, values }, weights, 1, value);
        return value[0];
      },
    };
  };
  return {
    advance: (state, start, times, observer) =>
      propagator.advance(state, start, times, {
        ...observer,
        probes: observer.probes.map(densify),
      }),
    report: () => propagator.report(),
  };
}
