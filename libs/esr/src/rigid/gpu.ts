// The powder sum with its lines found in f64, as offsets from the carrier, and added up by gpu.js.
import type { Accelerator, Context } from '@rholab/core';
import { fallbackWarning, LINE_NUMBERS, LINES_AT_ONCE, sumLines } from '@rholab/gpu';
import type { Lines } from '@rholab/gpu';
import type { ResolventValues } from '@rholab/numerics';
import { binsOf, NEGLIGIBLE, piecesOf, populationsOf } from './powder';
import type { Population, Powder } from './powder';

/** `twin` differs from the sums by about their rounding error. */
export function powderSumOnGpu(
  powder: Powder,
  gpu: Accelerator,
  context: Context,
): ResolventValues & { orientations: number; twin: ResolventValues } {
  const { value, fallback, orientations } = gpu.offload(() => async () => {
    const tally = { orientations: 0 };
    function* groups(): Iterable<Lines> {
      tally.orientations = 0;
      for (const population of populationsOf(powder, tally))
        yield* (powder.sweep ? sweptLines : binnedLines)(powder, population);
    }
    return { ...(await sumLines(powder.points.length / 2, groups)), ...tally };
  });
  if (fallback) context.warn(fallbackWarning(fallback));
  return { ...value[0], twin: value[1], orientations };
}

function* binnedLines(powder: Powder, population: Population): Iterable<Lines> {
  const x = Array.from(powder.points).filter((_, k) => k % 2 === 1);
  yield {
    x,
    points: [...x.keys()],
    damping: powder.points[0],
    numbers: binsOf(powder, population).flatMap(([offset, weight]) => [
      ...[offset, 1, weight, 0, population.width],
    ]),
  };
}

function* sweptLines(powder: Powder, population: Population): Iterable<Lines> {
  const { knots, spacing, members, damping, linesAt } = piecesOf(powder, population);
  const { origin } = powder.sweep!;
  const gathered = members.map((): number[] => []);
  const take = (piece: number): Lines => ({
    points: members[piece].map((k) => k / 2),
    x: members[piece].map((k) => powder.points[k + 1] - knots[piece]),
    damping,
    numbers: gathered[piece].splice(0),
  });
  for (const [n, share] of population.orientations) {
    const lines = linesAt(n);
    for (const [piece, numbers] of gathered.entries()) {
      const [low, high] = [lines[piece], lines[piece + 1]];
      for (let at = 0; at < low.length && members[piece].length > 0; at += 2) {
        if (low[at + 1] + high[at + 1] < NEGLIGIBLE) continue;
        const [rate, growth] = [0, 1].map((k) => (high[at + k] - low[at + k]) / spacing);
        numbers.push(low[at] + origin, rate, share * low[at + 1], share * growth, population.width);
        if (numbers.length === LINE_NUMBERS * LINES_AT_ONCE) yield take(piece);
      }
    }
  }
  for (const piece of gathered.keys()) yield take(piece);
}
