import { readBes3t, readTable } from '@rholab/formats/read';
import { maxAbs, Random } from '@rholab/numerics';
import { figureOf, toSvg } from '@rholab/plot';
import { columnsOf } from '@rholab/studies';
import { describe, expect, test } from 'vitest';
import { sandbox } from './support/cli';
import { bes3t, binary, nitroxide, spectrum } from './support/esr';
import { solved } from './support/problems';
import { studied } from './support/studies';

const read = (files) => columnsOf(readBes3t('a.DTA', files));
const AXIS = { XMIN: 3300, XWID: 20 };

describe('BES3T', () => {
  test.each(
    [...'CSIFD'].flatMap((format) => [
      [format, 'BIG'],
      [format, 'LIT'],
    ]),
  )('reads %s in %s', (IRFMT, BSEQ) => {
    expect(
      read(bes3t([1, -100, 7], { ...AXIS, IRFMT, BSEQ, MWFQ: '9.4e+09', B0MA: 0.0001 })),
    ).toMatchObject([
      {
        name: 'B',
        unit: 'mT',
        values: [330, 331, 332],
        conditions: { mwFrequency: 9.4, modulation: 0.1 },
      },
      { name: 'derivative', values: [1, -100, 7] },
    ]);
  });

  test('reads a complex set over two times, with an uneven axis', () => {
    const keys = {
      IKKF: 'CPLX',
      XPTS: 2,
      YPTS: 2,
      XMIN: 0,
      XWID: 4,
      XUNI: "'ns'",
      YTYP: 'IGD',
      YUNI: "'us'",
    };
    expect(read({ ...bes3t([1, 2, 3, 4, 5, 6, 7, 8], keys), YGF: binary([0.5, 2]) })).toMatchObject(
      [
        { name: 't1', values: [500, 500, 2000, 2000] },
        { name: 't2', values: [0, 4, 0, 4] },
        { name: 'signal', values: [1, 3, 5, 7], im: [2, 4, 6, 8] },
      ],
    );
  });

  const good = bes3t([1, 2, 3], AXIS);
  test.each([
    [{ ...good, DTA: good.DTA.subarray(0, 20) }, /truncated: it has 20 bytes/],
    [{ DTA: good.DTA }, /"a.DSC" is missing/],
    [{ DSC: good.DSC }, /"a.DTA" is missing/],
    [bes3t([1], { XTYP: 'IGD' }), /"a.XGF" is missing/],
    [bes3t([1], { ...AXIS, IRFMT: 'A' }), /IRFMT is "A"/],
    [bes3t([1], { ...AXIS, XPTS: 1e12 }), /limit/],
    [bes3t([1], { XMIN: 1 }), /XWID is missing/],
    [bes3t([NaN], AXIS), /not finite/],
  ])('refusal %#', (files, message) => {
    expect(() => read(files)).toThrow(message);
  });

  test('a damaged descriptor is read or refused', () => {
    const random = new Random(1, 0);
    for (let k = 0; k < 300; k++) {
      const DSC = good.DSC.map((byte) => (random.uniform() < 0.02 ? 256 * random.uniform() : byte));
      try {
        expect(read({ ...good, DSC })[1].values).toEqual([1, 2, 3]);
      } catch (error) {
        expect(error.name).toBe('InputError');
      }
    }
  });
});

describe('two columns', () => {
  const truth = spectrum({ diffusion: 2e8 });
  const rows = (scale, name = 'derivative') =>
    Array.from(truth.coords.B.values, (B, k) => `${B * scale}\t${50 * truth.data[name].re[k]}`);
  test.each([
    ['mT', rows(1)],
    ['gauss, descending', rows(10).reverse()],
    ['an absorption', rows(1, 'absorption')],
    [
      'the field last',
      ['y\tField [G]', ...rows(10).map((row) => row.split('\t').reverse().join('\t'))],
    ],
    ['tesla', ['B (T)\tsignal', ...rows(1e-3)]],
    [
      'numbered rows',
      ['index\tField [G]\tIntensity', ...rows(10).map((row, k) => `${k + 1}\t${row}`)],
    ],
  ])('%s', async (_, lines) => {
    const data = columnsOf(readTable(lines.join('\n')));
    const fit = await studied('fit', nitroxide(), {
      data,
      vary: ['parameters.diffusion:log'],
      amplitude: true,
    });
    expect(fit.data.diffusion.re[0] / 2e8).toBeCloseTo(1, 4);
  });
});

