import { Tape } from '@rholab/numerics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { asComplex, InputError, Scope } from '..';
import { forAll } from '../../../../test/support/matrices';

const valueOf = (text, time = 0) => new Scope(undefined, time).get(text, [], asComplex);

test.each([
  ['-2^2', -4],
  ['2^-1', 0.5],
  ['2^3^2', 512],
  ['8/4/2', 1],
  ['1 - 2 - 3', -4],
  ['2*-3', -6],
  ['\u22121.5e+1 + .5', -14.5],
  ['i^2', -1],
  ['exp(i*pi/2)', 0, 1],
  ['(1 + 2*i)/(3 - 4*i)', -0.2, 0.4],
  ['sqrt(-4)', 0, 2],
  ['sqrt(3 - 4*i)', 2, -1],
  ['log(-1)', 0, Math.PI],
  ['i^i', Math.exp(-Math.PI / 2)],
  ['abs(3 + 4*i)', 5],
  ['cos(i)', Math.cosh(1)],
  ['sin(i)', 0, Math.sinh(1)],
  ['tanh(i)', 0, Math.tan(1)],
  ['1/(exp(1/0) - 1)', 0],
  ['mod(-1, 3)', 2],
  ['step(0) + 2*window(0, 1) + 4*window(-1, 0)', 3],
  ['sum(k, 1, 3, sum(j, 1, k, j))', 10],
  ['sum(k, 1, 0, k)', 0],
])('%s', (text, re, im = 0) => {
  const value = valueOf(text);
  expect(Math.hypot(value.re - re, value.im - im)).toBeLessThan(1e-14);
});

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom('t', '(t - 1)', '2', '0.3', '(-1.5)'),
    fc
      .tuple(tie('formula'), fc.constantFrom('+', '-', '*'), tie('formula'))
      .map((parts) => `(${parts.join(' ')})`),
    fc
      .tuple(fc.constantFrom('sin', 'cos', 'tanh', 'abs', 'step'), tie('formula'))
      .map(([name, x]) => `${name}(${x})`),
    tie('formula').chain((x) =>
      fc.constantFrom(`exp(-${x}^2)`, `1/(1 + ${x}^2)`, `sqrt(abs(${x}))`, `(${x})^3`),
    ),
  ),
}));

test('a function of time equals its folded value, and lies within its bounds', () =>
  forAll(
    [formula, fc.integer({ min: 1, max: 400 }), fc.integer({ min: 0, max: 300 })],
    (text, start, length) => {
      const tape = new Tape([new Scope().scalar(text, []).re]);
      const [from, to] = [start / 101, (start + length) / 101];
      const [{ low, high }] = tape.enclose(from, to);
      for (const time of [from, (2 * from + to) / 3, to]) {
        const [value] = tape.evaluate(time);
        const slack = 1e-7 * (1 + Math.abs(value));
        expect(Math.abs(value - valueOf(text, time).re)).toBeLessThan(slack);
        expect(value).toBeGreaterThanOrEqual(low - slack);
        expect(value).toBeLessThanOrEqual(high + slack);
      }
    },
    400,
  ));

test('any text gives a value, or a refusal with a place', () =>
  forAll(
    [
      fc.array(fc.constantFrom(...'()[],+-*/^ .1e0ti_"\\é', 'sum', 'mod', 'sqrt', 'pi', '1e308'), {
        maxLength: 14,
      }),
    ],
    (pieces) => {
      try {
        const { re, im } = valueOf(pieces.join(''), 0.5);
        expect(Number.isFinite(re) && Number.isFinite(im)).toBe(true);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.details.path).toEqual([]);
      }
    },
    3000,
  ));
