// Systems (A + z)·x = b with a sparse, complex symmetric A, at many shifts z.
export * as interleaved from './interleaved';
export * from './continued-fraction';
export * from './point-solvers';
export * from './rational-krylov';
export * from './shifted-hessenberg';
export * from './split-matrix';
export * from './tridiagonalize';
