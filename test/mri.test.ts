// spatial-nmr against closed forms, its methods against each other, and its files.
import { gzipSync } from 'node:zlib';
import { findModel, toProblem } from '@rholab/core';
import { inlineFiles } from '@rholab/formats/read';
import { REGISTRY } from '@rholab/registry';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { forAll } from './support/matrices';
import { expectClose, solved, warningsOf } from './support/problems';

const [PROTON, CARBON] = [2.6752218744e8, 6.728284e7];
const problem = (parameters, method?, options?) =>
  JSON.parse(
    JSON.stringify({
      model: 'spatial-nmr',
      parameters: { field: 3, ...parameters },
      method,
      options,
    }),
  );
const run = (parameters, method?, options?) => solved(problem(parameters, method, options));
const distance = (a, b) => {
  const [x, y] = [a.data.signal, b.data.signal];
  return Math.max(...x.re.map((re, k) => Math.hypot(re - y.re[k], x.im[k] - y.im[k])));
};
const ONE = [{ spins: [{}] }];
const FID = [{ pulse: 90 }, { acquire: 8, dwell: 0.001 }];
const READ = { acquire: 1, dwell: 1e-6 };

describe.each(['mri-polyadic', 'mri-voxel', 'mri-pathways'])('%s', (method) => {
  test('a deuteron splits a carbon into a 1:1:1 triplet', () => {
    const species = [{ spins: [{ isotope: '13C' }, { isotope: '2H' }], couplings: [[0, 1, 32]] }];
    expectClose(
      run({ species, sequence: FID }, method).data.signal.im,
      (k) => (1 + 2 * Math.cos(0.064 * Math.PI * k)) / 3,
      1e-9,
    );
  });

  test('a spin 3/2 recovers from inversion', () => {
    const species = [{ spins: [{ isotope: '23Na', t1: 0.05 }] }];
    const sequence = [{ pulse: 180 }, { duration: 'tau' }, { pulse: 90 }, READ];
    const { data } = run({ species, sequence, scan: { tau: [0, 0.02, 0.04] } }, method);
    expectClose(data.signal.im, (k) => 1 - 2 * Math.exp(-0.4 * k), 1e-9);
    expect(data.time.dims).toEqual(['tau', 'sample']);
  });

  test('singlet order of equivalent spins is silent, and initial takes operators', () => {
    const spins = [{ name: 'a' }, { name: 'b' }];
    const initial = '0.4*sz(a) - (sx(a)*sx(b) + sy(a)*sy(b) + 4*jz(a)*jz(b))';
    const { data } = run(
      { species: [{ spins, initial, couplings: [[0, 1, 9]] }], sequence: FID },
      method,
    );
    expectClose(data.signal.im, () => 0.4, 1e-9);
  });
});

test('unlike spins cross-relax at the rates of Solomon', () => {
  const spins = [
    { polarization: 0, position: [0, 0, 0] },
    { isotope: '13C', position: [0, 0, 1.1] },
  ];
  const sequence = [{ duration: 0.1 }, { pulse: 90, isotope: '13C' }, { ...READ, isotope: '13C' }];
  const j = (gamma) => 2e-10 / (1 + (3 * gamma * 2e-10) ** 2);
  const b2 = ((1e-7 * 1.054571817e-34 * PROTON * CARBON) / 1.1e-10 ** 3) ** 2 / 10;
  const [zero, two] = [j(PROTON - CARBON), 6 * j(PROTON + CARBON)];
  const [h, c, sigma] = [zero + 3 * j(PROTON) + two, zero + 3 * j(CARBON) + two, two - zero].map(
    (x) => b2 * x,
  );
  const root = Math.hypot((h - c) / 2, sigma);
  const gain = (sigma / root) * Math.exp(-0.05 * (h + c)) * Math.sinh(0.1 * root);
  expectClose(
    run({ species: [{ spins, correlationTime: 2e-10 }], sequence }).data.signal.im,
    [1 + gain],
    1e-9,
  );
});

