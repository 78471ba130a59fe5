// Follows batches of trajectories on the device, and reduces their rows there.
import { BLOCKS } from '@rholab/core';
import type { DeviceSampler, Moments } from '@rholab/core';
import { GROUP, Session } from '../session';
import type { Access } from '../session';
import type { KetProblem, KetStepper } from './problem';
import { randomShader } from './random';
import { ensembleShader, PROGRESS_UNITS, SUMMARY_NUMBERS, WALKER_BYTES } from './shader';
import { tablesOf } from './tables';

/** From this dimension on, a workgroup shares a trajectory. */
const TEAM_FROM = 256;
const MOST_BATCH = 16384;
/** The bytes of a batch's kets, and the multiply-adds of one step of all of it. */
const BATCH_BYTES = 1 << 28;
const BATCH_WORK = 1 << 30;
/** A dispatch aims at this length, far below any watchdog's patience. */
const DISPATCH_MS = 100;
const MOST_FUEL = 1 << 16;
/** The columns that the threads of a reduction cover at once. */
const MOST_COLUMNS = 1 << 16;

const BINDINGS: Access[] = ['read', 'read', 'read', 'write', 'write', 'write', 'write', 'write'];

export interface KetEnsemble {
  readonly problem: KetProblem;
  readonly stepper: KetStepper;
  readonly seed: number;
  /** The numbers in a row, and the most rows. */
  readonly width: number;
  readonly count: number;
}

export function ketSampler({ problem, stepper, seed, width, count }: KetEnsemble): DeviceSampler {
  const { table, entries, constants, work } = tablesOf(problem, stepper);
  const { dimension } = problem.layout;
  const team = dimension >= TEAM_FROM ? GROUP : 1;
  const ketBytes = 8 * stepper.vectors * dimension;
  return (device, use) =>
    Session.run(device, async (session) => {
      const fitting = Math.min(BATCH_BYTES, session.limit) / Math.max(ketBytes, 4 * width);
      const size = Math.max(1, Math.floor(Math.min(count, MOST_BATCH, fitting, BATCH_WORK / work)));
      const summaryLength = SUMMARY_NUMBERS * width;
      const buffers = {
        batch: session.buffer('the batch', 16),
        table: session.upload('the times and the drive', table),
        entries: session.upload('the operators', entries),
        kets: session.buffer("a trajectory's kets", size * ketBytes),
        walkers: session.buffer('the trajectories', size * WALKER_BYTES),
        rows: session.buffer("a trajectory's outputs", size * 4 * width),
        summaries: session.buffer('the means', 4 * Math.min(BLOCKS, size) * summaryLength),
        progress: session.buffer('the progress', 4),
      };
      const shared = ensembleShader({ ...constants, WIDTH: width, BATCH: size, TEAM: team });
      const code = shared + randomShader(seed) + stepper.shader;
      const { layout, pipelines } = session.compile(code, ['follow', 'reduce'], BINDINGS);
      const bindings = session.bind(layout, Object.values(buffers));
      const firstRows: Float32Array[] = [];
      let [fuel, fuelled] = [1, 0];

      const draw = async (
        moments: Moments,
        most: number,
        onShare: (drawn: number) => void,
      ): Promise<void> => {
        const [first, count] = [moments.count, Math.min(most, size)];
        const dispatch = (name: keyof typeof pipelines, threads: number, words: number[]): void => {
          session.write(buffers.batch, Uint32Array.of(first, count, ...words));
          const groups = Math.ceil(threads / GROUP);
          session.submit([{ pipeline: pipelines[name], bindings, groups }]);
        };
        // The clock sets only where dispatches end. A batch's last ones are quick, and prove nothing.
        let opening = Math.max(1, Math.floor(fuel * Math.min(1, fuelled / count)));
        for (let [done, fresh, steps] = [0, 1, opening]; done < count; fresh = 0) {
          const started = performance.now();
          session.write(buffers.progress, Uint32Array.of(0));
          dispatch('follow', count * team, [steps, fresh]);
          done =
            new Uint32Array((await session.read(buffers.progress, 1)).buffer)[0] / PROGRESS_UNITS;
          const room = Math.min(2, DISPATCH_MS / (performance.now() - started));
          steps = Math.max(1, Math.min(MOST_FUEL, Math.floor(steps * room)));
          if (fresh) opening = steps;
          onShare(done);
        }
        [fuel, fuelled] = [opening, count];
        const columns = 2 * Math.ceil(Math.min(width, MOST_COLUMNS) / 2);
        dispatch('reduce', columns * BLOCKS, [columns, 0]);
        const blocks = Math.min(BLOCKS, count);
        const summaries = await session.read(buffers.summaries, blocks * summaryLength);
        for (let block = 0; block < blocks; block++) {
          const [row, mean, squares, least, most] = Array.from(
            { length: SUMMARY_NUMBERS },
            (_, k) => summaries.subarray(block * summaryLength + k * width).subarray(0, width),
          );
          if (first === 0) firstRows.push(row);
          const samples = Math.ceil((count - block) / BLOCKS);
          moments.merge((first + block) % BLOCKS, { count: samples, mean, squares, least, most });
        }
      };
      await use(draw);
      return { firstRows, statistics: { ...session.counts, batch: size, team } };
    });
}
