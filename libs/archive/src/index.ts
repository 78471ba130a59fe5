export * from './archive';
export type { Extent, Layout } from './arrays';
export * from './deposit';
export * from './reuse';
export { parameterSetHash } from './rows';
export * from './studies';
