export * from './powder';
export * from './tensor';
export * from './wigner';
