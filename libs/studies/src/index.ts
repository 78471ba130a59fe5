export * from './benchmark/suite';
export * from './in-process';
export * from './kinds';
export type * from './study';
