// Events become stages, over each of which the generator is constant in the frame of the RF phase.
import { evaluateGrid, InputError, quote, suggest } from '@rholab/core';
import type { Coord, Expression, Path, Scope } from '@rholab/core';
import { productOf, Tape } from '@rholab/numerics';
import { locate, scopeOf } from '../field';
import type { Parameters, Rf, SequenceEvent } from '../parameters';
import type { Nucleus } from '../system';
import { readBrukerShape } from './bruker';
import { readPulseq } from './pulseq';
import { markShaped } from './shaped';

export interface Stage {
  /** A pulse is the RF term alone, for a `duration` of 1 that takes no time. */
  readonly kind: 'evolve' | 'pulse' | 'select';
  /** For an acquisition, the dwell. */
  readonly duration: number;
  /** 0 unless it is an acquisition. */
  readonly samples: number;
  readonly gradient: readonly number[];
  readonly isotope: number;
  /** In rad/s. */
  readonly nutation: number;
  /** The frame's phase is phase + sweep·t, in radians. */
  readonly phase: number;
  readonly sweep: number;
  readonly orders?: readonly number[];
  /** For a slice of a shaped pulse: the angle of the whole, and the time to its centre if that is here. */
  readonly shaped?: { readonly angle: number; readonly centre: number | null };
}

export interface Scans {
  readonly scanCoords: Record<string, Coord>;
  /** The stages of each scan point, row-major. */
  readonly scans: readonly (readonly Stage[])[];
  /** In each scan. */
  readonly samples: number;
}

export const spanOf = ({ duration, samples }: Stage): number => duration * Math.max(1, samples);
export const clockOf = (stage: Stage): number => (stage.kind === 'evolve' ? spanOf(stage) : 0);
export const hasGradient = ({ gradient }: Stage): boolean => gradient.some(Boolean);

const DEGREE = Math.PI / 180;
const TURN = 2 * Math.PI;
const MOST_STAGES = 1_000_000;
const MOST_SAMPLES = 4_000_000;
const RESERVED = ['sample', 'probe', 'signal', 'time', 'mxy', 'mz', 'shift', 'spectrum', 'image'];

type Bindings = ReadonlyMap<string, number>;

class SequenceReader {
  private scope!: Scope;
  private spent = 0;
  private readonly rest: Stage;

  constructor(
    private readonly parameters: Parameters,
    private readonly isotopes: readonly Nucleus[],
  ) {
    const gradient = (parameters.sample?.size ?? []).map(() => 0);
    const still = { samples: 0, isotope: 0, nutation: 0, phase: 0, sweep: 0 };
    this.rest = { kind: 'evolve', duration: 0, gradient, ...still };
  }

  scan(bindings: Bindings): Stage[] {
    this.scope = scopeOf(this.parameters);
    const stages = this.list(this.parameters.sequence, ['parameters', 'sequence'], bindings);
    return stages.length > 0 ? stages : [this.rest];
  }

  spend(stages: number, path: Path): void {
    if ((this.spent += stages) <= MOST_STAGES) return;
    throw new InputError(`All scans together have more than ${MOST_STAGES} events and slices.`, {
      path,
      hint: 'Use fewer scan points, repeats or steps.',
    });
  }

  private list(events: readonly SequenceEvent[], path: Path, bindings: Bindings): Stage[] {
    return events.flatMap((event, k) => this.event(event, [...path, k], bindings));
  }

  private event(event: SequenceEvent, path: Path, bindings: Bindings): Stage[] {
    this.spend(1, path);
    const real = (value: Expression | undefined, ...key: Path): number =>
      this.scope.real(value ?? 0, [...path, ...key], bindings);
    const whole = (value: Expression, key: string, least: number): number => {
      const count = real(value, key);
      if (Number.isInteger(count) && count >= least) return count;
      const hint = `Give a whole number${least >= 0 ? `, at least ${least}` : ''}.`;
      throw new InputError(`Found ${count}.`, { path: [...path, key], hint });
    };
    if ('repeat' in event) {
      const count = whole(event.repeat, 'repeat', 0);
      this.spend(count, path);
      return Array.from({ length: count }).flatMap((_, pass) => {
        const inner = event.index ? new Map([...bindings, [event.index, pass]]) : bindings;
        return this.list(event.events, [...path, 'events'], inner);
      });
    }
    const name = 'duration' in event ? event.rf?.isotope : event.isotope;
    const isotope = this.isotope(name, [
      ...path,
      ...('duration' in event ? ['rf'] : []),
      'isotope',
    ]);
    const rest = { ...this.rest, isotope };
    if ('pulseq' in event) {
      const { gamma } = this.isotopes[isotope];
      const scanner = { gamma, field: this.parameters.field, axes: rest.gradient.length };
      const stages = within([...path, 'pulseq'], () => readPulseq(event.pulseq, scanner, rest));
      this.spend(stages.length, path);
      return stages;
    }
    if ('select' in event) {
      const orders = event.select.map((order) => whole(order, 'select', -Infinity));
      return [{ ...rest, kind: 'select', orders }];
    }
    if ('pulse' in event) {
      const [nutation, phase] = [real(event.pulse, 'pulse'), real(event.phase, 'phase')];
      return [
        { ...rest, kind: 'pulse', duration: 1, nutation: nutation * DEGREE, phase: phase * DEGREE },
      ];
    }
    const gradient = event.gradient?.map((g, axis) => real(g, 'gradient', axis)) ?? rest.gradient;
    if (gradient.length !== rest.gradient.length) {
      throw new InputError(`Found ${gradient.length} entries for ${rest.gradient.length} axes.`, {
        path: [...path, 'gradient'],
        hint: 'Give one for each entry of sample.size.',
      });
    }
    const [key, length] =
      'acquire' in event ? ['dwell', event.dwell] : ['duration', event.duration];
    const duration = real(length, key);
    if (duration < 0 || (duration === 0 && key === 'dwell'))
      throw new InputError(`The ${key} is ${duration}.`, {
        path: [...path, key],
        hint: 'Give a positive time, in seconds.',
      });
    const stage = { ...rest, gradient, duration };
    if ('acquire' in event) {
      const samples = whole(event.acquire, 'acquire', 1);
      const sweep = this.sweep(isotope, real(event.offset, 'offset'));
      return [{ ...stage, samples, phase: real(event.phase, 'phase') * DEGREE, sweep }];
    }
    if (duration === 0) return [stage];
    if (!event.rf) return [stage];
    const steps = event.rf.steps === undefined ? undefined : whole(event.rf.steps, 'rf', 1);
    return this.slices(stage, event.rf, steps, [...path, 'rf'], bindings);
  }

