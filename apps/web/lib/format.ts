import type { RunStatus } from '../generated/operations';

export const formatDate = (iso: string): string => `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;

export const shortId = (id: string): string => id.slice(0, 8);

export const isPending = ({ status }: { status: RunStatus }): boolean =>
  status === 'QUEUED' || status === 'RUNNING';

/** Whole numbers stay whole, and what is missing is a dash. */
export function formatNumber(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined || Number.isNaN(value)) return '–';
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e9) return String(value).replace('-', '−');
  const rounded = Number(value.toPrecision(digits));
  const text = size < 1e-3 || size >= 1e6 ? rounded.toExponential() : String(rounded);
  return text.replace('e+', 'e').replaceAll('-', '−');
}

export function formatSeconds(seconds: number | null | undefined): string {
  if (seconds === null || seconds === undefined) return '–';
  const units = [
    [86_400, 'days'],
    [3600, 'h'],
    [60, 'min'],
    [1, 's'],
  ] as const;
  const [size, unit] = units.find(([size]) => seconds >= (size > 1 ? 2 * size : 1)) ?? [1e-3, 'ms'];
  return `${formatNumber(seconds / size, 2)} ${unit}`;
}
