export * from './archive';
export type { Extent, Layout } from './arrays';
export * from './deposit';
export { parameterSetHash } from './rows';
