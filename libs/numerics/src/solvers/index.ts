export type { ResolventValue } from './arnoldi-resolvent';
export * from './faber-resolvent';
export * from './gmres';
export * from './kernel';
export * from './lyapunov';
export * from './resolvent';
export * from './shifted-solver';
