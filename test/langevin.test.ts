import { toProblem } from '@rholab/core';
import {
  derivative,
  eulerRotation,
  maxAbs,
  quaternion,
  Random,
  signal,
  Tape,
} from '@rholab/numerics';
import { plannerFor } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { sandbox } from './support/cli';
import { expectClose, solved, warningsOf } from './support/problems';
import { studied } from './support/studies';

const RHOMBIC = {
  g: [2.03, 2.09, 2.25],
  gFrame: [15, 25, 40],
  nuclei: [{ isotope: '15N', A: [60, 110, 320], AFrame: [50, 20, 0] }],
};
const PATH = {
  kind: 'trajectory',
  times: [1, 1.4, 2],
  angles: [
    [10, 73, 0],
    [35, 55, 20],
    [-30, 48, 95],
  ],
};

const epr = (parameters, method = 'sle-i2', options = {}) => ({
  model: 'slow-motion-epr',
  parameters: { field: 60, ...RHOMBIC, motion: PATH, times: { to: 1, points: 6 }, ...parameters },
  method,
  options,
});
const pair = (parameters, method = 'sle-i2', options = {}) => ({
  model: 'energy-transfer',
  parameters: {
    coupling: 2,
    detuning: 3,
    donor: { t2: 0.5, lifetime: 2, diffusion: 3e8 },
    acceptor: { t2: 1, lifetime: 5, diffusion: 1e8 },
    times: { to: 1, points: 6 },
    ...parameters,
  },
  method,
  options,
});
const STIFF = {
  coupling: 398.04,
  detuning: 0,
  donor: { t2: 2e-5, diffusion: 2.5e8 },
  acceptor: { t2: 2e-5, diffusion: 2.5e8 },
};

const gaps = (a, b) =>
  a.re.map((re, k) => Math.hypot(re - b.re[k], (a.im?.[k] ?? 0) - (b.im?.[k] ?? 0)));
const distance = (a, b) => maxAbs(gaps(a.data.fid, b.data.fid));
function expectWithinErrors(found, wanted, slack = 2e-3) {
  for (const [name, variable] of Object.entries(found.data))
    expect(
      Math.max(...gaps(variable, wanted.data[name]).map((gap, k) => gap - 4 * variable.stderr[k])),
      name,
    ).toBeLessThan(slack);
}

test('quaternions agree with rotation matrices', () => {
  const random = new Random(1);
  for (let n = 0; n < 50; n++) {
    const [a, b] = [random.direction(4), random.direction(4)];
    const matrix = quaternion.toMatrix(a);
    expectClose(eulerRotation(...quaternion.toEuler(a)).re, matrix, 1e-12);
    expectClose(quaternion.toMatrix(quaternion.fromEuler(...quaternion.toEuler(a))), matrix, 1e-12);
    expectClose(quaternion.toMatrix(quaternion.fromMatrix(matrix)), matrix, 1e-12);
    const turned = quaternion.compose(a, quaternion.fromVector(...quaternion.turnBetween(a, b)));
    expectClose(quaternion.toMatrix(turned), quaternion.toMatrix(b), 1e-12);
  }
});

test.each(['exp', 'log', 'sqrt', 'sin', 'cos', 'tanh', 'atan', 'abs'])(
  'the derivative of %s matches differences',
  (name) => {
    const x = signal.VARIABLE;
    const f = signal.divide(signal.apply(name, signal.power(x, 1.5)), signal.add(x, 1));
    const tape = new Tape([f, derivative(f, x)]);
    expect(tape.evaluate(0.7)[1]).toBeCloseTo(
      (tape.evaluate(0.70001)[0] - tape.evaluate(0.69999)[0]) / 2e-5,
      8,
    );
  },
);

