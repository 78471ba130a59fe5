export { describeAdapter, GpuError } from './device';
export type { Adapter } from './device';
export * from './solve';

export { Links } from './operator/program';
export type { BlockOperator } from './operator/program';
export * from './propagate/propagator';
export { rk4Scheme } from './propagate/rk4';
export type { Equation, Scheme } from './propagate/scheme';
export { seriesScheme } from './propagate/series';

export { diffusionStepper, MOST_WIENER_PROCESSES } from './ensemble/diffusion';
export { jumpStepper } from './ensemble/jumps';
export type { KetProblem, KetStepper } from './ensemble/problem';
export { ketSampler } from './ensemble/sampler';

export { DIPOLE_NUMBERS, sumDipoles } from './gpujs/dipoles';
export { expandOnGrid } from './gpujs/grid';
export { LINE_NUMBERS, LINES_AT_ONCE, sumLines } from './gpujs/lines';
export type { Lines } from './gpujs/lines';
export { fallbackWarning } from './gpujs/runtime';
export { SmallPropagator } from './gpujs/small-propagator';
export { errorFrom, warnOfPrecision } from './precision';
