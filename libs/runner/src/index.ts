export type { PlanSummary } from './messages';
export * from './solver';
export * from './threads';
