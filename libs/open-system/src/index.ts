export { arnoldi } from './master/methods/arnoldi';
export { chebyshev } from './master/methods/chebyshev';
export { cashKarp, dop853, dopri5 } from './master/methods/embedded-pairs';
export { expm } from './master/methods/expm';
export { faber } from './master/methods/faber';
export { rk4, symplectic } from './master/methods/fixed-step';
export { newton } from './master/methods/newton';
export { openSystem } from './open-system';
