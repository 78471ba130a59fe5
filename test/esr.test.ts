import { eulerRotation, linspace, maxAbs, multiply } from '@rholab/numerics';
import { describe, expect, test } from 'vitest';
import { distance, nitroxide, spectrum } from './support/esr';
import { expectClose, solved, warningsOf } from './support/problems';

const FULL = !!process.env.RHOLAB_FULL_TESTS;
const BOHR = 2 * Math.PI * 13.9962449361e6;
const MHZ = 2e6 * Math.PI;
const sum = (values) => values.reduce((a, b) => a + b, 0);
const fixed = (basis, more = {}) => ({ basis, checkBasis: false, ...more });

describe('the papers', () => {
  const ordered = (c20, directorTilt = 0) => ({ potential: { c20 }, directorTilt });
  test.each([
    [{}, [6, 3, 2, 2], 42],
    [{}, [14, 7, 6, 2], 171],
    [{}, [30, 13, 10, 2], 543],
    [{}, [54, 15, 10, 2], 990],
    [ordered(10), [10, 0, 2, 2], 63],
    [ordered(5), [12, 3, 2, 2], 78],
    [ordered(10), [10, 0, 0, 2], 33],
    [ordered(1, 90), [6, 3, 2, 6], 288],
    [ordered(10, 90), [10, 9, 4, 4], 822],
    [ordered(10, 90), [12, 11, 6, 6], 1779],
  ])("Schneider and Freed's %j in the basis %j has %d states", (parameters, basis, size) => {
    expect(
      spectrum(parameters, 'cs-lanczos', fixed(basis, { steps: 2 })).diagnostics.dimension,
    ).toBe(size);
  });

  test.each([
    [1e7, [6, 3, 2, 2], 33],
    [1e6, [14, 7, 6, 2], 100],
  ])(
    'minimum truncation at %d/s keeps about their states, which can be used again',
    (diffusion, basis, size) => {
      const pruned = spectrum({ diffusion }, 'cs-lanczos', { basis, prune: 0.03 });
      expect(Math.abs(pruned.diagnostics.dimension / size - 1)).toBeLessThan(0.04);
      expect(warningsOf(pruned)).toEqual(['basis-too-small']);
      const again = spectrum({ diffusion }, 'cs-lanczos', { states: pruned.diagnostics.states });
      expect(again.digest).toBe(pruned.digest);
    },
  );

  const moro = (more) => ({
    g: [2.007, 1.973, 2.02],
    nuclei: [],
    diffusion: [2.5e6, 6.5e6],
    lorentzian: 0,
    mwFrequency: 9.23752165,
    ...more,
  });
  test("Moro and Freed's poles", () => {
    const dense = spectrum(moro(), 'dense-resolvent', fixed([16, 0, 12, 0], { poles: true })).data;
    expectClose(dense.poles.re.slice(0, 3), [0.42533, 0.53351, 0.34612], 5e-5);
    expectClose(dense.poles.im.slice(0, 3), [0.96223, -3.8981, 2.9416], 1e-4);
    expectClose(dense.weights.re.slice(0, 3), [0.16413, 0.082995, 0.083186], 2e-5);
    const { poles } = spectrum(
      moro(),
      'cs-lanczos',
      fixed([16, 0, 12, 0], { poles: true, steps: 16 }),
    ).data;
    expectClose([poles.re[2], poles.im[2]], [0.41561, 0.95836], 5e-5);
  });

  const axial = {
    g: [2.008, 2.002],
    nuclei: [{ spin: 1, A: [5, 34] }],
    diffusion: 1e6,
    mwFrequency: 9.26523,
  };
  test.each([
    ['I', {}, [16, 0, 12, 0], 42, 16],
    ['II', {}, [24, 0, 18, 0], 85, 19],
    ['III', { diffusion: [2.5e6, 7.5e8] }, [16, 0, 12, 0], 42, 34],
    ['IV', { g: [1.991, 1.989, 2.02] }, [16, 0, 12, 0], 42, 10],
    ['V', { potential: { c20: 10 } }, [16, 0, 12, 0], 42, 9],
    ['VI', axial, [18, 0, 0, 2], 57, 45],

    ['IX', { ...axial, potential: { c20: 10 } }, [18, 0, 0, 2], 57, 21],
  ])(
    "Moro and Freed's calculation %s takes their number of steps",
    (_, more, basis, size, needed) => {
      const parameters = moro({ ...more, field: { from: 315, to: 345, points: 6001 } });
      const exact = spectrum(parameters, 'cs-lanczos', fixed(basis, { tolerance: 1e-9 }));
      const errorAfter = (steps) => {
        const { re } = spectrum(parameters, 'cs-lanczos', fixed(basis, { steps })).data.absorption;
        return 0.005 * sum(re.map((x, k) => Math.abs(x - exact.data.absorption.re[k])));
      };
      expect(exact.diagnostics.dimension).toBe(size);
      expect(errorAfter(needed)).toBeLessThan(1e-4);
      expect(errorAfter(needed - 1)).toBeGreaterThan(1e-4);
    },
  );

  test.each([
    [5, 0.77715],
    [10, 0.895895],
  ])('c20 = %d gives S20 = %d', (c20, order) => {
    expect(spectrum(ordered(c20)).data.S20.re[0]).toBeCloseTo(order, 6);
  });
});

