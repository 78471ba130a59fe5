export * from './benchmark/suite';
export * from './in-process';
export * from './kinds';
export { columnsOf } from './measured/columns';
export type * from './study';
