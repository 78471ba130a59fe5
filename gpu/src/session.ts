// One piece of work on a device. WebGPU reports faults late and goes on with zeros, so every call is
// watched, and no number is read back past a fault.
import { formatBytes } from '@rholab/core';
import { bufferLimit, GpuError } from './device';

/** The threads of a workgroup, in every kernel. */
export const GROUP = 64;

// The values of GPUBufferUsage, GPUMapMode and GPUShaderStage, which are no globals in Node.
const [MAP_READ, COPY_SOURCE, COPY_TARGET, STORAGE] = [0x1, 0x4, 0x8, 0x80];
const COMPUTE = 0x4;

/** How a kernel uses a binding. A `window` is read at an offset that each dispatch gives. */
export type Access = 'read' | 'write' | 'window';

export interface Kernels<Name extends string> {
  readonly layout: GPUBindGroupLayout;
  readonly pipelines: Record<Name, GPUComputePipeline>;
}

export class Session {
  /** The bytes of the largest buffer. */
  readonly limit: number;
  /** The most workgroups of one dispatch. */
  readonly groups: number;
  readonly counts = { dispatches: 0, uploadedBytes: 0, downloadedBytes: 0, deviceBytes: 0 };
  private readonly buffers: GPUBuffer[] = [];
  private faults: Promise<GPUError | null>[] = [];

  private constructor(private readonly device: GPUDevice) {
    this.limit = bufferLimit(device.limits);
    this.groups = device.limits.maxComputeWorkgroupsPerDimension;
  }

  /** Frees the session's buffers when `work` ends. */
  static async run<T>(device: GPUDevice, work: (session: Session) => Promise<T>): Promise<T> {
    const session = new Session(device);
    try {
      return await work(session);
    } finally {
      for (const buffer of session.buffers) buffer.destroy();
    }
  }

  /** A buffer of zeros. `what` names it in an error. */
  buffer(what: string, bytes: number): GPUBuffer {
    if (bytes > this.limit) {
      throw new GpuError(
        `The GPU has too little memory: ${what} would take ${formatBytes(bytes)}, and its largest buffer holds ${formatBytes(this.limit)}.`,
      );
    }
    const size = Math.max(32, bytes);
    const usage = STORAGE | COPY_SOURCE | COPY_TARGET;
    const buffer = this.watched(() => this.device.createBuffer({ size, usage }));
    this.buffers.push(buffer);
    this.counts.deviceBytes += size;
    return buffer;
  }

  upload(what: string, data: Uint32Array | Float32Array): GPUBuffer {
    const buffer = this.buffer(what, data.byteLength);
    this.write(buffer, data);
    return buffer;
  }

  write(buffer: GPUBuffer, data: Uint32Array | Float32Array): void {
    if (data.length === 0) return;
    this.counts.uploadedBytes += data.byteLength;
    this.watched(() =>
      this.device.queue.writeBuffer(buffer, 0, data.buffer, data.byteOffset, data.byteLength),
    );
  }

  compile<Name extends string>(
    code: string,
    names: readonly Name[],
    bindings: readonly Access[],
  ): Kernels<Name> {
    const { device } = this;
    return this.watched(() => {
      const module = device.createShaderModule({ code });
      const layout = device.createBindGroupLayout({
        entries: bindings.map((access, binding) => ({
          binding,
          visibility: COMPUTE,
          buffer: {
            type: access === 'write' ? 'storage' : 'read-only-storage',
            hasDynamicOffset: access === 'window',
          },
        })),
      });
      const shared = device.createPipelineLayout({ bindGroupLayouts: [layout] });
      const pipelines = names.map((entryPoint) => [
        entryPoint,
        device.createComputePipeline({ layout: shared, compute: { module, entryPoint } }),
      ]);
      return { layout, pipelines: Object.fromEntries(pipelines) as Kernels<Name>['pipelines'] };
    });
  }

  bind(
    layout: GPUBindGroupLayout,
    resources: readonly (GPUBuffer | GPUBufferBinding)[],
  ): GPUBindGroup {
    const entries = resources.map((each, binding) => ({
      binding,
      resource: 'buffer' in each ? each : { buffer: each },
    }));
    return this.watched(() => this.device.createBindGroup({ layout, entries }));
  }

  /** The dispatches run in order, and each sees what the earlier ones wrote. */
  submit(dispatches: readonly Dispatch[]): void {
    this.counts.dispatches += dispatches.length;
    this.encode((encoder) => {
      const pass = encoder.beginComputePass();
      for (const { pipeline, bindings, offset, groups } of dispatches) {
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, bindings, offset === undefined ? [] : [offset]);
        pass.dispatchWorkgroups(groups);
      }
      pass.end();
    });
  }

  /** The first `length` numbers of a buffer, once all submitted work is done. */
  async read(buffer: GPUBuffer, length: number): Promise<Float32Array> {
    const size = 4 * Math.max(1, length);
    const usage = MAP_READ | COPY_TARGET;
    const staging = this.watched(() => this.device.createBuffer({ size, usage }));
    try {
      this.encode((encoder) => encoder.copyBufferToBuffer(buffer, 0, staging, 0, size));
      const mapped = staging.mapAsync(MAP_READ).then(
        () => true,
        () => false,
      );
      const fault = (await Promise.all(this.faults.splice(0))).find(Boolean);
      if (fault) throw new GpuError(`The GPU failed: ${fault.message.split('\n')[0]}`);
      if (!(await mapped)) throw new GpuError('The GPU was lost in the midst of the run.');
      this.counts.downloadedBytes += size;
      return new Float32Array(staging.getMappedRange().slice(0, 4 * length));
    } finally {
      staging.destroy();
    }
  }

  private encode(record: (encoder: GPUCommandEncoder) => void): void {
    this.watched(() => {
      const encoder = this.device.createCommandEncoder();
      record(encoder);
      this.device.queue.submit([encoder.finish()]);
    });
  }

  private watched<T>(call: () => T): T {
    const { device } = this;
    const filters = ['validation', 'internal', 'out-of-memory'] as const;
    for (const filter of filters) device.pushErrorScope(filter);
    try {
      return call();
    } finally {
      // A lost device may reject these. The next read then fails too.
      this.faults.push(...filters.map(() => device.popErrorScope().catch(() => null)));
    }
  }
}

export interface Dispatch {
  readonly pipeline: GPUComputePipeline;
  readonly bindings: GPUBindGroup;
  /** Of the window, in bytes. */
  readonly offset?: number;
  readonly groups: number;
}
