import type { Result, Warning } from '@rholab/core';

/** The warnings of many runs, once for each code. Each is given with the first run that drew it. */
export function gatherWarnings(
  runs: readonly (Pick<Result, 'diagnostics'> | null)[],
  labelOf: (index: number) => string,
): Warning[] {
  const found = new Map<string, { message: string; runs: Set<number> }>();
  runs.forEach((run, index) => {
    for (const { code, message } of run?.diagnostics.warnings ?? []) {
      if (!found.has(code)) found.set(code, { message, runs: new Set() });
      found.get(code)?.runs.add(index);
    }
  });
  return [...found].map(([code, { message, runs }]) => {
    const [first] = runs;
    const others = runs.size > 1 ? ` and ${runs.size - 1} more` : '';
    return { code, message: `${labelOf(first)}${others}: ${message}` };
  });
}