describe('exact limits', () => {
  test('fast motion gives the Lorentzians of perturbation theory', () => {
    const [g, A, time, field] = [[2.0088, 2.0061, 2.0027], [16, 19, 90], 1e-11, 340];
    const traceless = (values) => values.map((x) => x - sum(values) / 3);
    const centres = [-1, 0, 1].map(
      (m) => ((BOHR * field * sum(g)) / 3 + (m * MHZ * sum(A)) / 3) / (1000 * MHZ),
    );
    const result = spectrum({
      nuclei: [{ spin: 1, A }],
      hyperfineUnit: 'MHz',
      diffusion: 1 / (6 * time),
      lorentzian: 0,
      mwFrequency: undefined,
      field,
      frequencies: centres,
    });
    [-1, 0, 1].forEach((m, k) => {
      const dA = traceless(A).map((x) => x * MHZ);
      const F = traceless(g).map((x, a) => BOHR * field * x + m * dA[a]);
      const width =
        time *
        ((2 / 15) * sum(F.map((x) => x * x)) + ((2 - m * m) * sum(dA.map((x) => x * x))) / 20);
      expect((result.data.absorption.re[k] * 3 * width) / 2e9).toBeCloseTo(1, 4);
    });
    expect(warningsOf(result)).toEqual(['high-field']);
  });

  const small = { nuclei: [{ isotope: '15N', A: [6, 8, 20] }], diffusion: 0, lorentzian: 0.8 };
  test.each([
    ['a powder', {}],
    [
      'two nuclei',
      {
        g: [2.008, 2.002],
        nuclei: [
          { isotope: '2H', A: [1, 3] },
          { isotope: '1H', A: [-3, 12] },
        ],
      },
    ],
    [
      'an ordered, tilted sample',
      { potential: { c20: 1, c22: 0.4, c44: 0.2 }, directorTilt: 40, lorentzian: 1.5 },
    ],
    [
      'MOMD with a tilted width',
      {
        g: [2.008, 2.002],
        nuclei: [],
        potential: { c20: 1 },
        directorTilt: 'momd',
        lorentzianTilt: 0.4,
      },
    ],
    ['low field', { highField: false, mwFrequency: 0.5, field: { from: 13, to: 23, points: 21 } }],
    [
      'an exact sweep in low field',
      {
        highField: false,
        sweep: 'exact',
        gaussian: 0.7,
        mwFrequency: 0.5,
        field: { from: 13, to: 23, points: 11 },
      },
    ],
  ])('without motion, the Liouville matrix of %s gives the powder sum', (_, more) => {
    const parameters = { ...small, ...more };
    const rigid = spectrum(parameters);
    expect(rigid.method).toBe('rigid-limit');
    expect(
      distance(spectrum(parameters, more.sweep ? 'cg-sweep' : 'cs-lanczos'), rigid),
    ).toBeLessThan(2e-4);
  });

  test('two exchanging lines follow the equations of McConnell', () => {
    const [k, weights, gs] = [4e7, [0.3, 0.7], [2.002, 2.01]];
    const frequencies = [...linspace(9.5, 9.6, 21)];
    const components = gs.map((g, site) => ({ g, weight: weights[site] }));
    const { absorption } = spectrum({
      nuclei: [],
      lorentzian: 2,
      components,
      componentExchange: k,
      mwFrequency: undefined,
      field: 340,
      frequencies,
    }).data;
    // G = s/(1 − k·s), with s = Σ w/(k + half width + i·detuning).
    const exact = frequencies.map((f) => {
      const terms = gs.map((g, site) => {
        const [re, im] = [k + MHZ, BOHR * 340 * g - 1000 * MHZ * f];
        return [re, -im].map((x) => (weights[site] * x) / (re * re + im * im));
      });
      const [a, b] = [0, 1].map((part) => terms[0][part] + terms[1][part]);
      return (2e9 * (a * (1 - k * a) - k * b * b)) / ((1 - k * a) ** 2 + (k * b) ** 2);
    });
    expectClose(absorption.re, exact, 1e-8);
  });

  test.each([0, 0.15])(
    'modulation and a Gaussian of %d mT are the convolutions that define them',
    (gaussian) => {
      const [step, b, sigma] = [0.005, 0.4, gaussian / Math.sqrt(8 * Math.LN2)];
      const fine = spectrum({ field: { from: 329, to: 331, points: 401 } }).data.absorption.re;
      const smooth = (k) =>
        sigma
          ? sum(fine.map((x, j) => x * Math.exp(-(((j - k) * step) ** 2) / (2 * sigma * sigma)))) *
            (step / (sigma * Math.sqrt(2 * Math.PI)))
          : fine[k];
      const angles = Array.from({ length: 60 }, (_, k) => (Math.PI * (k + 0.5)) / 60);
      const swung = spectrum({
        gaussian,
        field: angles.map((angle) => 330.1 + (b / 2) * Math.cos(angle)),
      }).data.absorption.re;
      const { absorption, derivative } = spectrum({ gaussian, modulation: b, field: [330.1] }).data;
      expect(absorption.re[0]).toBeCloseTo(smooth(220), 5);
      expect(derivative.re[0]).toBeCloseTo(
        (4 / (60 * b)) * sum(swung.map((x, k) => x * Math.cos(angles[k]))),
        4,
      );
    },
  );
});

