// The tables of a Pulseq file, versions 1.4 and 1.5. Layton et al., Magn. Reson. Med. 77, 1544 (2017).
import { InputError, quote } from '@rholab/core';
import { faultAt, linesOf, numbersOf } from './lines';
import type { Line } from './lines';

const COLUMNS: Record<string, readonly [v14: string, v15?: string]> = {
  BLOCKS: ['id duration rf gx gy gz adc extension'],
  RF: [
    'id amplitude magnitude phaseShape time delay offset phase',
    'id amplitude magnitude phaseShape time centre delay offsetPpm phasePpm offset phase',
  ],
  GRADIENTS: ['id amplitude shape time delay', 'id amplitude first last shape time delay'],
  TRAP: ['id amplitude rise flat fall delay'],
  ADC: [
    'id count dwell delay offset phase',
    'id count dwell delay offsetPpm phasePpm offset phase phaseShape',
  ],
};
const UNSIGNED = ['duration', 'delay', 'rise', 'flat', 'fall', 'count', 'dwell'];
const MOST_SHAPE_POINTS = 5_000_000;

export interface Row {
  readonly line: Line;
  readonly values: Readonly<Record<string, number>>;
}

export class PulseqFile {
  private readonly sections = new Map<string, Line[]>();
  private readonly tables = new Map<string, Map<number, Row>>();
  private readonly shapes = new Map<number, number[]>();
  private readonly isNewer: boolean;

  constructor(text: string) {
    let section: Line[] = [];
    for (const line of linesOf(text)) {
      const name = /^\[(\w+)\]$/.exec(line.text)?.[1];
      if (name) this.sections.set(name, (section = []));
      else if (line.text && !line.text.startsWith('#')) section.push(line);
    }
    const version = ['major', 'minor'].map((key) => this.setting('VERSION', key)).join('.');
    if (version !== '1.4' && version !== '1.5')
      throw new InputError(`This is Pulseq ${version}.`, {
        hint: 'Write it as version 1.4 or 1.5.',
      });
    this.isNewer = version === '1.5';
    const unread = this.sections
      .get('EXTENSIONS')
      ?.find((line) => /^extension\s+(ROTATIONS|RF_SHIMS)/.test(line.text));
    if (unread)
      throw faultAt(unread, 'this extension is not supported.', 'Write the sequence without it.');
    this.readShapes();
  }

  /** A positive number that a section names. */
  setting(section: string, key: string): number {
    const line = this.sections.get(section)?.find(({ text }) => text.split(/\s/)[0] === key);
    if (!line)
      throw new InputError(`The sequence has no ${key} under [${section}].`, {
        hint: 'Give a whole Pulseq file, as { file: NAME }.',
      });
    const [value] = numbersOf(line, 1, line.text.split(/\s+/).slice(1));
    if (value > 0) return value;
    throw faultAt(line, `${key} is ${value}.`, 'It must be positive.');
  }

  table(name: string): Map<number, Row> {
    const known = this.tables.get(name);
    if (known) return known;
    const columns = (COLUMNS[name].at(this.isNewer ? -1 : 0) as string).split(' ');
    const table = new Map<number, Row>();
    for (const line of this.sections.get(name) ?? []) {
      // The last word of a pulse in version 1.5 is a letter for its use.
      const words = line.text.split(/\s+/).slice(0, name === 'RF' && this.isNewer ? -1 : undefined);
      const numbers = numbersOf(line, columns.length, words);
      const values = Object.fromEntries(columns.map((column, k) => [column, numbers[k]]));
      const negative = UNSIGNED.find((column) => values[column] < 0);
      if (negative) throw faultAt(line, `the ${negative} is negative.`, 'Write the file again.');
      if (table.has(values.id))
        throw faultAt(line, `the id ${values.id} is used twice.`, 'Write the file again.');
      table.set(values.id, { line, values });
    }
    this.tables.set(name, table);
    return table;
  }

  row(name: string, id: number, user: Line): Row {
    const row = this.table(name).get(id);
    if (row) return row;
    throw faultAt(user, `[${name}] has no entry ${id}.`, 'The file may be cut short.');
  }

  shape(id: number, user: Line, length?: number): number[] {
    const shape = this.shapes.get(id);
    if (shape && shape.length === (length ?? shape.length)) return shape;
    throw faultAt(user, `[SHAPES] has no entry ${id} that fits.`, 'The file may be cut short.');
  }

  private readShapes(): void {
    const lines = this.sections.get('SHAPES') ?? [];
    const headed = (line: Line, key: string): number => {
      const [word, ...rest] = line.text.split(/\s+/);
      if (word === key) return numbersOf(line, 1, rest)[0];
      throw faultAt(line, `found ${quote(word)}.`, `Here stands ${key}.`);
    };
    for (let at = 0, total = 0; at < lines.length;) {
      const head = lines[at];
      const [id, count] = [headed(head, 'shape_id'), headed(lines[at + 1] ?? head, 'num_samples')];
      if (!(count >= 1) || (total += count) > MOST_SHAPE_POINTS)
        throw faultAt(
          head,
          `a shape cannot have ${count} samples.`,
          `All together may have ${MOST_SHAPE_POINTS}.`,
        );
      const packed: number[] = [];
      for (at += 2; at < lines.length && !lines[at].text.startsWith('shape_id'); at++)
        packed.push(numbersOf(lines[at], 1)[0]);
      const shape = packed.length === count ? packed : expand(packed, count);
      if (shape.length !== count)
        throw faultAt(
          head,
          `the shape does not have its ${count} samples.`,
          'The file may be cut short.',
        );
      this.shapes.set(id, shape);
    }
  }
}

/** A packed shape holds differences. After two equal ones comes the count of further repeats. */
function expand(packed: readonly number[], count: number): number[] {
  const shape: number[] = [];
  for (let at = 0, sum = 0; at < packed.length;) {
    const isRun = packed[at] === packed[at + 1];
    const repeats = isRun ? packed[at + 2] + 2 : 1;
    for (let k = 0; k < repeats && shape.length <= count; k++) shape.push((sum += packed[at]));
    at += isRun ? 3 : 1;
  }
  return shape;
}
