import type { Interval, Primitive, Resolution } from './primitives';
import { keyOf, VARIABLE } from './signal';
import type { Real } from './signal';

interface Slot extends Interval {
  readonly primitive: Primitive | null;
  readonly a: Slot;
  readonly b: Slot;
  value: number;
  /** How much this slot may vary unseen. */
  slack: number;
}

/** Several signals compiled to one list of operations, each shared piece computed once. */
export class Tape {
  private readonly variable = leaf(0);
  /** Each operation comes after its arguments. */
  private readonly operations: (Slot & { primitive: Primitive })[] = [];
  private readonly outputs: Slot[];

  constructor(signals: readonly Real[]) {
    const slots = new Map<string, Slot>([[VARIABLE.key, this.variable]]);
    // An explicit stack, since a long sum is a deep graph.
    for (const pending = [...signals]; pending.length > 0;) {
      const signal = pending[pending.length - 1];
      if (typeof signal === 'number') slots.set(keyOf(signal), leaf(signal));
      else if (signal.primitive && !slots.has(signal.key)) {
        const [a, b] = [slots.get(keyOf(signal.a)), slots.get(keyOf(signal.b))];
        if (!a || !b) {
          pending.push(a ? signal.b : signal.a);
          continue;
        }
        const slot = { ...leaf(0), primitive: signal.primitive, a, b };
        slots.set(signal.key, slot);
        this.operations.push(slot);
      }
      pending.pop();
    }
    this.outputs = signals.map((signal) => slots.get(keyOf(signal)) as Slot);
  }

  /** Writes each signal's value at x to `out`. */
  evaluate(x: number, out: Float64Array = new Float64Array(this.outputs.length)): Float64Array {
    this.variable.value = x;
    for (const slot of this.operations)
      slot.value = slot.primitive.value(slot.a.value, slot.b.value);
    for (let k = 0; k < this.outputs.length; k++) out[k] = this.outputs[k].value;
    return out;
  }

  /** Bounds on each signal between `low` and `high`, valid until the next call. */
  enclose(low: number, high: number): readonly Interval[] {
    this.variable.low = low;
    this.variable.high = high;
    for (const slot of this.operations)
      [slot.low, slot.high] = slot.primitive.range(slot.a, slot.b);
    return this.outputs;
  }

  /**
   * Judges the step from `low` to `high`, given how much each signal may vary without effect. Every
   * operation that matters must be resolved on its own scale, so that a weak, narrow pulse cannot
   * hide inside the range of a strong carrier.
   */
  judge(low: number, high: number, slack: (signal: number) => number): Resolution | 'constant' {
    this.enclose(low, high);
    for (const slot of this.operations) slot.slack = Infinity;
    this.outputs.forEach((slot, k) => (slot.slack = slack(k)));
    if (this.outputs.every(isStill)) return 'constant';
    let verdict: Resolution = 'resolved';
    for (let k = this.operations.length - 1; k >= 0; k--) {
      const slot = this.operations[k];
      if (isStill(slot)) continue;
      const { primitive, a, b } = slot;
      const resolution = primitive.resolution?.(a, b);
      if (resolution === 'edge') return resolution;
      if (resolution === 'coarse') verdict = resolution;
      const [slopeA, slopeB] = primitive.slopes?.(a, b) ?? [Infinity, Infinity];
      a.slack = Math.min(a.slack, slot.slack / slopeA || 0);
      b.slack = Math.min(b.slack, slot.slack / slopeB || 0);
    }
    return verdict;
  }
}

function isStill({ low, high, slack }: Slot): boolean {
  return slack === Infinity || low === high || high - low <= slack;
}

function leaf(value: number): Slot {
  const none = null as unknown as Slot;
  return { primitive: null, a: none, b: none, value, low: value, high: value, slack: 0 };
}
