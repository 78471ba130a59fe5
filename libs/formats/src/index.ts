export type * from './document';
export * from './json';
