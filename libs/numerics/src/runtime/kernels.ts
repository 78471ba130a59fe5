import { kernelBytes } from '../generated/kernel-bytes';

/** The kernels that may be split over threads. Each takes a range `from`, `to` first. */
export const RANGE_KERNELS = [
  'combine',
  'dots',
  'mapBlocks',
  'mixAxis',
  'mixRows',
  'multiplyPanels',
  'multiplySplit',
  'packPanels',
  'reflectRows',
  'runRows',
  'transpose',
] as const;

export type RangeKernel = (typeof RANGE_KERNELS)[number];

type DiagramKernel =
  | 'addFreeDiagram'
  | 'addFreeMap'
  | 'addFullDiagram'
  | 'freeSides'
  | 'multiplyStacks'
  | 'sumPairings'
  | 'sumStacks';

/** The exports of kernels/index.ts, where their arguments are documented. */
export type Kernels = Record<
  | RangeKernel
  | DiagramKernel
  | 'carryWeights'
  | 'cycleCarry'
  | 'cycleProducts'
  | 'cycleRead'
  | 'modulatedSteps'
  | 'smallExponential'
  | 'sumLevels'
  | 'diagonalizeBidiagonal'
  | 'hierarchyStage'
  | 'ketDiffusion'
  | 'reflectColumns'
  | 'rotate',
  (...args: number[]) => void
> &
  Record<
    | 'commute'
    | 'ketBlend'
    | 'ketDiagonalDot'
    | 'ketDot'
    | 'ketJumps'
    | 'ketProduct'
    | 'ketSeries'
    | 'ketSum',
    (...args: number[]) => number
  >;

let compiled: WebAssembly.Module | undefined;

export function kernelModule(): WebAssembly.Module {
  compiled ??= new WebAssembly.Module(new Uint8Array(kernelBytes()));
  return compiled;
}

/** The imports of kernels/host.ts. */
export type KernelHost = Record<'log' | 'pow' | 'uniform', (x: number, y: number) => number>;

function absent(): never {
  throw new Error('A kernel that is split over threads has called its host.');
}

export function instantiateKernels(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  host: KernelHost = { log: absent, pow: absent, uniform: absent },
): Kernels {
  return new WebAssembly.Instance(module, { env: { memory }, host }).exports as Kernels;
}
