// Bruker's shape files: JCAMP-DX, with one line of amplitude (in percent) and phase (in degrees) a point.
import { InputError } from '@rholab/core';
import { faultAt, linesOf, numbersOf } from './lines';

export function readBrukerShape(text: string): { amplitude: number[]; phase: number[] } {
  const lines = linesOf(text)
    .map((line) => ({ ...line, text: line.text.replace(/\$\$.*/, '').trim() }))
    .filter((line) => line.text);
  const start = lines.findIndex((line) => /^##XYPOINTS\s*=/i.test(line.text));
  const end = lines.findIndex((line, k) => k > start && line.text.startsWith('##'));
  if (start < 0 || end <= start + 1) {
    throw new InputError('There are no points between ##XYPOINTS= and ##END=.', {
      hint: 'Give a whole Bruker shape file, as { file: NAME }.',
    });
  }
  const points = lines.slice(start + 1, end).map((line) => numbersOf(line, 2));
  const count = lines.find((line) => /^##NPOINTS\s*=/i.test(line.text));
  if (count && Number(count.text.split('=')[1]) !== points.length)
    throw faultAt(count, `the file holds ${points.length} points instead.`, 'Export it again.');
  return {
    amplitude: points.map(([percent]) => percent / 100),
    phase: points.map(([, degrees]) => degrees),
  };
}
