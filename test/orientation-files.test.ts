import { readOrientations } from '@rholab/formats/read';
import { maxAbs, quaternion, Random } from '@rholab/numerics';
import { expect, test } from 'vitest';
import { sandbox } from './support/cli';
import { expectClose, solved } from './support/problems';

const random = new Random(3);
const TURNS = Array.from({ length: 5 }, () => random.direction(4));
const read = (name, text, keys = {}) =>
  readOrientations(name, new TextEncoder().encode(text), keys);
const table = (heading, row) =>
  [heading, ...TURNS.map((q, k) => [10 * k, ...row(q)].join(' '))].join('\n');

const atomsOf = (q) => {
  const r = quaternion.toMatrix(q);
  return Object.entries({ C2: [-0.7, 1.3], N1: [0, 0], O1: [1.3, 0] }).map(([name, [x, y]]) => [
    name,
    [0, 3, 6].map((at) => 5 + r[at] * x + r[at + 1] * y),
  ]);
};
const xyz = (turns) =>
  turns
    .map(
      (q) =>
        `3\n\n${atomsOf(q)
          .map(([name, point]) => `${name} ${point.join(' ')}\n`)
          .join('')}`,
    )
    .join('');
const pdb = (turns) =>
  turns
    .map(
      (q, k) =>
        `MODEL ${k + 1}\n${atomsOf(q)
          .map(
            ([name, point]) =>
              `ATOM      1  ${name}  R1A A  12    ${point.map((x) => x.toFixed(3).padStart(8)).join('')}  1.00\n`,
          )
          .join('')}ENDMDL\n`,
    )
    .join('');
const ATOMS = { atoms: ['N1', 'O1', 'C2'], frameTime: 0.01 };

test.each([
  [
    'a.txt',
    table('t(ps) alpha beta gamma', (q) => quaternion.toEuler(q).map((x) => (x * 180) / Math.PI)),
    {},
  ],
  ['b.txt', table('', quaternion.toEuler), { timeUnit: 'ps', angleUnit: 'rad' }],
  ['c.txt', table('', (q) => q), { timeUnit: 'ps' }],
  ['d.txt', table('time qx qy qz qw', ([w, ...rest]) => [...rest, w]), { timeUnit: 'ps' }],
  ['e.txt', table('', (q) => quaternion.toMatrix(q)), { timeUnit: 'ps' }],
  ['f.xyz', xyz(TURNS), ATOMS],
  [
    'g.xyz',
    xyz(TURNS).replaceAll('\n', '\r\n'),
    { atoms: [2, 3, 1], frameTime: 10, timeUnit: 'ps' },
  ],
  ['h.PDB', pdb(TURNS), { ...ATOMS, atoms: ['12:N1', 'R1A:O1', 'C2'] }],
])('%s holds the same orientations', (name, text, keys) => {
  const { times, angles } = read(name, text, keys);
  expectClose(times, [0, 0.01, 0.02, 0.03, 0.04], 1e-15);
  TURNS.forEach((q, k) =>
    expectClose(
      quaternion.toMatrix(quaternion.fromEuler(...angles[k].map((x) => (x * Math.PI) / 180))),
      quaternion.toMatrix(q),
      2e-3,
    ),
  );
});

test.each([
  ['a.txt', table('', quaternion.toEuler), {}, /may be radians/],
  ['a.txt', table('t(ps) w x y z', (q) => q), { timeUnit: 'ns' }, /another unit/],
  ['a.txt', table('', (q) => q.map((x) => 2 * x)), {}, /length 2/],
  ['a.txt', table('', (q) => quaternion.toMatrix(q).map((x) => -x)), {}, /not a rotation/],
  ['a.txt', '0 1\n1 2', {}, /2 columns/],
  ['a.xyz', xyz(TURNS), { atoms: ATOMS.atoms }, /needs frameTime/],
  ['a.xyz', xyz(TURNS).slice(0, -70), ATOMS, /ends before/],
  ['a.xyz', xyz(TURNS), { ...ATOMS, atoms: ['N', 'O1', 'C2'] }, /No atom is named/],
  ['a.xyz', xyz(TURNS), { ...ATOMS, atoms: [1, 2, 2] }, /on a line/],
  ['a.xyz', `${xyz(TURNS)}3\n\nC2 0 1 0\nN1 0 0 0\nO1 30 0 0`, ATOMS, /twofold/],
  ['a.pdb', pdb(TURNS).slice(0, -68), ATOMS, /has 2 atoms/],
  ['a.pdb', pdb(TURNS.slice(0, 1)), ATOMS, /only one frame/],
])('%s is refused, case %#', (name, text, keys, message) => {
  expect(() => read(name, text, keys)).toThrow(message);
});

const { write, json } = sandbox();
test('a PDB file of Brownian motion gives the derivative spectrum of that diffusion', async () => {
  let q = Float64Array.of(1, 0, 0, 0);
  const turn = () =>
    quaternion.fromVector(...random.fillNormal(new Float64Array(3), Math.sqrt(2 * 0.1 * 0.2)));
  write('md.pdb', pdb(Array.from({ length: 10_000 }, () => (q = quaternion.compose(q, turn())))));
  const problem = (motion) => ({
    model: 'slow-motion-epr',
    parameters: {
      field: 340,
      g: [2.0088, 2.0061, 2.0027],
      nuclei: [{ isotope: '14N', A: [16, 16, 95] }],
      terms: 'high-field',
      motion,
      lorentzian: 20,
      times: { to: 70, points: 71 },
      fields: { from: 335, to: 345, points: 41 },
    },
  });
  write(
    'p.json',
    JSON.stringify(
      problem({
        kind: 'trajectory',
        file: 'md.pdb',
        ...ATOMS,
        frameTime: 0.2,
        average: 'isotropic',
      }),
    ),
  );
  const { data, diagnostics } = await json(['run', 'p.json', '--no-archive']);
  const { re } = solved({
    ...problem({ kind: 'rotational-diffusion', diffusion: 1e8 }),
    method: 'sle-fokker-planck',
  }).data.derivative;
  expectClose(data.derivative.re, re, 0.1 * maxAbs(re));
  expect(diagnostics.warnings).toEqual([]);
});
