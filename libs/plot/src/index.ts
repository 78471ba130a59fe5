export type { Figure, HeatMap, Panel, Scale, Series } from './figure';
export { withUnit } from './figure';
export * from './from-dataset';
export * from './inspect';
export * from './svg';
export * from './terminal';
