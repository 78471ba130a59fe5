// Everything that is printed passes through here, so that no text of a user's can steer the terminal.
import { toJson } from '@rholab/formats';
import { printable, toTerminal } from '@rholab/plot';
import type { Figure } from '@rholab/plot';

export const print = (text: string): void => void process.stdout.write(`${printable(text)}\n`);
export const printJson = (value: unknown): void => void process.stdout.write(toJson(value));

/** Prints to standard error. */
export const inform = (text: string): void => void process.stderr.write(`${printable(text)}\n`);

export function printFigure(figure: Figure): void {
  if (figure.panels.length === 0) return;
  const { columns = 80, isTTY } = process.stdout as Partial<NodeJS.WriteStream>;
  process.stdout.write(
    `\n${toTerminal(figure, { columns, colour: !!isTTY && process.stdout.hasColors() })}\n\n`,
  );
}

/** Aligns cells in columns. */
export function table(rows: readonly (readonly string[])[], indent = ''): string {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, k) => (widths[k] = Math.max(widths[k] ?? 0, cell.length)));
  return rows
    .map((row) =>
      (
        indent + row.map((cell, k) => cell.replaceAll('\n', ' ').padEnd(widths[k])).join('  ')
      ).trimEnd(),
    )
    .join('\n');
}

export function formatSeconds(seconds: number): string {
  const units: [string, number][] = [
    ['d', 86_400],
    ['h', 3600],
    ['min', 60],
  ];
  const [unit, size] =
    units.find(([, length]) => seconds >= 1.5 * length) ?? (seconds < 1 ? ['ms', 1e-3] : ['s', 1]);
  return `${Number((seconds / size).toPrecision(2))} ${unit}`;
}

export function formatNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e7)
    ? rounded.toExponential()
    : String(rounded);
}
