export { dop853, dopri5 } from './master/methods/embedded-pairs';
export { expm } from './master/methods/expm';
export { faber } from './master/methods/faber';
export { openSystem } from './open-system';
