// The Redfield equation, against identities that hold for any system.
import { describe, expect, test } from 'vitest';
import { expectClose, qubit, solved, warningsOf } from './support/problems';

const OHMIC = { kind: 'ohmic', alpha: 0.02, cutoff: 8 };

/** A spin 1 whose Hamiltonian and coupling are complex and do not commute. */
const spin = (parameters = {}, options = {}, method = 'expm') =>
  qubit(
    {
      space: [{ name: 's', levels: 3 }],
      operators: { H: '0.9*jz(s) + 0.23*jz(s)^2 + 0.31*jy(s)', K: 'jx(s) + 0.4*jz(s)', U: 1 },
      hamiltonian: 'U*H*dag(U)',
      jumps: [],
      baths: [{ coupling: 'U*K*dag(U)', density: OHMIC, temperature: 0.7 }],
      initial: 'U*(ket(0) + i*ket(2))',
      observables: { z: 'U*jz(s)*dag(U)', plus: 'U*jp(s)*dag(U)' },
      times: { to: 30, points: 16 },
      ...parameters,
    },
    { method, options },
  );

function expectAlike(a, b, tolerance) {
  expect(Object.keys(a.data)).toEqual(Object.keys(b.data));
  for (const [name, { re, im }] of Object.entries(a.data)) {
    expectClose(re, b.data[name].re, tolerance);
    expectClose(im ?? [], b.data[name].im ?? [], tolerance);
  }
}

test('rates far beyond the span of the times are refused', () => {
  const density = { kind: 'drude', lambda: 1e30, gamma: 1 };
  const problem = qubit(
    { baths: [{ coupling: 'sz(q)', density, temperature: 1 }] },
    { method: 'faber' },
  );
  expect(() => solved(problem)).toThrow(/Check the units/);
});

test('a response that is the same at all frequencies is a Lindblad jump', () => {
  // At this temperature, Re G = alpha·T to a part in 1e9.
  const density = { kind: 'ohmic', alpha: 5e-11, cutoff: 1e12 };
  const baths = [{ coupling: 'K', density, temperature: 1e9 }];
  const redfield = solved(spin({ baths }, { lambShift: false }));
  expectAlike(redfield, solved(spin({ baths: [], jumps: ['sqrt(0.1)*K'] })), 1e-8);
});

test('the secular equation relaxes to the Gibbs state', () => {
  const measures = { gibbs: 'fidelity(thermal(H, 0.7))' };
  const { data } = solved(spin({ measures, steadyState: true }, { secular: true }));
  expectClose(data.gibbsSteady.re, [1], 1e-10);
});

test.each([{}, { secular: true }, { secular: 0.6 }, { lambShift: false }])(
  'a complex change of basis changes nothing, with %o',
  (options) => {
    const plain = spin({ steadyState: true }, options);
    const turned = structuredClone(plain);
    turned.parameters.operators.U = 'expm(i*(0.7*jy(s) + 0.3*jx(s)^2 + jz(s)))';
    expectAlike(solved(turned), solved(plain), 1e-11);
  },
);

test('a change of units changes nothing', () => {
  const inUnits = (energy, time, perMeV, perPs) =>
    spin({
      units: { energy, time, temperature: 'K' },
      hamiltonian: `${perMeV}*H`,
      jumps: [`sqrt(0.05/${perPs})*jm(s)`],
      baths: [{ coupling: 'K', density: { ...OHMIC, cutoff: 8 * perMeV }, temperature: 10 }],
      times: { to: 20 * perPs, points: 11 },
    });
  const wavenumbers = 1.602176634e-22 / 6.62607015e-34 / 2.99792458e10;
  expectAlike(
    solved(inUnits('cm^-1', 'fs', wavenumbers, 1000)),
    solved(inUnits('meV', 'ps', 1, 1)),
    1e-10,
  );
});

describe('under a drive', () => {
  const driven = { hamiltonian: 'H + 2*step(t - 10)*jz(s)', times: [10, 4000] };

  test('the baths follow the eigenstates, so they cool into the new Gibbs state', () => {
    const measures = { gibbs: 'fidelity(thermal(H + 2*jz(s), 0.7))' };
    const { data } = solved(
      spin({ ...driven, measures, times: [600] }, { secular: true }, 'dop853'),
    );
    expectClose(data.gibbs.re, [1], 1e-5);
  });

  test('Magnus steps and Runge–Kutta steps agree', () => {
    const problem = (method) =>
      spin({ hamiltonian: 'H + 0.3*sin(t)*jx(s)', times: [1, 3] }, { tolerance: 1e-9 }, method);
    expectAlike(solved(problem('faber')), solved(problem('dop853')), 1e-7);
  });
});

test('a counterterm adds λ·K² to the Hamiltonian', () => {
  const bath = {
    coupling: 'K',
    density: { kind: 'drude', lambda: 0.03, gamma: 4 },
    temperature: 1,
  };
  expectAlike(
    solved(spin({ baths: [{ ...bath, counterterm: true }] })),
    solved(spin({ baths: [bath], hamiltonian: 'H + 0.03*K^2' })),
    1e-12,
  );
});

test('strong coupling and a negative eigenvalue draw warnings, and weak coupling none', () => {
  const drude = (lambda, gamma) => [
    { coupling: 'K', density: { kind: 'drude', lambda, gamma }, temperature: 0.3 },
  ];
  expect(warningsOf(solved(spin({ baths: drude(1, 0.3) })))).toEqual(
    expect.arrayContaining(['strong-coupling', 'negative-eigenvalue']),
  );
  expect(warningsOf(solved(spin({ baths: drude(0.001, 5) }, { secular: true })))).toEqual([]);
});

test.each([
  [{ kind: 'modes', omega: [1], g: [0.1] }, /modes/],
  [{ ...OHMIC, s: 0.5 }, /infinite Redfield rate/],
])('Redfield refuses %o', (density, pattern) => {
  const baths = [{ coupling: 'K', density, temperature: 1 }];
  expect(() => solved(spin({ baths }))).toThrow(pattern);
});
