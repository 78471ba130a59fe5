/** The device is missing, lost, too small or at fault. The CPU may still solve the problem. */
export class GpuError extends Error {
  override readonly name = 'GpuError';
}

/** What WebGPU tells of an adapter. */
export interface Adapter {
  readonly name: string;
  /** True if it computes on the processor. */
  readonly software: boolean;
  /** The longest array that a kernel can address. */
  readonly bufferBytes: number;
}

export const NO_ADAPTER = 'No GPU adapter was found; `rholab devices` tells more.';

const REQUEST: GPURequestAdapterOptions = { powerPreference: 'high-performance' };
const devices = new WeakMap<GPU, Promise<GPUDevice>>();

function nameOf({ vendor, architecture, device, description }: GPUAdapterInfo): string {
  const model = [vendor, device || architecture].filter(Boolean).join(' ') || 'unnamed GPU';
  return description ? `${model} (${description})` : model;
}

export const bufferLimit = (limits: GPUSupportedLimits): number =>
  Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize);

/** The adapter that runs would take, or null. */
export async function describeAdapter(gpu: GPU | null | undefined): Promise<Adapter | null> {
  const adapter = await gpu?.requestAdapter(REQUEST).catch(() => null);
  if (!adapter) return null;
  const { info, limits } = adapter;
  return { name: nameOf(info), software: info.isFallbackAdapter, bufferBytes: bufferLimit(limits) };
}

/** One device serves all runs, until it is lost. */
export function openDevice(gpu: GPU): Promise<GPUDevice> {
  let device = devices.get(gpu);
  if (!device) {
    devices.set(gpu, (device = requestDevice(gpu)));
    const forget = (): void => void devices.delete(gpu);
    device.then(({ lost }) => lost).then(forget, forget);
  }
  return device;
}

async function requestDevice(gpu: GPU): Promise<GPUDevice> {
  try {
    const adapter = await gpu.requestAdapter(REQUEST);
    if (!adapter) throw new Error('its adapter is gone');
    const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
    return await adapter.requestDevice({
      requiredLimits: { maxStorageBufferBindingSize, maxBufferSize },
    });
  } catch (error) {
    throw new GpuError(`The GPU cannot be opened: ${(error as Error).message}`);
  }
}