  private slices(
    stage: Stage,
    rf: Rf,
    given: number | undefined,
    path: Path,
    bindings: Bindings,
  ): Stage[] {
    const text = rf.shape;
    const shape =
      text === undefined ? null : within([...path, 'shape'], () => readBrukerShape(text));
    const lists = [rf.amplitude, rf.phase, rf.offset, shape?.amplitude].filter(Array.isArray);
    const steps = given ?? lists[0]?.length ?? 1;
    if (lists.some(({ length }) => length !== steps))
      throw new InputError(`A list or shape does not have ${steps} entries.`, {
        path,
        hint: 'Give each one entry a step.',
      });
    this.spend(steps, path);
    const duration = stage.duration / steps;
    const [amplitude, phase, offset] = (['amplitude', 'phase', 'offset'] as const).map((key) => {
      const [source, place] = [rf[key] ?? 0, [...path, key]];
      if (Array.isArray(source))
        return source.map((value, k) => this.scope.real(value, [...place, k], bindings));
      const { re, im } = this.scope.scalar(source, place, bindings);
      const tape = new Tape([re, im]);
      return Array.from({ length: steps }, (_, k) => {
        const [value, imaginary] = tape.evaluate((k + 0.5) * duration);
        if (Number.isFinite(value) && imaginary === 0) return value;
        throw new InputError(`This is no finite real number at t = ${(k + 0.5) * duration}.`, {
          path: place,
          hint: 't runs from the start of the event.',
        });
      });
    });
    let turned = 0;
    return markShaped(
      amplitude.map((hertz, k) => {
        const sweep = this.sweep(stage.isotope, offset[k]);
        const start = (phase[k] + (shape?.phase[k] ?? 0)) * DEGREE + turned;
        turned += sweep * duration;
        const nutation = TURN * hertz * (shape?.amplitude[k] ?? 1);
        return { ...stage, duration, nutation, phase: start, sweep };
      }),
    );
  }

  private sweep(isotope: number, offset: number): number {
    return -Math.sign(this.isotopes[isotope].gamma) * TURN * offset;
  }

  private isotope(name: string | undefined, path: Path): number {
    const names = this.isotopes.map((isotope) => isotope.name);
    if (name === undefined || names.includes(name)) return name ? names.indexOf(name) : 0;
    const hint = suggest(name, names, 'isotopes of the sample');
    throw new InputError(`No spin is of the isotope ${quote(name)}.`, { path, hint });
  }
}

function within<T>(path: Path, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? error.at({ path }) : error;
  }
}

export function readScans(parameters: Parameters, isotopes: readonly Nucleus[]): Scans {
  const names = Object.keys(parameters.scan).sort();
  const scope = scopeOf(parameters);
  const grids = names.map((name) => {
    const path = ['parameters', 'scan', name];
    const taken = [...RESERVED, 'i', 'pi', 't', ...(parameters.image ? 'xyz' : [])];
    if (taken.includes(name) || Object.hasOwn(parameters.constants, name))
      throw new InputError(`The name ${quote(name)} is taken.`, {
        path,
        inKey: true,
        hint: 'Choose another.',
      });
    return evaluateGrid(scope, parameters.scan[name], path);
  });
  const reader = new SequenceReader(parameters, isotopes);
  const count = productOf(grids.map(({ length }) => length));
  reader.spend(count, ['parameters', 'scan']);
  const values = new Float64Array(names.length);
  const scans = Array.from({ length: count }, (_, index) => {
    locate(grids, index, values);
    return reader.scan(new Map(names.map((name, k) => [name, values[k]])));
  });
  const counts = scans.map((stages) => stages.reduce((sum, { samples }) => sum + samples, 0));
  const path = ['parameters', 'sequence'];
  if (counts.some((samples) => samples !== counts[0]))
    throw new InputError('The scans take different numbers of samples.', {
      path,
      hint: 'Make them equal.',
    });
  if (count * counts[0] > MOST_SAMPLES)
    throw new InputError(`All scans together take more than ${MOST_SAMPLES} samples.`, {
      path,
      hint: 'Take fewer.',
    });
  const scanCoords = Object.fromEntries(names.map((name, k) => [name, { values: grids[k] }]));
  return { scanCoords, scans, samples: counts[0] };
}
