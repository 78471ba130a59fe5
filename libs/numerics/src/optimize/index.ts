export * from './levenberg-marquardt';
export * from './linear';
export * from './l-curve';
export * from './quadratic';
