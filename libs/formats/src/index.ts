export type * from './document';
export * from './json';
export { mentionsFile } from './places';
