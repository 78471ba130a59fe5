import { sampler } from '@rholab/numerics';
import { expect, test } from 'vitest';
import { EnsembleDriver } from './driver';

/** Two correlated normal numbers, with the means `centre` and 2·`centre`. */
const pair = sampler('pair', ({ centre }) => (random, row) => {
  row[0] = centre + random.normal();
  row[1] = centre + row[0] + random.normal();
});

function run(settings = {}, host = {}, seed = 1, owner = 'toy 1') {
  const warnings = [];
  const context = { seed, progress: () => undefined, warn: (each) => warnings.push(each.code) };
  const driver = new EnsembleDriver(owner, host, context);
  const average = driver.average({
    sampler: pair,
    setup: { centre: 5 },
    width: 2,
    count: 300,
    summarise: (moments) => ({
      coords: {},
      data: { x: moments.variable([], 0, 1), z: moments.variable([], 0, 1, true) },
    }),
    derived: {
      columns: 2,
      evaluate: ([x, y]) => ({ ratio: { dims: [], re: Float64Array.of(y / x) } }),
    },
    ...settings,
  });
  return { ...average, ...average.statistics, warnings, checkpoint: driver.finalCheckpoint() };
}

test('two standard errors cover the truth about 95% of the time, for means and for their ratio', () => {
  const runs = Array.from({ length: 600 }, (_, seed) => run({}, {}, seed).data);
  for (const [name, truth] of Object.entries({ x: 5, ratio: 2 })) {
    const covered = runs.filter(
      ({ [name]: { re, stderr } }) => Math.abs(re[0] - truth) <= 2 * stderr[0],
    );
    expect(covered.length / runs.length).toBeGreaterThan(0.92);
    expect(covered.length / runs.length).toBeLessThan(0.975);
  }
});

test('the error of a complex mean adds both variances', () => {
  expect(run({ count: 30_000 }).data.z.stderr[0]).toBeCloseTo(Math.sqrt(3 / 30_000), 3);
});

test('a target stops the run soon after it is met, and a missed one is a warning', () => {
  const met = run({ count: 1e6, targetStderr: 0.05 });
  expect(met.largestStderr).toBeLessThanOrEqual(0.05);
  expect(met.largestStderr).toBeGreaterThan(0.045);
  expect(met.warnings).toEqual([]);
  expect(run({ targetStderr: 0.05 }).warnings).toEqual(['not-converged']);
  expect(run({ targetStderr: 1, isRepresentative: () => false }).samples).toBe(300);
});

test.each([
  [{ count: 37 }, { count: 501 }, 37],
  [{ count: 300 }, { count: 300 }, 300],
  [{ count: 300 }, { count: 1e6, targetStderr: 0.05 }, 300],
  [{ count: 1e6, targetStderr: 1 }, { count: 1e6, targetStderr: 0.05 }, 100],
  [{ count: 1e6, targetStderr: 1 }, { count: 1e6, targetStderr: 1 }, 100],
  // One long run would have stopped sooner, so these start again.
  [{ count: 3000 }, { count: 1e6, targetStderr: 0.05 }, undefined],
  [{ count: 300 }, { count: 200 }, undefined],
  [{ setup: { centre: 6 } }, {}, undefined],
])('going on from %j to %j gives the bits of one run', (first, second, resumedFrom) => {
  const [extended, whole] = [run(second, { resume: run(first).checkpoint }), run(second)];
  expect(extended.resumedFrom).toBe(resumedFrom);
  expect(extended.data).toEqual(whole.data);
});

test('a checkpoint from the midst of a run resumes it', () => {
  const saved = [];
  const whole = run({}, { checkpointSeconds: 0, onCheckpoint: (text) => saved.push(text) });
  const resumed = run({}, { resume: saved[0] });
  expect(resumed.resumedFrom).toBeLessThan(300);
  expect(resumed.data).toEqual(whole.data);
});

test('a damaged or foreign checkpoint is passed over', () => {
  const { checkpoint } = run({ count: 50 });
  for (const resume of ['', 'null', checkpoint.slice(0, 99), checkpoint.replace(':50', ':51')])
    expect(run({}, { resume }).resumedFrom).toBeUndefined();
  expect(run({}, { resume: checkpoint }, 2).resumedFrom).toBeUndefined();
  expect(run({}, { resume: checkpoint }, 1, 'toy 2').resumedFrom).toBeUndefined();
});

test('a sample that is not finite fails the run, and a closure in the set-up is caught', () => {
  expect(() => run({ setup: { centre: NaN } })).toThrow(/Sample 0 is not finite/);
  expect(() => run({ setup: { centre: () => 1 } })).toThrow(/cannot cross/);
});
