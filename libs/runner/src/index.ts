export * from './dawn';
export * from './limits';
export type { PlanSummary } from './messages';
export * from './pool';
export * from './solver';
export * from './threads';
