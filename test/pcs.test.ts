// Shifts of a known centre.
import { readCube } from '@rholab/formats/read';
import { toCube } from '@rholab/formats/write';
import { describe, expect, test } from 'vitest';
import { distance, expectHonest, onCpu, onGpu } from './support/gpu';
import { CHI, forward, gap, measured, shell } from './support/pcs';
import { warningsOf } from './support/problems';
import { describeWith } from './support/programs';

const sources = [
  { position: [0.5, 0, 0], sigma: [1, 1.1, 1.3], euler: [20, 70, 0], weight: 2 },
  { position: [-0.7, 0.5, 0.5], sigma: 1.1, chi: { axial: 20, euler: [0, 40, 0] } },
];
const inside = { sources, nuclei: shell(12, 0.1, 4) };
const errorOf = (result, exact, name = 'pcs') => gap(result.data[name].re, exact.data[name].re);

test('quadrature meets the closed form as a Gaussian becomes isotropic', () => {
  const nuclei = [[0, 0, 0], ...shell(10, 0.1, 6), [0, 300, 400]];
  const [round, nearly] = [1.3, [1.3, 1.3, 1.3 + 1e-10]].map((sigma) =>
    forward({ sources: [{ position: [0, 0, 0], sigma }], nuclei }),
  );
  expect(errorOf(nearly, round)).toBeLessThan(1e-7);
});

test.each([
  ['pcs-point', {}, Infinity],
  ['pcs-multipole', {}, Infinity],
  ['pcs-harmonic', {}, 0.05],
  ['pcs-fft', {}, 1],
  ['pcs-fft', { box: 18.5 }, 1],
  ['pcs-fft', { boundary: 'periodic', box: 16 }, 20],
  ['pcs-finite-difference', { stencil: 3 }, 40],
  ['pcs-finite-difference', { stencil: 7 }, 2],
])('%s %j is within its estimate inside the density', (method, options, most) => {
  const result = forward(inside, method, options);
  expect(errorOf(result, forward(inside))).toBeLessThan(
    Math.min(most, result.diagnostics.errorEstimate),
  );
  expect(warningsOf(result).includes('inside-density')).toBe(most === Infinity);
});

test('the harmonic series takes points, on either side of a nucleus', () => {
  const problem = {
    sources: [{ position: [3, 1, 0] }, { position: [-2, 0, 2.5] }, { position: [-1, -1, -2.5] }],
    nuclei: [
      [0, 0, 0],
      [0.3, -0.4, 0.2],
      [9, 5, -4],
    ],
    shiftTensors: true,
  };
  const [series, exact] = [forward(problem, 'pcs-harmonic', { rank: 24 }), forward(problem)];
  for (const name of ['pcs', 'shiftTensor'])
    expect(errorOf(series, exact, name)).toBeLessThan(1e-6);
});

test('a density survives a cube file, and its field fills the grid', () => {
  const axis = { values: Float64Array.from({ length: 21 }, (_, k) => 0.5 * k - 5), unit: 'Å' };
  const re = new Float64Array(21 ** 3).map((_, k) => {
    const [x, y, z] = [441, 21, 1].map((stride) => axis.values[Math.floor(k / stride) % 21]);
    return Math.exp(-((x - 0.3) ** 2 + y ** 2 + (z / 1.1) ** 2) / 2);
  });
  const text = toCube(
    { coords: { x: axis, y: axis, z: axis }, data: { density: { dims: ['x', 'y', 'z'], re } } },
    'a.cube',
  );
  const wanted = {
    nuclei: [[1, 2, 0], ...shell(4, 0.5, 4)],
    momentRank: 2,
    field: { center: [0, 1, -1], size: 2 },
  };
  const exact = forward({ ...wanted, sources: [{ position: [0.3, 0, 0], sigma: [1, 1, 1.1] }] });
  for (const method of ['auto', 'pcs-harmonic']) {
    const result = forward({ ...wanted, sources: [{ cube: { text } }] }, method);
    expect(errorOf(result, exact)).toBeLessThan(Math.min(3, result.diagnostics.errorEstimate));
    expect(errorOf(result, exact, 'moment')).toBeLessThan(1e-4);
  }
  const field = readCube(toCube(exact, 'field.cube'));
  expect(gap(field.origin, [-1, 0, -2])).toBeLessThan(1e-6);
  expect(field.values.at(-1)).toBeCloseTo(exact.data.pcs.re[0], 2);
  expect(() => toCube(exact, 'density.cube')).toThrow(/no density/);
});

describe('what cannot be solved is explained', () => {
  const one = (sigma, nuclei = [[0, 0, 5]]) => ({
    sources: [{ position: [0, 0, 0], sigma }],
    nuclei,
  });
  test.each([
    [one(0), 'pcs-fft', {}, /is a point/],
    [one(0.05), 'pcs-fft', {}, /too coarse/],
    [one(1), 'pcs-finite-difference', { box: 8 }, /nucleus 0 lies outside/],
    [one(2), 'pcs-finite-difference', { box: 11 }, /density reaches outside/],
    [one(1, [[5, 5, 5]]), 'pcs-fft', { box: 12 }, /half a box/],
    [one(1), 'pcs-fft', { spacing: 0.001 }, /memory/],
    [one(0, [[0, 0, 0]]), 'auto', {}, /infinite/],
    [one(1, [[0, 0, 0]]), 'pcs-multipole', {}, /centroid/],
  ])('%#', (problem, method, options, message) =>
    expect(() => forward(problem, method, options)).toThrow(message),
  );

  test('a coarse grid warns', () => {
    const result = forward(one(0.3), 'pcs-fft');
    expect(warningsOf(result)).toContain('coarse-grid');
    expect(errorOf(result, forward(one(0.3)))).toBeLessThan(result.diagnostics.errorEstimate);
  });
});

describeWith('swiftshader', 'shift fields by gpu.js', () => {
  test('of Gaussians and a point', async () => {
    const parameters = {
      chi: CHI,
      sources: [...sources, { position: [9, 0, 0] }],
      field: { center: [0, 0, 0], size: 6 },
    };
    const result = await expectHonest({ model: 'pcs', method: 'pcs-exact', parameters }, {}, 2e-3);
    expect(warningsOf(result)).not.toContain('cpu-fallback');
  });

  test('of a reconstruction', async () => {
    const shifts = measured([sources[0]], shell(40, 1, 6));
    const parameters = { chi: CHI, shifts, region: { center: [0, 0, 0], size: 5 } };
    const problem = { model: 'pcs-fit', parameters, options: { regularization: 100 } };
    const result = await onGpu(problem);
    expect(warningsOf(result)).not.toContain('cpu-fallback');
    expect(distance(result, onCpu(problem))).toBeGreaterThan(0);
    expect(distance(result, onCpu(problem))).toBeLessThan(
      Math.min(1e-3, result.diagnostics.errorEstimate),
    );
  });
});
