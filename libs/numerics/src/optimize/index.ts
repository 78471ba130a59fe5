export * from './levenberg-marquardt';
export * from './linear';
