export * from './powder';
export * from './tensor';
export * from './wigner';
export * as quaternion from './quaternion';
export type { Quaternion } from './quaternion';
