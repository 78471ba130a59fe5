import fc from 'fast-check';
import { expect, test } from 'vitest';
import { axesOf } from './axis';
import { rasterise } from './heat';
import { figureOf, toSvg, toTerminal } from './index';

const range = (n, f = (k) => k) => Array.from({ length: n }, (_, k) => f(k));
const coords = {
  t: { values: range(20, (k) => k / 2), unit: 'fs' },
  g: { values: range(10, (k) => 2 ** k / 100) },
  k: { values: range(3) },
  row: { values: range(3) },
  level: { values: range(12) },
};
/** A variable whose values are their own flat indices. */
const counting = (...dims) => ({
  dims,
  re: range(dims.reduce((n, dim) => n * coords[dim].values.length, 1)),
});
const panelsOf = (data) => figureOf({ coords, data }).panels;

test('a complex variable is two lines, with its errors and units', () => {
  const [panel] = panelsOf({
    c: { ...counting('t'), im: range(20), stderr: range(20), unit: 'eV' },
  });
  expect(panel).toMatchObject({ xLabel: 't (fs)', yLabel: 'c (eV)' });
  expect(panel.series.map(({ label, error }) => [label, error[3]])).toEqual([
    ['Re c', 3],
    ['Im c', 3],
  ]);
});

test('a family runs along the continuous dim, wherever that stands', () => {
  const [{ series, xScale }] = panelsOf({ e: counting('g', 'level') });
  expect([xScale, series.length, series[1].label]).toEqual(['log', 12, 'level = 1']);
  expect([...series[1].y]).toEqual(range(10, (k) => 12 * k + 1));
});

test('a swept list is drawn in rising order', () => {
  const dataset = {
    coords: { g: { values: [3, 0.5, 2] } },
    data: { y: { dims: ['g'], re: [1, 2, 3] } },
  };
  expect([...figureOf(dataset).panels[0].series[0].y]).toEqual([2, 3, 1]);
});

test('a larger array is a heat map of its last slice that has data', () => {
  const rho = counting('t', 'k', 'row');
  rho.re.fill(null, 19 * 9);
  const [{ title, heatMap }] = panelsOf({ rho });
  expect(title).toBe('at t = 9 fs');
  expect([...heatMap.values]).toEqual(range(9, (k) => 18 * 9 + k));
});

test('scalars alone are set as a table', () => {
  const rate = { dims: [], re: [-0.0134], stderr: [0.00021], unit: '1/fs' };
  expect(toSvg(figureOf({ coords: {}, data: { rate } }))).toContain('−0.0134 ± 0.00021 1/fs');
});

test('a log axis spaces decades evenly, and leaves out what is not positive', () => {
  const series = [{ label: '', x: [0, 1, 2, 3], y: [1e-8, 0, -1, 1e-4] }];
  const { y } = axesOf({ xLabel: '', yLabel: '', yScale: 'log', series }, 5, 5);
  expect(y.ticks.map(({ value }) => value)).toEqual([1e-8, 1e-7, 1e-6, 1e-5, 1e-4]);
  expect(y.place(1e-6)).toBeCloseTo(0.5);
});

test('cells of a heat map land where their coords say', () => {
  const heatMap = { label: '', x: [1, 0], y: [0, 1], values: [1, 2, null, 4] };
  const axes = axesOf({ xLabel: '', yLabel: '', series: [], heatMap }, 5, 5);
  expect(rasterise(heatMap, axes, 4, 2).map((row) => [...row])).toEqual([
    [4, 4, NaN, NaN],
    [2, 2, 1, 1],
  ]);
});

test('a long line is thinned, and keeps its spike', () => {
  const line = { label: 'a', x: range(200_000), y: range(200_000, (k) => +(k === 77_777)) };
  const svg = toSvg({ panels: [{ xLabel: '', yLabel: '', series: [line] }] });
  expect(svg.length).toBeLessThan(60_000);
  expect(new Set(svg.match(/(?<=L[\d.]+ )[\d.]+/g)).size).toBe(2);
});

test('text stays text', () => {
  const figure = figureOf({ coords, data: { '<script>\x1b[2J': counting('t') } }, { title: '"&' });
  expect(toSvg(figure)).not.toMatch(/<script|>"&/);
  expect(toTerminal(figure, { columns: 80, colour: false })).not.toContain('\x1b');
});

test('any numbers can be drawn', () => {
  const numbers = fc.array(fc.double(), { minLength: 4, maxLength: 4 });
  const scale = fc.constantFrom('linear', 'log');
  fc.assert(
    fc.property(numbers, numbers, numbers, scale, scale, (x, y, error, xScale, yScale) => {
      const frame = { xLabel: 'x', yLabel: 'y', xScale, yScale };
      const heatMap = { label: 'z', x: x.slice(2), y: y.slice(2), values: error, scale: yScale };
      const panels = [
        { ...frame, series: ['line', 'both'].map((style) => ({ label: 'a', x, y, error, style })) },
        { ...frame, series: [], heatMap },
      ];
      const drawn = toSvg({ panels }) + toTerminal({ panels }, { columns: 60, colour: true });
      expect(drawn).not.toMatch(/NaN|Infinity|undefined/);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('a record of jumps is drawn as points in time, by channel', () => {
  const listed = (re) => ({ dims: ['jump'], re });
  const { panels } = figureOf({
    coords: { jump: { values: range(3) } },
    data: {
      jumpTime: listed([0.5, 2, 1]),
      jumpTrajectory: listed([0, 0, 1]),
      jumpChannel: listed([2, 0, 2]),
    },
  });
  expect(panels).toHaveLength(1);
  expect(panels[0].series).toMatchObject([
    { label: 'channel = 0', x: [2], y: [0] },
    { label: 'channel = 2', x: [0.5, 1], y: [0, 1] },
  ]);
});
