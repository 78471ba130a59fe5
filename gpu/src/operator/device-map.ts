// Queues products and measurements on vectors that stay on the device.
import type { Functional } from '@rholab/numerics';
import { otherNeighbour } from '../precision';
import { GROUP } from '../session';
import type { Access, Dispatch, Kernels, Session } from '../session';
import { Words } from '../words';
import type { Program } from './program';
import { CALL_WORDS, DISTANCE_GROUPS, operatorShader } from './shader';

/** y ← α·A·x + β·x + γ·y + ofBase·base, and then sum ← a weighted sum of itself, x, y and A·x. */
export interface Update {
  readonly x: GPUBuffer;
  readonly y: GPUBuffer;
  readonly alpha: number;
  readonly beta?: number;
  readonly gamma?: number;
  readonly base?: readonly [ofBase: number, GPUBuffer];
  readonly sum?: { into: GPUBuffer; ofSum: number; ofX?: number; ofY?: number; ofImage?: number };
  /** Of A's channels. */
  readonly weights: Float64Array;
  /** Whether every number is to be rounded the other way. */
  readonly twin: boolean;
}

const NAMES = ['stage', 'apply', 'probe', 'distance'] as const;
type Name = (typeof NAMES)[number];
const BINDINGS: Access[] = ['window', 'read', 'read', 'write', 'read', 'read', 'write', 'write'];

/** The multiply-adds of one dispatch and of one submission, so that no watchdog ends the work. */
const MOST_WORK = 1 << 28;
const MOST_CALLS = 1024;
/** The measured numbers that may wait on the device. */
const MOST_READINGS = 1 << 16;
/** The words between two calls are a multiple of this, which every device accepts as an offset. */
const ALIGNMENT = 64;

export class DeviceMap {
  readonly size: number;
  products = 0;
  private readonly kernels: Kernels<Name>;
  private readonly buffers: Record<
    'calls' | 'table' | 'links' | 'planes' | 'probes' | 'readings' | 'nothing',
    GPUBuffer
  >;
  private readonly stride: number;
  private readonly calls: Uint32Array;
  private readonly numbers: Float32Array;
  private readonly bindings = new Map<string, GPUBindGroup>();
  private readonly ids = new Map<GPUBuffer, number>();
  private queued: Dispatch[] = [];
  private work = 0;
  private submitted = false;
  private readings = 0;
  private readers: ((readings: Float32Array) => void)[] = [];

  constructor(
    private readonly session: Session,
    private readonly program: Program,
    channels: number,
    private readonly probes: readonly Functional[],
  ) {
    this.size = program.blocks * program.dimension * program.dimension;
    this.stride = ALIGNMENT * Math.ceil((CALL_WORDS + channels) / ALIGNMENT);
    this.calls = new Uint32Array(MOST_CALLS * this.stride);
    this.numbers = new Float32Array(this.calls.buffer);
    this.buffers = {
      calls: session.buffer("the drive's coefficients", this.calls.byteLength),
      table: session.upload('the operators', program.table),
      links: session.upload("the hierarchy's links", program.links),
      planes: session.buffer('the partial products', 4 * program.planes * this.size),
      probes: session.upload('the observables', tableOf(probes)),
      readings: session.buffer('the readings', 8 * (MOST_READINGS + probes.length)),
      nothing: session.buffer('nothing', 0),
    };
    this.kernels = session.compile(operatorShader(program), NAMES, BINDINGS);
  }

  /** A vector of zeros, but for its first entries. */
  vector(first: ArrayLike<number> = []): GPUBuffer {
    const buffer = this.session.buffer('the state', 4 * this.size);
    this.session.write(buffer, Float32Array.from(first));
    return buffer;
  }

  /** Resolves at once, unless the host has run too far ahead of the device. */
  async apply(update: Update): Promise<void> {
    const { x, y, alpha, beta = 0, gamma = 0, sum, weights, twin } = update;
    const { program, buffers, size } = this;
    const [ofBase, base] = update.base ?? [0, x];
    const bindings = this.bind(buffers.links, x, base, y, sum?.into ?? buffers.nothing);
    const { ofSum = 0, ofX = 0, ofY = 0, ofImage = 0 } = sum ?? {};
    const exact = [alpha, beta, gamma, ofBase, ofSum, ofX, ofY, ofImage, ...weights];
    const numbers = twin ? exact.map(otherNeighbour) : exact;
    const most = GROUP * Math.min(this.session.groups, Math.ceil(MOST_WORK / program.cost / GROUP));
    for (const name of ['stage', 'apply'] as const) {
      const length = name === 'stage' ? program.planes * size : size;
      for (let first = 0; first < length; first += most) {
        const count = Math.min(most, length - first);
        const words = [first, first + count, Number(twin), Number(!!sum)];
        this.work += count * program.cost;
        this.queue(name, bindings, Math.ceil(count / GROUP), words, numbers);
      }
    }
    this.products++;
    if (this.submitted) await this.drain();
  }

