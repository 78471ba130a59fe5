// Markov jumps: dp/dt = Ξp, with Ξ_nm the rate from m to n, in 1/µs.
import type { Path, Warning } from '@rholab/core';
import { exp, Matrix } from '@rholab/numerics';
import type { Parameters, Rate } from './parameters';
import { normalised, refuse } from './reader';
import type { Reader } from './reader';

/** In kJ/(mol K). */
const GAS_CONSTANT = 8.31446261815324e-3;

function rateOf(rate: Rate, { temperature }: Parameters, reader: Reader): number {
  const path: Path = ['exchange', 'rate'];
  if (typeof rate !== 'object') return reader.real(rate, path, 0);
  if (temperature === undefined)
    refuse(path, 'An Arrhenius rate needs a temperature.', 'Add "temperature", in K.');
  const energy = reader.real(rate.activationEnergy, [...path, 'activationEnergy'], 0);
  const thermal = GAS_CONSTANT * reader.positive(temperature, ['temperature']);
  return reader.real(rate.prefactor, [...path, 'prefactor'], 0) * exp(-energy / thermal);
}

/** Entry [m][n] is the rate from m to n, in 1/s. */
function ratesOf(parameters: Parameters, count: number, reader: Reader): number[][] {
  const { exchange } = parameters;
  const table = (rate: (from: number, to: number) => number): number[][] =>
    Array.from({ length: count }, (_, m) =>
      Array.from({ length: count }, (_, n) => (m === n ? 0 : rate(m, n))),
    );
  if (!exchange) return table(() => 0);
  if ('rates' in exchange) {
    const { rates } = exchange;
    if (rates.length !== count || rates.some(({ length }) => length !== count))
      refuse(
        ['exchange', 'rates'],
        `There are ${count} sites, with every fold counted.`,
        `Give ${count} rows of ${count} rates.`,
      );
    return table((m, n) => reader.real(rates[m][n], ['exchange', 'rates', m, n], 0));
  }
  if (count === 1)
    refuse(
      ['exchange'],
      'One site has nothing to exchange with.',
      'Add a site, or give it a "fold".',
    );
  const rate = rateOf(exchange.rate, parameters, reader);
  return table((m, n) =>
    exchange.kind === 'all' || [1, count - 1].includes(Math.abs(m - n)) ? rate : 0,
  );
}

/**
 * The stationary distribution, or null if there are several. It removes one site after another, with no
 * subtraction: Grassmann, Taksar and Heyman, Oper. Res. 33, 1107 (1985).
 */
function stationary(given: readonly number[][]): number[] | null {
  const rates = given.map((row) => [...row]);
  let left = rates.map((_, k) => k);
  const outflow = (site: number): number =>
    left.reduce((sum, to) => sum + (to === site ? 0 : rates[site][to]), 0);
  const removed: { site: number; out: number }[] = [];
  while (left.length > 1) {
    const site = left.find((one) => outflow(one) > 0);
    if (site === undefined) return null;
    const out = outflow(site);
    left = left.filter((one) => one !== site);
    for (const from of left)
      for (const to of left) rates[from][to] += (rates[from][site] * rates[site][to]) / out;
    removed.unshift({ site, out });
  }
  const weights = rates.map((_, k) => Number(k === left[0]));
  for (const { site, out } of removed)
    weights[site] =
      weights.reduce((sum, weight, from) => sum + weight * rates[from][site], 0) / out;
  return normalised(weights, ['exchange']);
}

export interface Jumps {
  readonly exchange: Matrix;
  readonly populations: readonly number[];
}

export function readJumps(parameters: Parameters, count: number, reader: Reader): Jumps {
  const rates = ratesOf(parameters, count, reader);
  const exchange = Matrix.from(
    count,
    count,
    (n, m) => 1e-6 * (n === m ? -rates[n].reduce((sum, rate) => sum + rate) : rates[m][n]),
  );
  const { populations: given, exchange: jumps } = parameters;
  if (given) {
    if (given.length !== count)
      refuse(
        ['populations'],
        `There are ${count} sites, with every fold counted.`,
        `Give ${count} populations.`,
      );
    const weights = given.map((weight, k) => reader.real(weight, ['populations', k], 0));
    return { exchange, populations: normalised(weights, ['populations']) };
  }
  const populations = jumps && 'rates' in jumps ? stationary(rates) : rates.map(() => 1 / count);
  if (!populations)
    refuse(
      ['exchange', 'rates'],
      'Some sites never reach one another, so the rates do not fix the populations.',
      'Add "populations".',
    );
  return { exchange, populations };
}

/** Nothing if the populations and rates are in detailed balance, to within `slack`. */
export function imbalance({ exchange, populations }: Jumps, slack: number): Warning[] {
  const flux = (from: number, to: number): number => populations[from] * exchange.get(to, from).re;
  const sites = populations.map((_, k) => k);
  const net = (to: number): number => sites.reduce((sum, from) => sum + flux(from, to), 0);
  if (sites.some((n) => Math.abs(net(n)) > -slack * flux(n, n)))
    return [
      {
        code: 'not-stationary',
        message:
          'The populations are not stationary under these rates, so they will change. Entry [m][n] is the rate from m to n.',
      },
    ];
  if (sites.some((m) => sites.some((n) => m !== n && flux(m, n) > (1 + slack) * flux(n, m))))
    return [
      {
        code: 'detailed-balance',
        message: 'The rates break detailed balance: they drive a steady current round the sites.',
      },
    ];
  return [];
}
