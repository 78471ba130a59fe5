import { defineConfig } from 'vitest/config';

/** These tests change globals or open a GPU, so each file gets a process of its own. */
const ALONE = ['test/e2e/**/*.test.ts', 'test/**/*gpu*.test.ts', 'gpu/src/**/*.test.ts'];
const OTHERS = [
  '{apps,libs}/*/src/**/*.test.ts',
  'apps/web/{components,lib}/**/*.test.ts',
  'test/**/*.test.ts',
];

export default defineConfig(({ mode }) => {
  const project = (test) => ({
    // Otherwise graphql is loaded twice, as a module and as CommonJS.
    resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
    test: {
      // `npm run test:full` adds the slow reference runs.
      env: { RHOLAB_FULL_TESTS: mode === 'full' ? '1' : '' },
      execArgv: ['--no-liftoff'],
      testTimeout: mode === 'full' ? 900_000 : 180_000,
      hookTimeout: 180_000,
      ...test,
    },
  });
  return {
    test: {
      maxWorkers: '100%',
      projects: [
        project({ name: 'alone', include: ALONE }),
        // Loading the registry takes seconds, so these share it.
        project({ name: 'shared', include: OTHERS, exclude: ALONE, isolate: false }),
      ],
    },
  };
});
