import { fourierSum, linspace, maxAbs, Random } from '@rholab/numerics';
import { describe, expect, test } from 'vitest';
import { expectClose, solved, warningsOf } from './support/problems';

const MAGIC = 54.7356103172;
const deuteron = (fold, cq = 2e5) => [
  { quadrupole: { cq, eta: 0.1, angles: [0, MAGIC, 0] }, fold },
];
const ring = (rate) => ({ kind: 'ring', rate });
const CRYSTAL = {
  sites: deuteron(2),
  exchange: ring(100),
  spinRate: 5000,
  crystallites: [[25, 65, 40]],
  times: { to: 200, points: 101 },
};
const POWDER = {
  sites: deuteron(2, 2e4),
  exchange: ring(5000),
  spinRate: 5000,
  times: { to: 400, points: 21 },
};
const GENERAL = {
  spin: 1.5,
  larmor: 150,
  sites: [
    {
      quadrupole: { cq: 2e4, eta: 0.7, angles: [20, 40, 75] },
      shift: { iso: 12, aniso: 30, eta: 0.4, angles: [50, 15, 10] },
    },
    { quadrupole: { cq: -1e4, eta: 0.3, angles: [100, 70, 5] }, shift: { iso: -20 } },
  ],
  exchange: {
    rates: [
      [0, 3000],
      [9000, 0],
    ],
  },
  spinRate: 10000,
  rotorAngle: 50,
  crystallites: { alpha: [33], beta: [71], weight: [1] },
  times: { to: 300, points: 31 },
};

const run = (parameters, method = 'auto', options = {}) =>
  solved(JSON.parse(JSON.stringify({ model: 'mas-exchange', parameters, method, options })));
const gap = ({ data: { fid: a } }, { data: { fid: b } }) =>
  maxAbs(a.re.map((re, k) => Math.hypot(re - b.re[k], a.im[k] - b.im[k])));

describe('the errors of the schemes', () => {
  const SETTINGS = [
    [1e2, 0.4],
    [1e2, 0.2],
    [1e7, 0.1],
    [1e9, 0.1],
  ];
  const UNSTABLE = 0;
  const exact = new Map();
  test.each([
    ['rk3', [2.9e-2, 3.8e-3]],
    ['rk4', [1.3e-3, 8e-5, 1.8e-7, UNSTABLE]],
    ['butcher5', [1.1e-5, 3e-7]],
    ['gauss4', [2.1e-4, 1.3e-5, 3.2e-8, 3.2e-8]],
    ['radau1', [1e-2, 1.3e-3, 8.8e-6, UNSTABLE]],
    ['radau2', [1e-2, 1.3e-3]],
    ['lobatto4', [3.2e-4, 2e-5, 4.7e-8, UNSTABLE]],
    ['pade3', [1e-2, 1.3e-3, 2.9e-5, 2.9e-5]],
    ['lawson3', [2.9e-2, 3.8e-3, 4.6e-2, 4.7e-2]],
    ['lawson4', [1.3e-3, 8e-5, 5.5e-3, 0.33]],
    ['lawson5', [1.1e-5, 3e-7, 5.4e-4, 9.1e-2]],
    ['eigen', [2.8e-4, 6.9e-5, 1.1e-5, 1.1e-5]],
  ])('mas-%s has those of a NumPy prototype, and knows them', (name, errors) => {
    errors.forEach((wanted, k) => {
      const [rate, step] = SETTINGS[k];
      const parameters = { ...CRYSTAL, exchange: ring(rate) };
      const attempt = () => run(parameters, `mas-${name}`, { step });
      if (wanted === UNSTABLE)
        return expect(attempt).toThrow(/unstable for jumps.*at most 0\.00.*mas-gauss4/);
      if (!exact.has(rate)) exact.set(rate, run(parameters, 'mas-gauss4', { step: 0.01 }));
      const result = attempt();
      const error = gap(result, exact.get(rate));
      expect(Math.abs(error / wanted - 1)).toBeLessThan(0.15);
      expectClose([result.diagnostics.errorEstimate / error], [1.5], 0.5);
      expect(warningsOf(result).includes('stiff-splitting')).toBe(
        name.startsWith('lawson') && k > 1,
      );
    });
  });

  test('the step that a refusal names is stable', () => {
    for (const [parameters, step] of [
      [{ ...CRYSTAL, exchange: ring(1e8) }, 0.1],
      [{ ...CRYSTAL, times: [0, 200] }, 10],
    ]) {
      let safe;
      try {
        run(parameters, 'mas-rk4', { step });
      } catch ({ message }) {
        safe = Number(/at most (\S+) µs/.exec(message)[1]);
      }
      expect(maxAbs(run(parameters, 'mas-rk4', { step: safe }).data.fid.re)).toBeLessThan(1.01);
    }
  });

  test('the stability function of the Padé scheme is its approximant', () => {
    const real = [-30, -1, 0.5];
    const { data } = solved({
      model: 'runge-kutta-stability',
      parameters: { scheme: 'mas-pade3', real, imaginary: [0] },
    });
    expectClose(
      data.growth.re,
      real.map((z) => Math.abs((1 + z / 3) / (1 - (2 * z) / 3 + (z * z) / 6))),
      1e-13,
    );
    expect([...data.stable.re]).toEqual([1, 1, 0]);
  });
});

