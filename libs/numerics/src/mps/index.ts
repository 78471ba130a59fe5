export * from './compress';
export * from './operator';
export * from './state';
