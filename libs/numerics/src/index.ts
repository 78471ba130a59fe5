export * from './complex';
export * from './errors';
export * from './hash';
export * from './math';

export * from './dense/cholesky';
export * from './dense/eigen';
export * from './dense/expm';
export * from './dense/hermitian';
export * from './dense/hessenberg';
export * from './dense/lu';
export * from './dense/matrix';
export * from './dense/multiply';
export * from './dense/qr';
export * from './dense/small';
export * from './dense/svd';

export * from './functions/cauchy';
export * from './functions/chirp';
export * from './functions/oscillatory';
export * from './functions/fft';
export * from './functions/fft-grid';
export * from './functions/quadrature';
export * from './functions/special';

export * from './integrate/arnoldi';
export * from './integrate/butcher';
export { CALIBRATION_VECTORS } from './integrate/calibration';
export * from './integrate/chebyshev';
export * from './integrate/dense-exponential';
export * from './integrate/ellipse';
export * from './integrate/faber';
export * from './integrate/fixed-step';
export * from './integrate/ket-taylor';
export * from './integrate/magnus';
export * from './integrate/modulated';
export * from './integrate/newton';
export * from './integrate/propagator';
export * from './integrate/runge-kutta';
export * from './integrate/series';
export * from './integrate/step-control';
export * from './integrate/step-doubling';
export * from './integrate/symplectic';
export * from './integrate/tableaus';

export * from './mps';
export * from './optimize';

export * from './operator/block-map';
export { BlockProgram } from './operator/block-program';
export type { BlockCoupling } from './operator/block-program';
export * from './operator/hermitian-map';
export * from './operator/krylov';
export * from './operator/linear-operator';
export * from './operator/matrix-map';
export * from './operator/polyadic';

export * from './random/random';
export * from './random/sampler';

export * from './runtime/kets';
export { fingerprint } from './runtime/portable';
export * from './runtime/tasks';
export type { TeamInvitation, Threads } from './runtime/team';
export * from './runtime/vectors';
export * from './runtime/workspace';

export * from './rotation';
export * from './shifted';

export * from './signal/derivative';
export * from './signal/drive';
export * from './signal/piecewise';
export * from './signal/program';
export * from './signal/schedule';
export * as signal from './signal/signal';
export type { Real, Signal } from './signal/signal';
export * from './signal/tape';

export * from './sparse/blocks';
export * from './sparse/ket-operator';
export * from './sparse/sparse-matrix';

export * from './solvers';
export * from './stochastic';
