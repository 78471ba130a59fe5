// Takes a state through the output times on the device, beside a twin that rounds every number the
// other way and truncates less. Their distance measures the run's error, whatever its cause.
import type { Functional } from '@rholab/numerics';
import { DeviceMap } from '../operator/device-map';
import type { Program } from '../operator/program';
import { F32_EPSILON } from '../precision';
import type { Session } from '../session';
import type { Lane, Stepper } from './scheme';

export interface Course {
  readonly program: Program;
  readonly channels: number;
  /** The first block. The others start at zero. */
  readonly initial: Float64Array;
  readonly norm: number;
  readonly start: number;
  readonly times: ArrayLike<number>;
  readonly probes: readonly Functional[];
  /** Whether the first block is wanted at an output. It always is at the last. */
  wants(index: number): boolean;
  onTime?(time: number): void;
}

export interface Marched {
  /** By output. Both end early if the run was given up. */
  readonly values: Float64Array[];
  readonly states: Map<number, Float32Array>;
  /** The largest distance of the twins. */
  distance: number;
  /** Where the twins parted by more than was allowed, or the state blew up. */
  failure: { readonly cause: 'error' | 'growth'; readonly time: number } | null;
  steps: number;
  longestStep: number;
  products: number;
}

/** A state that outgrows its start by this factor has blown up. */
const GROWTH_LIMIT = 1000;
/** The twins are compared after this many products, and at every stop. */
const COMPARE_EVERY = 48;

export async function march(
  session: Session,
  course: Course,
  create: (map: DeviceMap) => Stepper,
  allowedError: (steps: number) => number,
): Promise<Marched> {
  const { times, initial, norm } = course;
  const map = new DeviceMap(session, course.program, course.channels, course.probes);
  const stepper = create(map);
  const [main, twin] = [false, true].map((twin): Lane => ({ twin, state: map.vector(initial) }));
  const out: Marched = {
    ...{ values: [], states: new Map(), distance: 0, failure: null },
    ...{ steps: 0, longestStep: 0, products: 0 },
  };
  let compared = 0;
  const compare = (time: number, steps: number): Promise<void> => {
    compared = map.products;
    // No finer step would take away what the products have rounded.
    const allowed = allowedError(steps) + (F32_EPSILON * map.products) / 4;
    return map.compare(main.state, twin.state, (distance, size) => {
      out.distance = Math.max(out.distance, distance);
      const parted = !(distance <= allowed * Math.max(norm, size));
      if (parted || !(size <= GROWTH_LIMIT * norm))
        out.failure ??= { cause: parted ? 'error' : 'growth', time };
      course.onTime?.(time);
    });
  };
  const wanted = (index: number): boolean => index === times.length - 1 || course.wants(index);
  for (let [time, index] = [course.start, 0]; index < times.length && !out.failure; index++) {
    let stop = index;
    while (stepper.passesOutputs && times[stop] > time && !wanted(stop)) stop++;
    for (const step of stepper.steps(time, times[stop])) {
      const passed = [];
      for (; index < stop && times[index] <= step.end; index++) {
        const at = index;
        const record = (values: Float64Array): void => void (out.values[at] = values);
        passed.push({ offset: times[at] - step.start, record });
      }
      await stepper.take(main, step, passed);
      await stepper.take(twin, step, []);
      out.steps++;
      out.longestStep = Math.max(out.longestStep, step.end - step.start);
      if (map.products >= compared + COMPARE_EVERY) await compare(step.end, out.steps);
      if (out.failure) break;
    }
    [time, index] = [times[stop], stop];
    if (map.products > compared) await compare(time, out.steps);
    await map.probe(main.state, (values) => (out.values[stop] = Float64Array.from(values)));
    if (wanted(stop)) out.states.set(stop, await map.download(main.state));
  }
  await map.drain();
  return { ...out, products: map.products };
}
