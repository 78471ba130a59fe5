import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

export interface Step {
  readonly name: string;
  readonly inputs: readonly string[];
  readonly output: string;
  readonly run: () => void | Promise<void>;
}

/** Runs a tool's script, and shows its output only if it fails. */
function tool(script: string, args: readonly string[], env: Record<string, string> = {}): void {
  try {
    execFileSync(process.execPath, [`node_modules/${script}`, ...args], {
      env: { ...process.env, NEXT_TELEMETRY_DISABLED: '1', CHECKPOINT_DISABLE: '1', ...env },
      stdio: 'pipe',
    });
  } catch (error) {
    const { stdout, stderr } = error as { stdout: Buffer; stderr: Buffer };
    process.stderr.write(Buffer.concat([stdout, stderr]));
    process.exit(1);
  }
}

function buildKernels(): void {
  const binary = '.cache/kernels.wasm';
  tool('assemblyscript/bin/asc.js', [
    ...['libs/numerics/kernels/index.ts', '--outFile', binary, '-O3', '--noAssert'],
    ...['--runtime', 'stub', '--enable', 'simd,threads', '--noExportMemory'],
    ...['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
  ]);
  mkdirSync('libs/numerics/src/generated', { recursive: true });
  writeFileSync(
    'libs/numerics/src/generated/kernel-bytes.ts',
    `export const kernelBytes = (): number[] => [${readFileSync(binary).join()}];\n`,
  );
}

async function buildBundle(): Promise<void> {
  const { build } = await import('esbuild');
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8')) as {
    dependencies: object;
  };
  rmSync('dist/chunks', { recursive: true, force: true });
  await build({
    entryPoints: {
      rholab: 'apps/cli/src/main.ts',
      index: 'apps/cli/src/library.ts',
      'solver-process': 'libs/runner/src/solver-start.ts',
      'helper-thread': 'libs/runner/src/helper-thread.ts',
      'database-process': 'libs/archive/src/embedded/database-process.ts',
    },
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    external: Object.keys(dependencies),
    // Bundled CommonJS packages still ask for Node's own modules by `require`.
    banner: {
      js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
    },
    logLevel: 'warning',
  });
  await (await import('./solver-bundle')).buildSolver();
  chmodSync('dist/rholab.js', 0o755);
  cpSync('libs/plot/font', 'dist/font', { recursive: true });
}

/** The catalogue's Web Worker. It is built apart, so that a change of a method rebuilds no page. */
async function buildWorker(): Promise<void> {
  const { build } = await import('esbuild');
  rmSync('dist/worker', { recursive: true, force: true });
  await build({
    ...{ entryPoints: ['apps/web/worker/main.ts'], outdir: 'dist/worker' },
    ...{ bundle: true, splitting: true, minify: true, format: 'esm', logLevel: 'warning' },
  });
}

function buildWeb(): void {
  tool('next/dist/bin/next', ['build', 'apps/web']);
  rmSync('dist/web', { recursive: true, force: true });
  cpSync('apps/web/out', 'dist/web', { recursive: true });
}

export const STEPS: readonly Step[] = [
  {
    name: 'kernels',
    inputs: ['libs/numerics/kernels'],
    output: 'libs/numerics/src/generated',
    run: buildKernels,
  },
  {
    name: 'client',
    inputs: ['prisma/schema.prisma'],
    output: 'libs/archive/src/generated',
    // Generating needs no schema engine, but Prisma would download one unless it is named a program.
    run: () =>
      tool('prisma/build/index.js', ['generate'], {
        PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      }),
  },
  {
    name: 'bundle',
    inputs: [
      'gpu',
      'libs',
      'apps/api',
      'apps/cli',
      'apps/worker',
      'package.json',
      'tsconfig.json',
      'scripts/solver-bundle.ts',
    ],
    output: 'dist/rholab.js',
    run: buildBundle,
  },
  {
    name: 'types',
    inputs: ['libs', 'apps/cli/src/library.ts', 'scripts/types.ts'],
    output: 'dist/index.d.ts',
    run: async () => (await import('./types')).buildTypes(),
  },
  {
    name: 'operations',
    inputs: ['apps/web/operations', 'apps/api/schema.graphql', 'scripts/operations.ts'],
    output: 'apps/web/generated',
    run: async () => (await import('./operations')).buildOperations(),
  },
  {
    name: 'worker',
    inputs: ['apps/web/worker', 'gpu', 'libs'],
    output: 'dist/worker',
    run: buildWorker,
  },
  {
    name: 'web',
    inputs: [
      'apps/web',
      'libs/plot',
      'libs/formats/src/places.ts',
      'libs/core/src/limits.ts',
      'libs/core/src/problem/text.ts',
    ],
    output: 'dist/web',
    run: buildWeb,
  },
];