describe('along a given path', () => {
  const exact = solved(epr({}, 'closed-form'));

  test.each([
    ['sle-i2', 2],
    ['sle-i1', 1],
    ['sle-e1', 1],
    ['sle-e2', 1],
    ['sle-exponential', 1],
  ])('%s is of order %i, and knows its error', (method, order) => {
    const [coarse, fine] = [2e-3, 1e-3].map((step) => solved(epr({}, method, { step })));
    expect(Math.log2(distance(coarse, exact) / distance(fine, exact))).toBeCloseTo(order, 1);
    expect(fine.diagnostics.errorEstimate / distance(fine, exact)).toBeGreaterThan(0.9);
    expect(fine.diagnostics.errorEstimate / distance(fine, exact)).toBeLessThan(1.4);
    expect(fine.data.fid.stderr).toBeUndefined();
    expect(distance(solved(epr({}, method)), exact)).toBeLessThan(3e-3);
  });

  test.each(['full', 'secular-isotropic', 'high-field'])('both frames agree for %s', (terms) => {
    const reference = solved(epr({ terms }, 'closed-form'));
    for (const frame of ['lab', 'interaction'])
      expect(
        distance(
          solved(epr({ terms }, 'sle-i2', { frame, step: 2e-4, checkStep: false })),
          reference,
        ),
      ).toBeLessThan(2e-5);
  });

  test('I2 keeps the norm under a constant H at any step, and long steps are warned of', () => {
    const still = {
      motion: { kind: 'planar', diffusion: 0, beta: 50 },
      times: { to: 50, points: 6 },
    };
    const result = solved(epr(still, 'sle-i2', { frame: 'lab', step: 1, solverTolerance: 1e-13 }));
    expect(result.diagnostics.normDrift).toBeLessThan(1e-9);
    expect(warningsOf(result)).toEqual(['step-too-long', 'not-converged']);
    expect(solved(epr({}, 'sle-exponential', { step: 0.05 })).diagnostics.normDrift).toBeLessThan(
      1e-12,
    );
    expect(warningsOf(solved(epr({}, 'sle-e1', { step: 0.05 })))).toContain('norm-drift');
  });

  test("the error of I2's norm does not grow in time, and that of E2 does", () => {
    const motion = { kind: 'planar', diffusion: 1e9, beta: 73 };
    const growth = (method) => {
      const [short, long] = [10, 100].map(
        (to) =>
          solved(
            epr({ motion, times: { to, points: 51 } }, method, {
              step: 0.05,
              trajectories: 4,
              checkStep: false,
            }),
          ).diagnostics.normDrift,
      );
      return long / short;
    };
    expect(growth('sle-i2')).toBeLessThan(1.5);
    expect(growth('sle-e2')).toBeGreaterThan(6);
  });
});

describe('under random motion', () => {
  const tumbling = { motion: { kind: 'rotational-diffusion', diffusion: [2e8, 4e8, 9e8] } };

  test('trajectories, eigenfunctions and esr-cw give one spectrum', () => {
    const fields = { from: 325, to: 355, points: 16 };
    const shared = {
      ...tumbling,
      field: 340,
      terms: 'high-field',
      lorentzian: 200,
      times: { to: 16, points: 801 },
      fields,
    };
    const expansion = solved(epr(shared, 'sle-fokker-planck'));
    const perField = (13.9962449361 * (2.03 + 2.09 + 2.25)) / 3;
    const cw = solved({
      model: 'esr-cw',
      parameters: {
        ...RHOMBIC,
        diffusion: tumbling.motion.diffusion,
        lorentzian: 200 / perField,
        mwFrequency: 0.34 * perField,
        field: fields,
      },
    });
    for (const name of ['absorption', 'derivative'])
      expectClose(expansion.data[name].re, cw.data[name].re, 1e-3 * maxAbs(cw.data[name].re));
    const sampled = solved(epr(shared, 'sle-i2', { trajectories: 200 }));
    expectWithinErrors(sampled, expansion, 1e-4);
    expect([...warningsOf(sampled), ...warningsOf(expansion)]).toEqual([]);
  });

  test.each([tumbling.motion, { kind: 'planar', diffusion: 5e8, beta: 40 }])(
    'tilted tensors with all terms agree under $kind',
    (motion) => {
      expectWithinErrors(solved(epr({ motion })), solved(epr({ motion }, 'sle-fokker-planck')));
    },
  );

  test('a powder at rest is the limit of the expansion, and of a still trajectory turned at random', () => {
    const rest = {
      motion: { kind: 'rotational-diffusion', diffusion: 0 },
      times: { to: 0.6, points: 4 },
    };
    const exact = solved(epr(rest, 'closed-form'));
    expect(distance(solved(epr(rest, 'sle-fokker-planck')), exact)).toBeLessThan(1e-6);
    const motion = {
      kind: 'trajectory',
      times: [0, 10],
      angles: [
        [5, 6, 7],
        [5, 6, 7],
      ],
      average: 'isotropic',
    };
    expectWithinErrors(solved(epr({ ...rest, motion })), exact);
  });

  // A point on the unit circle with two noises: its angle diffuses with D = (0.6² + 0.8²)/2 per ns.
  test.each([
    { motionScheme: 'euler' },
    { motionScheme: 'taylor2' },
    { motionScheme: 'implicit', motionMu: 0.5 },
  ])('multiplicative noise with %o', (options) => {
    const motion = {
      kind: 'sde',
      initial: { x: 'cos(0.5)', y: 'sin(0.5)' },
      drift: { x: '-x/2', y: '-y/2' },
      noise: [
        { x: '-0.6*y', y: '0.6*x' },
        { x: '-0.8*y', y: '0.8*x' },
      ],
      angles: [0, 'imag(log(x + i*y))*180/pi', 0],
    };
    const shared = { field: 300, nuclei: [], terms: 'high-field' };
    const planar = { kind: 'planar', diffusion: 5e8, beta: 90 / Math.PI };
    expectWithinErrors(
      solved(epr({ ...shared, motion }, 'sle-i2', { ...options, step: 0.02 })),
      solved(epr({ ...shared, motion: planar }, 'sle-fokker-planck')),
      5e-3,
    );
  });

  test('a short, coarse signal and a small basis are warned of', () => {
    const result = solved(
      epr({ ...tumbling, fields: [10, 200] }, 'sle-fokker-planck', { lMax: 1 }),
    );
    expect(warningsOf(result)).toEqual(['aliasing', 'basis-too-small', 'not-decayed']);
  });

  const { write, json } = sandbox();
  test('the number of threads changes no bit', async () => {
    write('p.json', JSON.stringify(epr(tumbling, 'sle-i2', { trajectories: 3000 })));
    const [one, three] = await Promise.all(
      ['1', '3'].map((threads) => json(['run', 'p.json', '--no-archive', '--threads', threads])),
    );
    expect(three.data.fid.stderr[5]).toBeGreaterThan(0);
    expect(three.data).toEqual(one.data);
  });
});