describe('closed forms', () => {
  test('without jumps, the phase is an integral of five harmonics', () => {
    const rigid = {
      ...GENERAL,
      exchange: undefined,
      populations: [1, 3],
      crystallites: [
        [33, 71, 110, 2],
        [5, 20, 0],
      ],
    };
    for (const spinRate of [0, 7300])
      for (const method of ['auto', 'mas-floquet'])
        expect(
          gap(run({ ...rigid, spinRate }, method), run({ ...rigid, spinRate }, 'closed-form')),
        ).toBeLessThan(1e-7);
  });

  test('two static sites coalesce as Eq. 6.1 says', () => {
    const [k, omega] = [2e-3, 2 * Math.PI * 1e-3];
    const sites = [{ shift: { iso: 10 } }, { shift: { iso: -10 } }];
    const { coords, data } = run({
      spin: 0.5,
      larmor: 100,
      sites,
      exchange: ring(1e6 * k),
      times: { to: 2000, points: 21 },
    });
    const beat = Math.sqrt(omega * omega - k * k);
    expectClose(
      data.fid.re,
      coords.t.values.map(
        (t) => Math.exp(-k * t) * (Math.cos(beat * t) + (k / beat) * Math.sin(beat * t)),
      ),
      1e-12,
    );
  });

  test('a static powder is the Pake doublet, and its spectrum has the area 1', () => {
    const { coords, data } = run(
      {
        sites: [{ quadrupole: { cq: 2e4, angles: [10, 40, 0] } }],
        times: { to: 200, points: 41 },
        frequencies: { from: -1e5, to: 1e5, points: 201 },
      },
      'auto',
      { powderTolerance: 1e-8 },
    );
    const cosines = Array.from({ length: 20000 }, (_, k) => (k + 0.5) / 20000);
    const pake = (t) =>
      cosines.reduce((sum, z) => sum + Math.cos(2 * Math.PI * 0.0075 * (3 * z * z - 1) * t), 0) /
      20000;
    expectClose(data.fid.re, coords.t.values.map(pake), 1e-7);
    expect(data.spectrum.re.slice(1).reduce((sum, value) => sum + value)).toBeCloseTo(1, 10);
  });

  test('fast jumps about the magic angle leave the averaged tensor, which is 0', () => {
    const sites = [{ quadrupole: { cq: 2e5, angles: [0, MAGIC, 0] }, fold: 3 }];
    expectClose(run({ ...CRYSTAL, sites, exchange: ring(1e13) }).data.fid.re, () => 1, 1e-5);
  });

  test('an Arrhenius rate is its value', () => {
    const exchange = ring({ prefactor: 1e12, activationEnergy: 40 });
    const rate = 1e12 * Math.exp(-40000 / (8.314462618 * 300));
    expect(
      gap(
        run({ ...CRYSTAL, exchange, temperature: 300 }),
        run({ ...CRYSTAL, exchange: ring(rate) }),
      ),
    ).toBeLessThan(1e-8);
  });
});

describe('the reuse of one rotor period', () => {
  const echo = [
    { duration: 3, amplitude: 6e4, phase: 90 },
    { duration: 137 },
    { pulse: 60, phase: 30 },
  ];
  test.each([
    ['times on its grid', {}],
    ['times off its grid', { spinRate: 10137.3 }],
    ['uneven times', { times: [0, 0.3, 7, 55.51, 56, 290.1] }],
    ['less than a period', { spinRate: 10, times: { to: 40, points: 5 } }],
    ['a static sample', { spinRate: 0, times: { to: 100, points: 11 } }],
    ['an echo', { sequence: echo }],
  ])('gives the γ average of the Floquet expansion for %s', (_, change) => {
    const [stepped, floquet] = ['mas-butcher5', 'mas-floquet'].map((method) =>
      run({ ...GENERAL, ...change }, method, method === 'mas-floquet' ? {} : { tolerance: 1e-11 }),
    );
    expect(gap(stepped, floquet)).toBeLessThan(
      Math.min(1e-7, stepped.diagnostics.errorEstimate + floquet.diagnostics.errorEstimate),
    );
  });

  test('few values of γ are those crystallites, and draw a warning', () => {
    const crystallites = [0, 120, 240].map((gamma) => [33, 71, gamma]);
    const listed = run({ ...GENERAL, crystallites });
    for (const method of ['mas-rk4', 'mas-floquet']) {
      const result = run(GENERAL, method, { gammaAngles: 3 });
      expect(gap(result, listed)).toBeLessThan(1e-5);
      expect(warningsOf(result)).toContain('powder-not-converged');
    }
  });

  test.each([5000, 5137.7])('a longer acquisition adds no steps at %d Hz', (spinRate) => {
    const steps = (periods) =>
      run(
        { ...POWDER, spinRate, times: { to: 200 * periods, points: 10 * periods + 1 } },
        'mas-rk4',
        { step: 1, orientations: 20 },
      ).diagnostics.steps;
    expect(steps(50)).toBe(steps(2));
  });
});