describe('invariants', () => {
  test('turning all frames together changes nothing', () => {
    const frames = { gFrame: [10, 20, 30], AFrame: [0, 40, 0], diffusionFrame: [70, 50, 15] };
    const rotation = (angles) => eulerRotation(...angles.map((x) => (x * Math.PI) / 180));
    const turned = (angles) => {
      const r = multiply(rotation([33, 71, 140]), rotation(angles)).re;
      return [Math.atan2(r[5], r[2]), Math.acos(r[8]), Math.atan2(r[7], -r[6])].map(
        (x) => (x * 180) / Math.PI,
      );
    };
    const [a, b] = [(x) => x, turned].map((f) =>
      spectrum({
        gFrame: f(frames.gFrame),
        nuclei: [{ isotope: '14N', A: [5, 7, 31], AFrame: f(frames.AFrame) }],
        diffusionFrame: f(frames.diffusionFrame),
        diffusion: [1e8, 2e8, 4e8],
        potential: { c20: 1, c22: 0.3 },
      }),
    );
    expect(distance(a, b)).toBeLessThan(1e-7);
  });

  test('isotropic diffusion has no frame, and a liquid no director', () => {
    const plain = spectrum();
    expect(distance(spectrum({ diffusionFrame: [25, 50, 75] }), plain)).toBeLessThan(1e-4);
    expect(spectrum({ directorTilt: 50 }).digest).toBe(plain.digest);
    expect(distance(spectrum({ directorTilt: 50, potential: { c20: 1e-7 } }), plain)).toBeLessThan(
      1e-4,
    );
  });

  test('the grid does not matter', () => {
    const more = { diffusion: 3e7, gaussian: 0.1, modulation: 0.1 };
    const { re } = spectrum(more).data.derivative;
    expectClose(
      spectrum({ ...more, field: [332, 327.5, 330] }).data.derivative.re,
      [re[28], re[10], re[20]],
      1e-4 * maxAbs(re),
    );
  });

  const everything = {
    nuclei: [{ isotope: '15N', A: [7, 40] }],
    g: [2.008, 2.002],
    potential: { c20: 1.5 },
    directorDiffusion: [1e7, 5e7],
    discreteJumps: { sites: 3, rate: 1e7 },
    heisenberg: { rate: 1e7 },
    components: [
      { weight: 1 },
      { weight: 2, diffusion: 3e8, lorentzian: 0.3, heisenberg: { rate: 3e7 } },
    ],
    componentExchange: 2e7,
    gaussian: 0.3,
    modulation: 0.2,
  };
  test.each(['cs-cg', 'cg-sweep', 'gmres-sweep', 'rational-arnoldi', 'dense-resolvent'])(
    '%s agrees with cs-lanczos',
    (method) => {
      expect(distance(spectrum(everything, method), spectrum(everything))).toBeLessThan(2e-5);
    },
  );

  test('dense-resolvent follows an exact sweep', () => {
    const parameters = { ...everything, sweep: 'exact', highField: false };
    expect(distance(spectrum(parameters, 'dense-resolvent'), spectrum(parameters))).toBeLessThan(
      1e-5,
    );
  });

  test('a symmetric spectrum does not upset the recursion', () => {
    const parameters = { g: 2.0059, diffusion: 1e5, lorentzian: 0.05 };
    expect(
      distance(
        spectrum(parameters, 'cs-lanczos', { tolerance: 1e-7 }),
        spectrum(parameters, 'cg-sweep', { tolerance: 1e-7 }),
      ),
    ).toBeLessThan(2e-7);
  });
});

