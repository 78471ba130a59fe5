import { maxAbs } from '@rholab/numerics';
import { solved } from './problems';

export const TEMPONE = {
  g: [2.0088, 2.0061, 2.0027],
  nuclei: [{ spin: 1, A: [5.8, 5.8, 30.8] }],
  hyperfineUnit: 'G',
};

/** A problem of TEMPONE at X band, with any parameters replaced. */
export const nitroxide = (parameters = {}, method?, options?) =>
  JSON.parse(
    JSON.stringify({
      model: 'esr-cw',
      parameters: {
        ...TEMPONE,
        diffusion: 1e8,
        lorentzian: 0.2,
        mwFrequency: 9.2646,
        field: { from: 325, to: 335, points: 41 },
        ...parameters,
      },
      method,
      options,
    }),
  );

export const spectrum = (parameters?, method?, options?) =>
  solved(nitroxide(parameters, method, options));

/** The largest difference of any variable over the field, as a share of its peak. */
export const distance = (a, b, names = ['absorption', 'dispersion', 'derivative']) =>
  Math.max(
    ...names.map(
      (name) =>
        maxAbs(a.data[name].re.map((x, k) => x - b.data[name].re[k])) / maxAbs(b.data[name].re),
    ),
  );

const WRITERS = {
  C: [1, 'setInt8'],
  S: [2, 'setInt16'],
  I: [4, 'setInt32'],
  F: [4, 'setFloat32'],
  D: [8, 'setFloat64'],
};

export function binary(values, format = 'D', order = 'BIG') {
  const [size, write] = WRITERS[format];
  const view = new DataView(new ArrayBuffer(size * values.length));
  values.forEach((value, k) => view[write](size * k, value, order === 'LIT'));
  return new Uint8Array(view.buffer);
}

/** The files of a BES3T data set. */
export function bes3t(values, given) {
  const keys = {
    BSEQ: 'BIG',
    IKKF: 'REAL',
    XTYP: 'IDX',
    IRFMT: 'D',
    XPTS: values.length,
    XUNI: "'G'",
    ...given,
  };
  const lines = Object.entries(keys).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}\t${value}`,
  );
  return {
    DSC: new TextEncoder().encode(`#DESC\t1.2 * DESCRIPTOR INFORMATION\n*\n${lines.join('\n')}\n`),
    DTA: binary(values, keys.IRFMT in WRITERS ? keys.IRFMT : 'D', keys.BSEQ),
  };
}
