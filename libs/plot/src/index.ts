export type { Figure, Panel, Series } from './figure';
export * from './from-dataset';
export * from './svg';
export * from './terminal';