describe('errors', () => {
  test.each([...(FULL ? [1e4, 1e5] : []), 1e6, 1e7, 1e8, 1e9, 1e10])(
    'the estimate holds at %d/s',
    (diffusion) => {
      const parameters = { diffusion, lorentzian: 0.1, field: { from: 325, to: 335, points: 401 } };
      const [found, exact] = [
        spectrum(parameters),
        spectrum(parameters, 'cs-cg', { tolerance: 1e-8 }),
      ];
      expect(warningsOf(found).filter((code) => code !== 'high-field')).toEqual([]);
      expect(distance(found, exact)).toBeLessThan(1e-4);
      expectClose(
        found.data.derivative.re,
        exact.data.derivative.re,
        found.diagnostics.errorEstimate + exact.diagnostics.errorEstimate,
      );
    },
  );

  test.each([
    [{ diffusion: 1e6 }, { basis: [6, 3, 2, 2] }, 'basis-too-small'],
    [{ diffusion: 1e7 }, { steps: 8 }, 'not-converged'],
    [{ potential: { c20: 2 }, directorTilt: 'momd' }, { tilts: 2 }, 'too-few-tilts'],
    [{ field: { from: 300, to: 360, points: 50 } }, {}, 'wide-sweep'],
    [{ field: [3250, 3350], sweep: 'exact' }, {}, 'off-resonance'],
  ])('%j with %j draws the warning %s', (parameters, options, code) => {
    expect(warningsOf(spectrum(parameters, undefined, options))).toEqual([code]);
  });

  const two = (second) => ({
    components: [{ weight: 1 }, { weight: 1, ...second }],
    componentExchange: 1e6,
  });
  test.each([
    [nitroxide({ sweep: 'exact' }, 'cs-lanczos'), /one matrix for all fields/],
    [
      nitroxide({ nonBrownian: { time: 1e-8, exponent: 1 }, potential: { c20: 1 } }),
      /with a potential/,
    ],
    [nitroxide({ nonBrownian: { time: 1e-8, exponent: 1 }, diffusion: [1, 2, 3] }), /rhombic/],
    [nitroxide({ directorDiffusion: [1, 2] }), /no director/],
    [nitroxide({ discreteJumps: { sites: 3, rate: 1 }, potential: { c22: 1 } }), /do not preserve/],
    [nitroxide(two({ potential: { c20: 1 } })), /same potential/],
    [nitroxide(two({ nuclei: [] })), /same nuclear spins/],
    [nitroxide({ correlationTime: 1e-9 }), /same as diffusion/],
    [nitroxide({ diffusion: 0, lorentzian: 0 }), /a width/],
    [nitroxide({ nuclei: [{ A: 1 }] }), /no spin/],
    [nitroxide({ field: 330 }), /One field/],
    [nitroxide({}, 'dense-resolvent', { basis: [80, 79, 40, 2] }), /limit is 3000/],
    [nitroxide({}, 'cs-lanczos', { states: [[0, 4, 0, 0, 0]] }), /nothing of the equilibrium/],
    [nitroxide({ diffusion: 1e6 }, 'gmres-sweep', { restart: 2, maxRestarts: 1 }), /stalled/],
  ])('refusal %#', (problem, message) => {
    expect(() => solved(problem)).toThrow(message);
  });
});

