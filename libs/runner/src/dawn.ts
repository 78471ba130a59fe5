// WebGPU for Node. The package is optional, and a machine may have no adapter.

/** If the collector took Dawn's object, the process would abort. */
let dawn: Promise<GPU | null> | undefined;

/** Null if the package `webgpu` is missing or does not load. */
export function nodeGpu(): Promise<GPU | null> {
  return (dawn ??= load().catch(() => null));
}

async function load(): Promise<GPU> {
  // A name in a variable keeps the type checker and the bundler from needing the package.
  const name = 'webgpu';
  const { create, globals } = (await import(name)) as {
    create: (flags: string[]) => GPU;
    globals: object;
  };
  const gpu = create([]);
  // gpu.js looks for these as it would in a browser.
  Object.assign(globalThis, globals);
  if (!('navigator' in globalThis)) Object.assign(globalThis, { navigator: {} });
  Object.defineProperty(navigator, 'gpu', { value: gpu, configurable: true });
  return gpu;
}
