export * from './mesh';
export * from './pairs';
export * from './path-sampler';
export * from './walker';
