// WebGPU for Node. The package is optional, and a machine may have no adapter.

const LONGEST_DOZE_MS = 2;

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
    globals: { GPUBuffer: { prototype: GPUBuffer } };
  };
  const gpu = create([]);
  dozeWhileMapping(globals.GPUBuffer.prototype);
  // gpu.js looks for these as it would in a browser.
  Object.assign(globalThis, globals);
  if (!('navigator' in globalThis)) Object.assign(globalThis, { navigator: {} });
  Object.defineProperty(navigator, 'gpu', { value: gpu, configurable: true });
  return gpu;
}

/** Dawn polls in every turn of the event loop, and so would burn a core for as long as the device works. */
function dozeWhileMapping(prototype: { mapAsync: GPUBuffer['mapAsync'] }): void {
  const { mapAsync } = prototype;
  const never = new Int32Array(new SharedArrayBuffer(4));
  prototype.mapAsync = function (...args) {
    const started = performance.now();
    const doze = (): void => {
      Atomics.wait(never, 0, 0, Math.min(LONGEST_DOZE_MS, (performance.now() - started) / 10));
      next = setImmediate(doze);
    };
    let next = setImmediate(doze);
    return mapAsync.apply(this, args).finally(() => clearImmediate(next));
  };
}