describe('energy transfer', () => {
  const reference = solved(pair({}, 'sle-fokker-planck'));

  test.each(['sle-i2', 'sle-i1', 'sle-e1', 'sle-e2', 'sle-exponential'])(
    '%s agrees with the expansion in both frames',
    (method) => {
      for (const frame of ['lab', 'interaction'])
        expectWithinErrors(
          solved(pair({}, method, { frame, trajectories: 200, step: 4e-3 })),
          reference,
          5e-3,
        );
    },
  );

  test('dipoles at rest have a closed form', () => {
    const rest = { donor: { t2: 0.5, lifetime: 2 }, acceptor: {} };
    expectClose(
      solved(pair(rest, 'sle-fokker-planck')).data.acceptor.re,
      solved(pair(rest, 'closed-form')).data.acceptor.re,
      1e-6,
    );
  });

  test('at the Förster radius, fast dipoles transfer as fast as the donor decays', () => {
    const fast = { t2: 1e-7, diffusion: 1e13 };
    const problem = pair(
      {
        forsterRadius: 5,
        distance: 5,
        donor: { ...fast, lifetime: 2 },
        acceptor: { ...fast, lifetime: 2 },
      },
      'sle-fokker-planck',
      { lMax: 2 },
    );
    delete problem.parameters.coupling;
    expectClose(
      solved(problem).data.donor.re,
      (k) => (Math.exp(-k / 10) * (1 + Math.exp(-k / 5))) / 2,
      1e-3,
    );
  });

  test('converge does not loosen the step to where noise hides its error', async () => {
    const problem = pair({ ...STIFF, times: { to: 0.4, points: 5 } }, 'sle-i2', {
      trajectories: 500,
    });
    const { findings } = await studied('converge', problem, { tolerance: 0.03 });
    expect(findings.converged).toBe(true);
    expect(findings.options.step).toBeLessThan(0.1);
  });

  test('the stiff pair takes hundreds of implicit steps, and E1 says why it cannot', () => {
    const result = solved(pair(STIFF, 'auto'));
    expect(result.diagnostics.steps).toBeLessThan(500);
    expect(Math.abs(result.data.donor.re[5] - 0.555)).toBeLessThan(4 * result.data.donor.stderr[5]);
    expect(() => solved(pair(STIFF, 'sle-e1', { step: 0.005 }))).toThrow(/stiff.*Γh is 500/);
    expect(
      warningsOf(
        solved(
          pair(STIFF, 'sle-exponential', { frame: 'interaction', step: 0.005, trajectories: 10 }),
        ),
      ),
    ).toContain('step-too-long');
    expect(warningsOf(solved(pair({}, 'sle-forster', { trajectories: 10 })))).toContain(
      'strong-coupling',
    );
  });
});

test.each([
  [epr({ times: [2] }), /lasts 1 ns/],
  [epr({ motion: { ...PATH, times: [0, 2, 2] } }), /not later/],
  [epr({ motion: { ...PATH, times: [0, 2] } }), /3 orientations for 2 times/],
  [epr({ motion: { kind: 'rotational-diffusion' } }), /either diffusion or/],
  [epr({ times: [0.5, 1], fields: [60] }), /from t = 0/],
  [epr({}, 'sle-fokker-planck'), /no basis/],
  [
    epr({ motion: { kind: 'sde', initial: { b: 0 }, drift: { c: 1 }, angles: [0, 'b', 0] } }),
    /not a variable/,
  ],
  [
    epr({ motion: { kind: 'sde', initial: { b: 0 }, drift: { b: '1/b' }, angles: [0, 'b', 0] } }),
    /not finite/,
  ],
  [pair({ distance: 3 }), /already given/],
  [pair({ donor: {}, acceptor: {} }, 'sle-forster'), /without dephasing/],
])('refuses bad input %#', (problem, message) => {
  expect(() => plannerFor(toProblem(problem)).plan()).toThrow(message);
});