describe('rholab fit', () => {
  const { json, write } = sandbox();
  const save = (stem, files) =>
    Object.entries(files).forEach(([part, bytes]) => write(`${stem}.${part}`, bytes));

  test('recovers two components from a noisy Bruker file, starting a factor of 3 off', async () => {
    const sample = (slow, fast, weight) => ({
      gaussian: 0.1,
      components: [
        { weight: 1, diffusion: slow },
        { weight, diffusion: fast },
      ],
    });
    const { re } = spectrum({
      ...sample(2e7, 3e8, 0.2),
      modulation: 0.1,
      field: { from: 325.02, to: 335.02, points: 256 },
    }).data.derivative;
    const random = new Random(1, 0);
    const noisy = re.map((x) => 1e4 * (x + 0.01 * maxAbs(re) * random.normal()) + 30);
    save('sample', bes3t(noisy, { XMIN: 3250, XWID: 100, MWFQ: 9.2646e9, B0MA: 1e-4 }));
    const problem = write(
      'start.json',
      JSON.stringify(nitroxide({ ...sample(6e7, 1e8 * 9, 0.4), mwFrequency: undefined })),
    );
    const vary = ['0.diffusion:log', '1.diffusion:log', '1.weight:log'].flatMap((path) => [
      '--vary',
      `parameters.components.${path}`,
    ]);
    const fit = await json([
      'fit',
      problem,
      '--data',
      'sample.DSC',
      ...vary,
      '--amplitude',
      '--baseline',
      '--shift',
      '--no-archive',
    ]);
    const found = Object.values(fit.data).filter(({ dims }) => dims.length === 0);
    for (const truth of [2e7, 3e8, 0.2, 1e4])
      expect(
        found.some(
          ({ re, stderr }) => stderr?.[0] < 0.05 * truth && Math.abs(re[0] - truth) < 3 * stderr[0],
        ),
        `${truth}`,
      ).toBe(true);
  }, 120_000);

  test('fits one 2D set for each mixing time together', async () => {
    const grid = { to: 40, points: 9 };
    const problem = (rate) => ({
      model: 'eldor-2d',
      parameters: {
        g: 2,
        nuclei: [{ spin: 1, A: 40 }],
        field: 340,
        T2e: 2e-7,
        heisenberg: { rate },
        mixingTimes: [50, 400],
        t1: grid,
        t2: grid,
      },
    });
    const result = solved(problem(2e6));
    const { re, im } = result.data.signal;
    const keys = {
      IKKF: 'CPLX',
      XPTS: 9,
      YPTS: 9,
      XMIN: 0,
      XWID: 40,
      YMIN: 0,
      YWID: 40,
      XUNI: 'ns',
      YUNI: 'ns',
    };
    const data = [50, 400].map((mixingTime, k) => {
      save(
        `set${k}`,
        bes3t(
          [...re.subarray(81 * k, 81 * k + 81)].flatMap((x, j) => [x, im[81 * k + j]]),
          keys,
        ),
      );
      return { file: `set${k}.DTA`, at: { mixingTime } };
    });
    const study = {
      study: 'fit',
      problem: write('eldor.json', JSON.stringify(problem(5e5))),
      settings: { data, vary: ['parameters.heisenberg.rate:log'] },
    };
    const fit = await json(['run', write('study.json', JSON.stringify(study)), '--no-archive']);
    expect(fit.data.rate.re[0] / 2e6).toBeCloseTo(1, 5);
    expect(toSvg(figureOf(result)).match(/data-contours="\|signal\|"><path/g)).toHaveLength(2);
  }, 120_000);
});