test('a molecule falls into the pieces of its coupling graph', () => {
  const spins = Array.from({ length: 20 }, (_, k) => ({ shift: k / 10 }));
  const couplings = Array.from({ length: 10 }, (_, k) => [2 * k, 2 * k + 1, 7]);
  expect(run({ species: [{ spins, couplings }], sequence: FID }).diagnostics.states).toBe(151);
});

test('a cut basis owns up to its error', () => {
  const spins = [{ shift: 0 }, { shift: 0.3 }, { shift: 0.5 }];
  const species = [
    {
      spins,
      couplings: [
        [0, 1, 30],
        [1, 2, 40],
      ],
    },
  ];
  const sequence = [{ pulse: 90 }, { acquire: 8, dwell: 0.005 }];
  const exact = run({ species, sequence });
  for (const options of [{ maxOrder: 2 }, { basis: 'connected' }]) {
    const cut = run({ species, sequence }, 'mri-polyadic', options);
    expect(distance(cut, exact)).toBeGreaterThan(1e-6);
    expect(distance(cut, exact)).toBeLessThan(cut.diagnostics.errorEstimate);
  }
});

describe('transport', () => {
  const echo = (g) => ({
    sample: { size: [0.004], velocity: [0.002] },
    species: [{ spins: [{}], diffusion: 2e-9, concentration: '20/sqrt(pi)*exp(-(x/2e-4)^2)' }],
    sequence: [
      { pulse: 90 },
      { duration: 0.002, gradient: [g] },
      { duration: 0.02 },
      { pulse: 180, phase: 90 },
      { duration: 0.002, gradient: [g] },
      READ,
    ],
  });

  test.each([['auto'], ['mri-polyadic'], ['mri-polyadic', { integrator: 'arnoldi' }]])(
    '%s gives the attenuation and the flow phase',
    (method, options?) => {
      const { data, diagnostics } = run(echo(0.1), method, options);
      const k = PROTON * 0.1 * 0.002;
      const [size, phase] = [Math.exp(-k * k * 2e-9 * (0.022 - 0.002 / 3)), k * 0.002 * 0.022];
      const error = Math.hypot(
        data.signal.re[0] - size * Math.sin(phase),
        data.signal.im[0] - size * Math.cos(phase),
      );
      expect(error).toBeLessThan(diagnostics.errorEstimate);
      expect(diagnostics.errorEstimate).toBeLessThan(2e-3);
    },
  );

  test('coupled spins under a gradient agree with their pathways', () => {
    const spins = [{ shift: 0 }, { shift: 0.2 }, { shift: 0.5, t2: 0.1 }];
    const couplings = [
      [0, 1, 30],
      [1, 2, 40],
      [0, 2, 15],
    ];
    const parameters = {
      sample: { size: [6e-4] },
      species: [{ spins, couplings, diffusion: 2e-9, concentration: 'exp(-(x/6e-5)^2)' }],
      sequence: [
        { pulse: 90 },
        { duration: 0.01, gradient: [0.01] },
        { pulse: 60 },
        { duration: 0.01, gradient: [0.01] },
        READ,
      ],
    };
    const grid = run(parameters, 'mri-polyadic', {
      points: [32],
      stencil: 'fourier',
      checkGrid: false,
    });
    expect(distance(grid, run(parameters, 'mri-pathways'))).toBeLessThan(1e-6);
  });

  test('a coarse grid names the count that it needs', () => {
    const { warnings } = run(echo(0.1), 'mri-polyadic', { points: [40] }).diagnostics;
    expect(warnings.find(({ code }) => code === 'coarse-grid').message).toContain(
      'at least 69 points',
    );
  });

  test('a phantom at a periodic edge draws a warning, and pathways refuse it', () => {
    const filled = { ...echo(0.02), species: [{ spins: [{}], diffusion: 2e-9 }] };
    expect(warningsOf(run(filled))).toContain('periodic-edge');
    expect(() => run(filled, 'mri-pathways')).toThrow('reaches one');
    expect(() => run(filled, 'mri-voxel')).toThrow('diffuses or flows');
  });

  test('walkers match the grid with walls, reactions, maps and RF', () => {
    const parameters = {
      sample: { size: [4e-5], boundary: 'reflecting' },
      species: [
        { name: 'a', spins: [{ t2: '0.05*(1 + x/4e-5)' }], diffusion: '2e-9*(1 + x/3e-5)' },
        { name: 'b', spins: [{ shift: 0.1 }], diffusion: 3e-10, concentration: 0 },
      ],
      reactions: [
        { from: 'a', to: 'b', rate: 60 },
        { from: 'b', to: 'a', rate: 20 },
      ],
      sequence: [
        { duration: 0.001, gradient: [0.1], rf: { amplitude: 250 } },
        { acquire: 4, dwell: 0.006, gradient: [0.03] },
      ],
    };
    const walkers = run(parameters, 'mri-monte-carlo', { trajectories: 2000 });
    expect(distance(walkers, run(parameters))).toBeLessThan(4 * walkers.diagnostics.largestStderr);
  });
});

