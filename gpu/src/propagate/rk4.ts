// The classical Runge–Kutta scheme, in four fused products. The increment is summed apart from the
// state, which is then rounded only once in a step.
import { halves, smoothSteps, weightsOf } from './scheme';
import type { Lane, Scheme, Step } from './scheme';

export interface Rk4Settings {
  readonly step?: number;
  /** Step × spectral radius, for a step that is not given. */
  readonly angle: number;
  /** If given, the steps are halved until the error of the whole run is below it. */
  readonly tolerance?: number;
}

/** The steps across one feature of a drive. */
const FEATURE_STEPS = 12;
const MOST_HALVINGS = 5;

export function rk4Scheme({ step: given, angle, tolerance }: Rk4Settings): Scheme {
  return {
    allowedError: () => tolerance ?? Infinity,
    stepper(equation, level) {
      if (level > (tolerance === undefined ? 0 : MOST_HALVINGS)) return null;
      const longest = ({ start, end, constant }: Step, radius: number): number =>
        Math.min(angle / radius, (end - start) / (constant ? 1 : FEATURE_STEPS)) / (1 << level);
      return (map) => {
        const [a, b, into] = [map.vector(), map.vector(), map.vector()];
        const advance = async ({ state, twin }: Lane, step: Step): Promise<void> => {
          const h = step.end - step.start;
          const stage = (node: number): { weights: Float64Array; twin: boolean } => {
            const time = Math.min(step.last, step.start + node * h);
            return { weights: weightsOf(equation, { time, weight: 1 }), twin };
          };
          const [base, middle] = [[1, state] as const, stage(0.5)];
          const [first, next] = [
            { into, ofSum: 0, ofImage: h / 6 },
            { into, ofSum: 1, ofImage: h / 3 },
          ];
          await map.apply({ ...stage(0), x: state, y: a, alpha: h / 2, beta: 1, sum: first });
          await map.apply({ ...middle, x: a, y: b, alpha: h / 2, base, sum: next });
          await map.apply({ ...middle, x: b, y: a, alpha: h, base, sum: next });
          await map.apply({ ...stage(1), x: a, y: state, alpha: h / 6, gamma: 1, base: [1, into] });
        };
        return {
          passesOutputs: false,
          steps: (start, end) => smoothSteps(equation, [start, end], given, longest),
          async take(lane, step) {
            for (const part of lane.twin ? halves(step) : [step]) await advance(lane, part);
          },
        };
      };
    },
  };
}
