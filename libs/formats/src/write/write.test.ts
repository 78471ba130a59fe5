import { createHash } from 'node:crypto';
import { unzipSync } from 'fflate';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { readData, readTable } from '../read';
import { toCsv, toNetCdf, toNpz } from './index';

const numbers = (...values) => Float64Array.from(values);
const DOCUMENT = {
  id: 'abc',
  title: 'ρ',
  coords: {
    t: { values: numbers(0, 0.5), unit: 'fs' },
    method: { values: numbers(0, 1), labels: ['expm', 'β'] },
  },
  data: {
    c: { dims: ['t'], re: numbers(1, NaN), im: numbers(3, 4), stderr: numbers(0.1, 0.2) },
    z: { dims: ['method', 't'], re: numbers(5, 6, 7, 8) },
    rate: { dims: [], re: numbers(-0.25), unit: '1/fs' },
  },
};
const csvOf = (document) => new TextDecoder().decode(toCsv(document));

test('CSV has a block of rows for each set of dims', () => {
  expect(csvOf(DOCUMENT).split('\n')).toEqual([
    't (fs),method,c_re,c_im,c_stderr,z,rate (1/fs),run',
    '0,,1,3,0.1,,-0.25,abc',
    '0.5,,,4,0.2,,-0.25,abc',
    '0,expm,,,,5,-0.25,abc',
    '0.5,expm,,,,6,-0.25,abc',
    '0,β,,,,7,-0.25,abc',
    '0.5,β,,,,8,-0.25,abc',
    '',
  ]);
  const { heading, im } = readTable(csvOf(DOCUMENT)).columns[2];
  expect([heading.name, im[1]]).toEqual(['c', 4]);
});

test.each(['=1+1', '+a', '-a', '@a', ' =a', '\t=a', '"=a', 'a;=b', 'a\n=b', 'a",=b'])(
  '%j is no formula',
  (text) => {
    const coords = { k: { values: numbers(0), labels: [text] } };
    const csv = csvOf({
      id: null,
      title: null,
      coords,
      data: { [text]: { dims: ['k'], re: numbers(1) } },
    });
    for (const delimiter of ',;\t')
      expect(
        Papa.parse(csv, { delimiter })
          .data.flat()
          .filter((cell) => /^[\s"]*[=+@-]/.test(cell)),
      ).toEqual([]);
  },
);

test('.npz holds each array with its shape', () => {
  const files = unzipSync(toNpz(DOCUMENT));
  const array = (name) => readData(name, files[`${name}.npy`]);
  expect(array('c')).toEqual({ shape: [2], re: numbers(1, NaN), im: numbers(3, 4) });
  expect([array('z').shape, array('rate').shape, array('c_stderr').re]).toEqual([
    [2, 2],
    [],
    numbers(0.1, 0.2),
  ]);
});

test('no name leads out of the .npz, or hides another', () => {
  const scalar = DOCUMENT.data.rate;
  const files = unzipSync(
    toNpz({ ...DOCUMENT, coords: {}, data: { '../a': scalar, '.._a': scalar, _id: scalar } }),
  );
  expect(Object.keys(files)).toEqual(
    ['.._a', '.._a_2', '_id_2', '_id', '_metadata'].map((name) => `${name}.npy`),
  );
});

// xarray reads these bytes back as DOCUMENT, through both netCDF4 and SciPy. Check that again if they change.
test('NetCDF keeps its bytes', () => {
  expect(createHash('sha256').update(toNetCdf(DOCUMENT)).digest('hex')).toMatchInlineSnapshot(
    `"fcf6a0bfbb36aef8da7a12fcac35676fd800004c594dbd55344990d23895e322"`,
  );
});
