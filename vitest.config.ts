import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  // Otherwise graphql is loaded twice, as a module and as CommonJS.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    include: [
      '{apps,libs}/*/src/**/*.test.ts',
      'apps/web/{components,lib}/**/*.test.ts',
      '{gpu/src,test}/**/*.test.ts',
    ],
    // `npm run test:full` adds the slow reference runs.
    env: { RHOLAB_FULL_TESTS: mode === 'full' ? '1' : '' },
    execArgv: ['--no-liftoff'],
    maxWorkers: '100%',
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
