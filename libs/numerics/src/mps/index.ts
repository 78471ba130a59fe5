export * from './compress';
export * from './operator';
export * from './sectors';
export * from './state';
