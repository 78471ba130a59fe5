import 'reflect-metadata';

export { createContext } from './context';
export type { Example, Examples } from './context';
export { createSchema } from './schema';
export * from './server';
