import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const ENGINE_DEPENDENT =
  'acos acosh asin asinh atan atan2 atanh cbrt cos cosh exp expm1 hypot log log10 log1p log2 pow random sin sinh tan tanh';
const SAME_BITS = 'It differs between JavaScript engines. Use the function from @rholab/numerics.';
const TESTS = ['**/*.test.ts', 'test/**'];

export default defineConfig(
  { ignores: ['dist', '.cache', '**/generated', '**/.next', 'apps/web/out', '**/next-env.d.ts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_' },
      ],
    },
  },
  {
    files: ['apps/**/*.{ts,tsx}', '{gpu,libs/*}/src/**/*.ts', 'scripts/**/*.ts'],
    ignores: TESTS,
    extends: [tseslint.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    // Whatever can reach a result must give the same bits everywhere.
    files: ['{gpu,libs}/**/*.ts'],
    ignores: [...TESTS, 'libs/plot/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...ENGINE_DEPENDENT.split(' ').map((property) => ({
          object: 'Math',
          property,
          message: SAME_BITS,
        })),
      ],
      'no-restricted-syntax': [
        'error',
        { selector: '[operator=/^\\*\\*=?$/]', message: SAME_BITS },
      ],
    },
  },
  { files: ['**/*.cjs'], languageOptions: { sourceType: 'commonjs' } },
  // In AssemblyScript, == is the usual comparison.
  { files: ['libs/*/kernels/**'], rules: { eqeqeq: 'off' } },
);
