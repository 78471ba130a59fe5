// How far a channel lies from a result, in numbers, in a table and in a figure.
import type { Result, Warning } from '@rholab/core';
import { euclideanNorm, hypot, maxAbs } from '@rholab/numerics';
import type { Figure, Panel } from '@rholab/plot';
import { brief, withUnit } from '../labelled';
import type { Table } from '../study';
import { describePoint } from './channels';
import type { Channel } from './channels';
import { abscissaOf, labelOfPart } from './layout';
import { Sampler } from './sample';

const MOST_PANELS = 3;

export interface Deviation {
  readonly channel: Channel;
  /** The result at the channel's points, for each of its parts. */
  readonly reference: readonly Float64Array[];
  /** The modulus of the difference at each point. Infinite where only one side has a value. */
  readonly distances: Float64Array;
  /** The two sides' standard errors, combined. */
  readonly noise: Float64Array;
  readonly figures: {
    readonly variable: string;
    readonly points: number;
    readonly max: number;
    /** Where the largest deviation is. */
    readonly at: string;
    readonly rms: number;
    /** `max`, over the result's largest value. */
    readonly relative: number | null;
    /** The largest deviation in standard errors, where there are any. */
    readonly sigmas: number | null;
    readonly interpolationError: number;
  };
}

export function deviationOf(channel: Channel, result: Result): Deviation {
  const sampler = new Sampler(result, channel);
  const reference = channel.parts.map(({ part }) => sampler.values(part));
  const modulus = ([a, b]: readonly Float64Array[]): Float64Array =>
    a.map((value, k) => hypot(value, b?.[k] ?? 0));
  const apart = (x: number, y: number): number => (Object.is(x, y) ? 0 : x - y);
  const distances = modulus(
    channel.parts.map(({ values }, p) => values.map((value, k) => apart(value, reference[p][k]))),
  ).map((distance) => (Number.isNaN(distance) ? Infinity : distance));
  const noise = sampler
    .values('stderr', 2)
    .map((own, k) => hypot(own || 0, channel.sigma?.[k] || 0));
  const max = maxAbs(distances);
  const size = maxAbs(modulus(reference).filter(Number.isFinite));
  const figures = {
    variable: channel.variable,
    points: distances.length,
    max,
    at: describePoint(channel, distances.indexOf(max)),
    rms: max < Infinity ? euclideanNorm(distances) / Math.sqrt(distances.length) : max,
    relative: size > 0 ? max / size : null,
    sigmas: maxAbs(noise) > 0 ? maxAbs(distances.map((d, k) => noise[k] && d / noise[k])) : null,
    interpolationError: sampler.interpolationError(),
  };
  return { channel, reference, distances, noise, figures };
}

export function tableOfDeviations(deviations: readonly Deviation[]): Table {
  const isNoisy = deviations.some(({ figures }) => figures.sigmas !== null);
  return {
    columns: ['variable', 'points', 'largest', 'at', 'rms', 'relative'].concat(
      isNoisy ? ['standard errors'] : [],
    ),
    rows: deviations.map(({ figures: { variable, points, max, at, rms, relative, sigmas } }) => [
      ...[variable, points, max, max > 0 && at ? at : null, rms, relative],
      ...(isNoisy ? [sigmas] : []),
    ]),
  };
}

export function warningsOfDeviations(deviations: readonly Deviation[]): Warning[] {
  return deviations.flatMap(({ figures: { variable, max, at, interpolationError } }) => {
    if (max === Infinity) {
      const message = `Only one side has a value of ${variable}${at && ` at ${at}`}.`;
      return [{ code: 'missing-value', message }];
    }
    if (!(interpolationError > 0.1 * max)) return [];
    const message = `${variable} is interpolated, which may itself cause a deviation of ${brief(interpolationError)}. Solve the problem at the same points.`;
    return [{ code: 'interpolated', message }];
  });
}

/** The curves that differ most, and then their deviations. `names` are the result's and the channels'. */
export function figureOfDeviations(
  deviations: readonly Deviation[],
  result: Result,
  names: readonly [string, string],
): Figure {
  const curves = deviations
    .filter(({ channel }) => channel.dims.length === 1 && channel.rows.length > 1)
    .sort((a, b) => b.figures.max - a.figures.max || 0);
  const panels = curves.slice(0, MOST_PANELS - 1).map(({ channel, reference }): Panel => {
    const { xLabel, series } = abscissaOf(channel, result);
    const [{ part, values }] = channel.parts;
    return {
      xLabel,
      yLabel: withUnit(labelOfPart(channel, part), result.data[channel.variable].unit),
      series: [
        series(names[0], reference[0]),
        { ...series(names[1], values, channel.sigma), style: 'points' },
      ],
    };
  });
  const drawn = (curves.length > 0 ? curves : deviations).filter(
    ({ channel, figures }, _, [first]) =>
      figures.max > 0 && channel.dims.join() === first.channel.dims.join(),
  );
  if (drawn.length === 0) return { panels };
  const errors = drawn.map(({ channel, distances }) => ({
    ...abscissaOf(channel, result).series(channel.variable, distances),
    ...(curves.length === 0 && { style: 'points' as const }),
  }));
  const { xLabel } = abscissaOf(drawn[0].channel, result);
  return { panels: [...panels, { xLabel, yLabel: 'deviation', yScale: 'log', series: errors }] };
}
