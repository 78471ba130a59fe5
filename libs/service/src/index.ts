export { citePaper } from './bibtex';
export type * from './catalogue';
export { CRATE_LIMITS } from './crate/zip';
export * from './log';
export * from './permissions';
export * from './service';
export * from './study/definition';
export * from './study/queue-executor';
export * from './watcher';