  /** `read` gets the probes' values at the next `drain`. */
  async probe(x: GPUBuffer, read: (values: Float32Array) => void): Promise<void> {
    const { length } = this.probes;
    const bindings = this.measuring(x, x);
    for (let first = 0; first < length; first += this.session.groups) {
      const groups = Math.min(length - first, this.session.groups);
      this.queue('probe', bindings, groups, [first, this.readings]);
    }
    await this.expect(length, read);
  }

  /** `read` gets ‖a − b‖ and ‖a‖ of the first blocks, at the next `drain`. */
  async compare(
    a: GPUBuffer,
    b: GPUBuffer,
    read: (distance: number, norm: number) => void,
  ): Promise<void> {
    this.queue('distance', this.measuring(a, b), DISTANCE_GROUPS, [0, this.readings]);
    await this.expect(2 * DISTANCE_GROUPS, (parts) => {
      const sums = [0, 0];
      parts.forEach((part, k) => (sums[k % 2] += part));
      read(Math.sqrt(sums[0]), Math.sqrt(sums[1]));
    });
  }

  /** The first block of a vector. */
  download(x: GPUBuffer): Promise<Float32Array> {
    this.submit();
    return this.session.read(x, this.size / this.program.blocks);
  }

  /** Waits for all that is queued, and hands out the measurements in their order. */
  async drain(): Promise<void> {
    this.submit();
    const readings = await this.session.read(this.buffers.readings, this.readings);
    [this.readings, this.submitted] = [0, false];
    for (const read of this.readers.splice(0)) read(readings);
  }

  private async expect(length: number, read: (values: Float32Array) => void): Promise<void> {
    const first = this.readings;
    this.readings += length;
    this.readers.push((readings) => read(readings.subarray(first, first + length)));
    if (this.readings >= MOST_READINGS) await this.drain();
  }

  private queue(
    name: Name,
    bindings: GPUBindGroup,
    groups: number,
    words: readonly number[],
    numbers: readonly number[] = [],
  ): void {
    const at = this.queued.length * this.stride;
    this.calls.set(words, at);
    this.numbers.set(numbers, at + 4);
    this.queued.push({ pipeline: this.kernels.pipelines[name], bindings, groups, offset: 4 * at });
    if (this.queued.length === MOST_CALLS || this.work >= MOST_WORK) this.submit();
  }

  private submit(): void {
    const { session, queued } = this;
    if (queued.length === 0) return;
    session.write(this.buffers.calls, this.calls.subarray(0, queued.length * this.stride));
    session.submit(queued);
    [this.queued, this.work, this.submitted] = [[], 0, true];
  }

  private measuring(x: GPUBuffer, other: GPUBuffer): GPUBindGroup {
    const { probes, readings, nothing } = this.buffers;
    return this.bind(probes, x, other, readings, nothing);
  }

  private bind(links: GPUBuffer, ...vectors: GPUBuffer[]): GPUBindGroup {
    const { ids, buffers } = this;
    for (const vector of vectors) if (!ids.has(vector)) ids.set(vector, ids.size);
    const key = vectors.map((vector) => ids.get(vector)).join();
    let bindings = this.bindings.get(key);
    if (!bindings) {
      const call = { buffer: buffers.calls, size: 4 * this.stride };
      const resources = [call, buffers.table, links, buffers.planes, ...vectors];
      this.bindings.set(key, (bindings = this.session.bind(this.kernels.layout, resources)));
    }
    return bindings;
  }
}

function tableOf(probes: readonly Functional[]): Uint32Array {
  const table = new Words();
  const starts = [probes.length + 1];
  for (const { indices } of probes) starts.push(starts[starts.length - 1] + 2 * indices.length);
  table.integers(starts);
  for (const { indices, weights } of probes) {
    indices.forEach((index, k) => {
      table.integers([index]);
      table.numbers([weights[k]]);
    });
  }
  return table.array;
}
