import { withUnit } from './figure';
import type { Panel } from './figure';
import type { Plottable } from './view';

/** The variables that list the jumps of kept trajectories. */
export const JUMP_RECORD = ['jumpTime', 'jumpTrajectory', 'jumpChannel'];
/** Further channels share the last colour. */
const MOST_CHANNELS = 8;

/** Each jump as a point at its time, in its trajectory's row. Undefined without a record. */
export function rasterOf({ data }: Plottable): Panel | undefined {
  if (!JUMP_RECORD.every((name) => data[name]?.dims.join() === 'jump')) return undefined;
  const [times, trajectories, channels] = JUMP_RECORD.map((name) => data[name].re);
  const series = Array.from({ length: MOST_CHANNELS }, (_, channel) => ({
    label: `channel ${channel < MOST_CHANNELS - 1 ? '=' : '≥'} ${channel}`,
    x: [] as number[],
    y: [] as number[],
    style: 'points' as const,
    colour: channel,
  }));
  for (let k = 0; k < times.length; k++) {
    const { x, y } = series[Math.min(Number(channels[k]), MOST_CHANNELS - 1)] ?? series[0];
    x.push(Number(times[k]));
    y.push(Number(trajectories[k]));
  }
  return {
    xLabel: withUnit('jumpTime', data.jumpTime.unit),
    yLabel: 'trajectory',
    series: series.filter(({ x }) => x.length > 0),
  };
}