describe('powders', () => {
  test('the hemisphere agrees with the whole sphere, within its estimate', () => {
    const parameters = { ...GENERAL, crystallites: undefined, times: { to: 200, points: 11 } };
    const result = run(parameters);
    const whole = run({ ...parameters, sequence: [{ pulse: 90, phase: 90 }] }, 'auto', {
      rings: 10,
    });
    expect(gap(result, whole)).toBeLessThan(Math.min(1e-4, result.diagnostics.errorEstimate));
  });

  test('too few orientations draw a warning', () => {
    expect(warningsOf(run(POWDER, 'auto', { orientations: 10 }))).toEqual(['powder-not-converged']);
    expect(warningsOf(run(POWDER))).toEqual([]);
  });

  test('as the rate rises the rotor echo fades and returns, and auto is right throughout', () => {
    const echoes = [1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9].map((rate) => {
      const parameters = { ...CRYSTAL, crystallites: undefined, exchange: ring(rate) };
      const result = run(parameters, 'auto', { rings: 2 });
      expect(gap(result, run(parameters, 'mas-gauss4', { rings: 2, step: 0.05 }))).toBeLessThan(
        1e-4,
      );
      return result.data.fid.re[100];
    });
    expect(echoes.map((echo) => (echo > 0.9 ? 'sharp' : echo < 0.2 ? 'gone' : 'broad'))).toEqual([
      'sharp',
      'broad',
      'gone',
      'gone',
      'gone',
      'broad',
      'broad',
      'sharp',
    ]);
  });
});

test('the Fourier sum on even grids is the plain sum', () => {
  const random = new Random(1);
  for (const [count, points] of [
    [2, 2],
    [17, 40],
    [64, 5],
  ]) {
    const z = random.fillNormal(new Float64Array(2 * count));
    const [t, nu] = [linspace(0.3, 7, count), linspace(2, -1.1, points)];
    expectClose(
      fourierSum(z, t, nu),
      [...nu].flatMap((one) => [...fourierSum(z, t, Float64Array.of(one))]),
      1e-11,
    );
  }
});

test.each([
  [{ spin: 0.5 }, /no quadrupole/],
  [{ spin: 0.7 }, /no spin/],
  [{ sites: [{ shift: { iso: 1 }, fold: 2 }] }, /Larmor/],
  [{ sites: [{ quadrupole: { cq: 1, eta: 2 }, fold: 2 }] }, /Found 2/],
  [{ sites: deuteron(1) }, /nothing to exchange/],
  [{ exchange: ring(-1) }, /Found -1/],
  [{ exchange: ring({ prefactor: 1, activationEnergy: 1 }) }, /temperature/],
  [{ exchange: { rates: [[0]] } }, /2 sites/],
  [
    {
      exchange: {
        rates: [
          [0, 0],
          [0, 0],
        ],
      },
    },
    /do not fix the populations/,
  ],
  [{ populations: [0, 0] }, /add up to 0/],
  [{ crystallites: [[0, 0, 0, -1]] }, /negative/],
  [{ times: [5], frequencies: [0] }, /span of times/],
])('%j is refused', (change, message) =>
  expect(() => run({ ...CRYSTAL, ...change })).toThrow(message),
);

test.each([
  [{ populations: [1, 3] }, 'not-stationary'],
  [
    {
      sites: deuteron(3),
      exchange: {
        rates: [
          [0, 1, 0],
          [0, 0, 1],
          [1, 0, 0],
        ],
      },
    },
    'detailed-balance',
  ],
  [{ spin: 1.5, larmor: 10 }, 'second-order-quadrupole'],
  [{ frequencies: [3e5] }, 'aliasing'],
])('%j draws a warning', (change, code) =>
  expect(warningsOf(run({ ...CRYSTAL, ...change }))).toEqual([code]),
);
