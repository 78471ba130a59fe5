export { CLOSED_FORM } from './closed-form';
export * from './condition';
export * from './declarations';
export * from './describe';
export * from './digest';
export * from './errors';
export * from './limits';
export * from './plan';
export * from './result';
export * from './solve';
export * from './suggest';
export * from './units';
export * from './verdict';

export type {
  Average,
  DeviceSampler,
  Ensemble,
  EnsembleHost,
  PartialResult,
} from './ensemble/driver';
export * from './ensemble/moments';
export * from './ensemble/options';
export * from './ensemble/wiener-options';
export * from './ensemble/wiener-paths';

export * from './expression/call';
export * from './expression/grid';
export * from './expression/parse';
export * as scalars from './expression/scalar';
export type { Scalar } from './expression/scalar';
export * from './expression/scope';

export * from './problem/paths';
export * from './problem/problem';
export * from './problem/schema';
export * from './problem/source';
export * from './problem/text';