describe('views', () => {
  test.each(['1H', '15N'])('a line of %s absorbs at its shift', (isotope) => {
    const species = [{ spins: [{ isotope, shift: 3, t2: 0.05 }] }];
    const sequence = [{ pulse: 90 }, { acquire: 1024, dwell: 0.001 }];
    const { coords, data } = run({ species, sequence, carrier: { [isotope]: 1 }, spectrum: {} });
    const peak = Math.max(...data.spectrum.re);
    expect(coords.shift.values[data.spectrum.re.indexOf(peak)]).toBeCloseTo(3, 1);
    expect(peak).toBeCloseTo(0.05, 3);
  });

  test('an image gives back the phantom', () => {
    const g = (2 * Math.PI) / (PROTON * 0.1 * 1e-5);
    const { coords, data } = run({
      sample: { size: [0.1] },
      species: [{ spins: [{}], concentration: 'exp(-((x - 0.01)/0.008)^2)' }],
      sequence: [
        { pulse: 90 },
        { duration: 16e-5, gradient: [g] },
        { pulse: 180 },
        { acquire: 32, dwell: 1e-5, gradient: [g] },
      ],
      image: {},
    });
    expectClose(data.image.re, (k) => Math.exp(-(((coords.x.values[k] - 10) / 8) ** 2)), 1e-6);
  });
});

