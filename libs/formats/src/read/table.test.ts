import fc from 'fast-check';
import { InputError, LIMITS } from '@rholab/core';
import { expect, test } from 'vitest';
import { arrayOf, asTable, readData } from './index';

const read = (content) => asTable(readData('a.csv', Buffer.from(content)));
function rowsOf(content) {
  const {
    shape: [rows, width],
    re,
    im,
  } = arrayOf(read(content));
  return Array.from({ length: rows }, (_, i) =>
    Array.from({ length: width }, (_, j) =>
      im?.[i * width + j] ? [re[i * width + j], im[i * width + j]] : re[i * width + j],
    ),
  );
}
const CLEAN = 't,value\n0,-1.5\n0.5,0.001\n1,2\n';

test.each([
  ['clean', CLEAN],
  ['a byte-order mark and CRLF', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`],
  ['CR alone', CLEAN.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
  ['UTF-16 the other way, unmarked', Buffer.from(CLEAN, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(CLEAN.replace('t,', 't (µs),'), 'latin1')],
  ['semicolons and decimal commas', 'sep=;\nt;value\n0;-1,5\n0,5;1,0E-03\n1;2\n;\n'],
  ['quoted decimal commas', '"t","value"\n"0","-1,5"\n"0,5", "0,001"\n1,2'],
  ['tabs and decimal commas', 't\tvalue\n0\t-1,5\n0,5\t0,001\n1\t2'],
  ['spaces and decimal commas', 't value\n0 -1,5\n0,5 0,001\n1 2'],
  ['Fortran', '   t (fs)   value\n  0.0D+00  -1.5D+00\n  .5   1.0D-3\n +1.  2.d0\n'],
  ['a title and empty rows', `Pulse no. 3, measured twice\n,\n\n${CLEAN}\n,\n`],
  ['settings above the header', `2024 run\nTemperature,77\n${CLEAN}`],
  ['a row of units', CLEAN.replace('\n', '\nfs,a.u.\n')],
  ['comments', '% made by hand\n# t value\n0 −1.5 # first\n// gap\n0.5 1e−3\n1 2\n# end'],
  ['trailing separators', CLEAN.replaceAll('\n', ',\n')],
  ['the index of pandas', ',t,value\n0,0,-1.5\n1,0.5,0.001\n2,1,2'],
  ['a fenced block', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
  ['full-width brackets', CLEAN.replace('t,', 't（fs）,')],
  ['a comment in capitals', `#NOTE! by hand\n${CLEAN}`],
  ['Markdown', '| t | value |\n|---|---|\n| 0 | -1.5 |\n| 0.5 | 0.001 |\n| 1 | 2 |'],
])('%s', (_, content) => {
  expect(rowsOf(content)).toEqual([
    [0, -1.5],
    [0.5, 0.001],
    [1, 2],
  ]);
  expect(read(content).columns.map(({ heading }) => heading.name)).toEqual(['t', 'value']);
});

test.each([
  [
    'numpy.savetxt',
    ' (1.0e+00+0.0e+00j)  (0.0e+00-2.0e+00j)\n (5.0e-01+2.0e+00j)  (-1.0e+00+-0.0e+00j)',
  ],
  ['a printed array', '[[ 1. +0.j  0. -2.j]\n [ 0.5+2.j -1. +0.j]]'],
  ['writematrix', '1+0i,0-2i\n0.5+2i,-1+0i'],
  [
    "MATLAB's display",
    'H =\n\n   1.0000 + 0.0000i   0.0000 - 2.0000i\n   0.5000 + 2.0000i  -1.0000 + 0.0000i',
  ],
  ['a MATLAB literal', '[1 -2i;\n 0.5+2i -1];'],
  ['Fortran', ' (1.0,0.0) (0.0,-2.0D0)\n (0.5,2.0) ( -1.0, 0.0)'],
  ['Julia', '1.0 + 0.0im\t0.0 - 2.0im\n0.5 + 2.0im\t-1.0 + 0.0im'],
  ['Mathematica', '1,-2*I\n5.*^-1 + 2*I,-1'],
  ['pandas', ',0,1\n0,(1+0j),-2j\n1,(0.5+2j),(-1+0j)'],
  ['labelled rows', ',g,e\ng,1,-2i\ne,0.5+2i,-1'],
  ['two columns for each', 'a_re,a_im,b_re,b_im\n1,0,0,-2\n0.5,2,-1,0'],
])('complex entries of %s', (_, content) => {
  expect(rowsOf(content)).toEqual([
    [1, [0, -2]],
    [[0.5, 2], -1],
  ]);
});

test.each([
  ['0,1\n1,2,3\n2,3', /line 2.*3 cells, but others have 2/],
  ['0,1.5\n1\n2,3', /line 2.*1 cell, but others have 2/],
  ['0\n1,2\n2,3\n3,4.5', /line 1.*1 cell/],
  ['0,1\n1,\n2,3', /line 2.*Column 2 has no value/],
  ['0,1\n1,nan\n2,3', /line 2.*no value/],
  ['0,1\n1,1e999', /line 2, column 3.*not a finite number/],
  ['#DIV/0!,1\n1,2\n2,3', /line 1.*"#DIV\/0!" is not/],
  ['t;y\n0;1\n#WERT!;2\n2;3', /line 3.*"#WERT!" is not/],
  ['0\t1\n1\t#REF!\n2\t3', /line 2.*"#REF!" is not/],
  ['O.5,1\n1,2\n2,3', /line 1.*"O.5" is not/],
  ['0,x\n1,2\n2,3', /line 1.*"x" is not/],
  ['t,y\n0,x\n1,2\n2,3', /line 2.*"x" is not/],
  ['0,1\n1,2\nTotal,3', /line 3.*"Total" is not/],
  ['1.0e+03 *\n\n1.5 2.5\n3.5 4.5', /line 1.*"\*" is not/],
  ['0\t1,234\n1\t2,500', /line 1.*decimal mark, or may group thousands/],
  ['0;1.234\n1;2,5', /line 2.*has a comma.*line 1 has a point/],
  ['0;1\n1;1.234,5', /line 2.*thousands separators/s],
  ['t,value\n', /no table of numbers/],
  ['', /no table of numbers/],
  ['PK\x03\x04', /spreadsheet/],
])('%j is refused with its row and cause', (content, pattern) => {
  expect(describeFault(() => rowsOf(content))).toMatch(pattern);
});

function describeFault(task) {
  try {
    task();
  } catch (error) {
    if (error instanceof InputError) return error.describe();
    throw error;
  }
}

test('a dash in a row of units leaves the unit of the heading', () => {
  expect(read('t (ns),y\n-,-\n0,1\n1,2').columns[0].heading.unit).toBe('ns');
});

test('commas in only some rows of whole numbers are decimal marks', () => {
  expect(rowsOf('0\n0,5\n1\n1,5')).toEqual([[0], [0.5], [1], [1.5]]);
});

test('any matrix comes back bit for bit, in any dialect', () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
  const matrix = fc
    .integer({ min: 2, max: 5 })
    .chain((n) => fc.array(fc.array(number, { minLength: n, maxLength: n }), { minLength: 1 }));
  const dialect = fc.constantFrom(
    [',', '.'],
    [', ', '.'],
    [';', ','],
    [';', '.'],
    ['\t', ','],
    ['\t', '.'],
    ['  ', '.'],
  );
  fc.assert(
    fc.property(matrix, dialect, (rows, [separator, mark]) => {
      const text = rows.map((row) => row.map((x) => String(x).replace('.', mark)).join(separator));
      expect(rowsOf(text.join('\n'))).toEqual(rows);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('any text is read or refused, and nothing else', () => {
  const text = fc
    .array(fc.constantFrom(...'01.,;\t "\n\n-+ei()[]#|x'))
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(fc.array(text), (lines) => {
      const fault = describeFault(() =>
        expect(rowsOf(lines.join('\n')).flat(2).every(Number.isFinite)).toBe(true),
      );
      expect(fault ?? 'hint:').toContain('hint:');
    }),
    { seed: 1, numRuns: 1500 },
  );
});

test.each([
  ['bytes', () => Buffer.alloc(LIMITS.fileBytes + 1), /larger than the limit/],
  ['lines', () => '\n'.repeat(LIMITS.fileLines + 1), /more than \d+ lines/],
  ['a line', () => '1'.repeat(LIMITS.lineLength + 1), /line is longer/],
  ['entries', () => `${'0,'.repeat(2999)}0\n`.repeat(3000), /9000000 entries/],
])('the limit on %s holds', (_, make, pattern) => {
  expect(describeFault(() => read(make()))).toMatch(pattern);
});
