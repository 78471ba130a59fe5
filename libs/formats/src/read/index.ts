export * from './array';
export * from './bes3t';
export * from './data-file';
export * from './heading';
export * from './inline';
export * from './table';
export * from './orientations';