describe('files', () => {
  const SEQ = `[VERSION]\nmajor 1\nminor 4\nrevision 1
[DEFINITIONS]\nBlockDurationRaster 1e-05\nGradientRasterTime 1e-05\nRadiofrequencyRasterTime 1e-06
[BLOCKS]\n1 10 1 0 0 0 0 0\n2 60 0 1 0 0 1 0
[RF]\n1 2500 1 2 0 0 300 0.5
[TRAP]\n1 20000 100 400 100 0
[ADC]\n1 4 100000 100 0 0
[SHAPES]\nshape_id 1\nnum_samples 100\n1\n0\n0\n97\n\nshape_id 2\nnum_samples 100\n0\n0\n98\n`;
  const SHAPE =
    '##TITLE= test\n##NPOINTS= 2\n##XYPOINTS= (XY..XY)\n1.0E02, 0.0\n50, 90 $$ half\n##END=\n';
  const slab = {
    sample: { size: [0.05] },
    species: [{ spins: [{ shift: 1 }], concentration: 'exp(-((x - 0.005)/0.004)^2)' }],
  };

  test('a Pulseq file gives the events that it stands for', () => {
    const g = (2 * Math.PI * 20000) / PROTON;
    const sequence = [
      { duration: 1e-4, rf: { amplitude: 2500, offset: 300, phase: -90 / Math.PI } },
      { duration: 1e-4, gradient: [g / 2] },
      { duration: 5e-5, gradient: [g] },
      { acquire: 4, dwell: 1e-4, gradient: [g] },
    ];
    expect(
      distance(run({ ...slab, sequence: [{ pulseq: SEQ }] }), run({ ...slab, sequence })),
    ).toBeLessThan(1e-10);
    expect(() => run({ ...slab, sequence: [{ pulseq: SEQ.replace('20000', 'x') }] })).toThrow(
      'Line 15',
    );
  });

  test('a Bruker shape scales the amplitude and adds to the phase', () => {
    const shaped = (rf) => run({ species: ONE, sequence: [{ duration: 1e-3, rf }, READ] });
    expect(
      distance(
        shaped({ amplitude: 300, shape: SHAPE }),
        shaped({ amplitude: [300, 150], phase: [0, 90] }),
      ),
    ).toBe(0);
  });

  test('a file that is cut anywhere is read or refused', () => {
    forAll([fc.nat(SEQ.length), fc.nat(3)], (at, length) => {
      const pulseq = SEQ.slice(0, at) + SEQ.slice(at + 1 + length);
      try {
        expect(
          run({ species: ONE, sequence: [{ pulseq }] }).data.signal.re.every(Number.isFinite),
        ).toBe(true);
      } catch (error) {
        expect(error.name).toBe('InputError');
      }
    });
  });

  test.each(['map.nii', 'map.nii.gz'])('%s is a map', async (file) => {
    const bytes = Buffer.alloc(352 + 12);
    bytes.writeInt32LE(348, 0);
    [3, 2, 3, 1].forEach((size, k) => bytes.writeInt16LE(size, 40 + 2 * k));
    bytes.writeInt16LE(4, 70);
    [352, 0.5].forEach((value, k) => bytes.writeFloatLE(value, 108 + 4 * k));
    bytes.write('n+1', 344);
    [2, 4, 6, 8, 10, 12].forEach((value, k) => bytes.writeInt16LE(value, 352 + 2 * k));
    const given = problem(
      {
        sample: { size: [2, 3] },
        species: [{ spins: [{}], concentration: { file } }],
        sequence: [{ duration: 0 }],
        probes: [
          [0.5, -1],
          [-0.5, 0.5],
        ],
      },
      'mri-voxel',
    );
    const open = () => (file.endsWith('gz') ? gzipSync(bytes) : bytes);
    const inlined = await inlineFiles(
      toProblem(given),
      findModel(REGISTRY, 'spatial-nmr').model,
      open,
    );
    expectClose(solved(inlined.problem).data.mz.re, [2, 4], 1e-12);
  });
});

test.each([
  [{ species: [{ spins: [{ isotope: 'H1' }] }] }, 'Unknown isotope'],
  [{ species: [{ spins: [{}], couplings: [[0, 1, 7]] }] }, 'cannot couple'],
  [{ species: [{ spins: [{ t2: 0 }] }] }, 'This is 0'],
  [{ sample: { size: [1] }, species: [{ spins: [{}], diffusion: '1e-9*x' }] }, 'at x ='],
  [
    {
      sample: { size: [1, 1] },
      species: [
        {
          spins: [{}],
          diffusion: [
            [1, 2],
            [2, 1],
          ],
        },
      ],
    },
    'no diffusion tensor',
  ],
  [{ sequence: [{ duration: 1, gradient: [1] }, READ] }, 'for 0 axes'],
  [{ sequence: [{ pulse: 90 }] }, 'Nothing is reported'],
  [{ sequence: [{ repeat: 1e9, events: FID }] }, 'more than'],
  [{ reactions: [{ from: 'a', to: 'b', rate: 1 }] }, 'must be named'],
])('refuses %j', (change, message) => {
  expect(() => run({ species: ONE, sequence: FID, ...change })).toThrow(message);
});