describe('planar-rotor', () => {
  const rotor = (parameters, method?, options?) =>
    solved({
      model: 'planar-rotor',
      parameters,
      ...(method && { method }),
      ...(options && { options }),
    });
  const frequencies = [0, 0.7, 2];
  const correlations = { dipole: ['cos(angle)', 'cos(angle)'], spin: ['velocity', 'velocity'] };

  test.each(['cs-lanczos', 'cs-cg', 'dense-resolvent', 'closed-form'])(
    '%s gives the free rotor',
    (method) => {
      const [friction, w] = [0.9, 1.2];
      const { dipole, spin } = rotor(
        { friction, thermalFrequency: w, frequencies, correlations },
        method,
        method === 'closed-form' ? {} : { tolerance: 1e-7 },
      ).data;
      const times = Array.from({ length: 20_000 }, (_, k) => (k + 0.5) / 1000);
      const decay = (t) =>
        Math.exp(-((w / friction) ** 2) * (friction * t - 1 + Math.exp(-friction * t))) / 2000;
      expectClose(
        dipole.re,
        frequencies.map((omega) => sum(times.map((t) => decay(t) * Math.cos(omega * t)))),
        2e-7,
      );
      expectClose(
        dipole.im,
        frequencies.map((omega) => -sum(times.map((t) => decay(t) * Math.sin(omega * t)))),
        2e-7,
      );
      expectClose(
        spin.re,
        frequencies.map((omega) => (w * w * friction) / (friction ** 2 + omega ** 2)),
        1e-9,
      );
    },
  );

  test('the velocity times −sin(angle) is the rate of change of cos(angle)', () => {
    const pairs = { ...correlations, cross: ['-velocity*sin(angle)', 'cos(angle)'] };
    const { dipole, cross } = rotor({
      friction: 2,
      potential: [{ n: 1, cos: -1, sin: 0.3 }],
      frequencies,
      correlations: pairs,
    }).data;
    expectClose(cross.im, (k) => frequencies[k] * dipole.re[k], 1e-4);
  });

  test.each([
    ['t*angle', /finite|undefined/],
    ['speed', /speed/],
    ['log(velocity)', /real|undefined/],
  ])('refuses %s', (f, message) => {
    expect(() => rotor({ friction: 1, frequencies, correlations: { x: [f, 'velocity'] } })).toThrow(
      message,
    );
  });
});
