// A path sum in a DVR, with its error from reruns with fewer slices and fewer states. The paths of each
// run may be summed or sampled.
import type { Context } from '@rholab/core';
import { hypot, maxAbs, NumericalError } from '@rholab/numerics';
import type { Reaction } from '../model/reaction';
import { warnOfError } from '../outputs';
import type { Estimate, Findings } from '../outputs';
import { fluxTimes, integralError, integralStderr, runningIntegral } from '../running-rate';
import { Contours, exponentsOf } from './contour';
import { levelsOf, levelWarnings, particleDvr } from './dvr';
import type { Dvr } from './dvr';
import { resolutionOf } from './options';
import type { DvrOptions, Resolution } from './options';
import type { DvrRun, Sum, Sums } from './sums';

const SAFETY = 1.5;
/** The relative error of the levels, the baths' integrals and the sums. */
const FLOOR = 1e-8;
/** The error of a spline that is too coarse, as a share of the result. */
const SPLINE_LIMIT = 0.01;

type Values = Sums & { runningRate: Sum };

export interface DvrOutcome {
  readonly findings: Findings & Required<Pick<Findings, 'reactantPartition'>>;
  readonly statistics: Record<string, unknown>;
}

/** The run itself, and those that it is compared with. Each is null where it could not differ. */
export function runsOf(
  reaction: Reaction,
  options: DvrOptions,
): { main: Resolution; sliced: Resolution | null; smaller: Resolution | null } {
  const main = resolutionOf(reaction, options);
  const other = (slices: number): number => (slices > 1 ? slices - 1 : 2);
  return {
    main,
    sliced:
      reaction.baths.length > 0
        ? { ...main, slices: other(main.slices), thermalSlices: other(main.thermalSlices) }
        : null,
    smaller:
      reaction.system.kind === 'particle'
        ? { ...main, states: main.states + (main.states > 3 ? -2 : 2) }
        : null,
  };
}

/** `sumsOf` is called for the runs of `runsOf`, and is told the place of each among them. */
export function findingsOf(
  reaction: Reaction,
  options: DvrOptions,
  context: Context,
  sumsOf: (run: DvrRun, place: number) => Sums,
): DvrOutcome {
  const { system, kT, times } = reaction;
  const { main, sliced, smaller } = runsOf(reaction, options);
  const nodes = fluxTimes(times, options.refine);
  const statistics: Record<string, unknown> = { ...main, fluxTimes: nodes.length };
  let dvrOf = (_states: number): Dvr => system as Dvr;
  if (system.kind === 'particle') {
    const levels = levelsOf(reaction, system, options.states && Math.max(4, options.states));
    for (const warning of levelWarnings(system, levels, kT)) context.warn(warning);
    statistics.gridPoints = levels.points;
    dvrOf = (states) => particleDvr(system, levels, states);
  }
  const exponents = exponentsOf(reaction);
  const evaluate = (resolution: Resolution, place: number): Values => {
    const contours = new Contours(dvrOf(resolution.states), 1 / kT, exponents);
    const sums = sumsOf({ reaction, contours, resolution, nodes, ends: options.ends }, place);
    const { values, stderr } = sums.flux;
    const runningRate = {
      values: runningIntegral(nodes, values),
      stderr: stderr && integralStderr(nodes, stderr),
    };
    return { ...sums, runningRate };
  };
  const found = evaluate(main, 0);
  if (!(found.reactantPartition.values[0] > 0 && found.partition.values[0] < Infinity)) {
    throw new NumericalError(
      "The reactants' partition function is zero, or beyond the range of numbers. Put the zero of energy near the lowest level, and keep enough states for some to lie among the reactants.",
    );
  }
  const [resliced, shrunk] = [sliced, smaller].map((run, k) =>
    run ? evaluate(run, k + 1) : found,
  );
  const spline = integralError(nodes, found.flux.values);

  /** The error from the slices, and that from the states. */
  const budgetOf = (
    name: keyof Values,
    count: 'slices' | 'thermalSlices',
  ): {
    lever: number;
    corrections: Float64Array;
    ofSlices: Float64Array;
    ofStates: Float64Array;
  } => {
    // Richardson's step to 1/N² = 0.
    const [n, m] = [main[count], sliced?.[count] ?? 0];
    const { values } = found[name];
    const corrections = values.map(
      (value, k) => ((value - resliced[name].values[k]) * m * m) / (n * n - m * m),
    );
    return {
      lever: options.extrapolate ? (m * m) / (n * n - m * m) : 0,
      corrections,
      ofSlices: corrections.map((each) => (options.extrapolate ? 1 : SAFETY) * Math.abs(each)),
      ofStates: values.map((value, k) => SAFETY * Math.abs(value - shrunk[name].values[k])),
    };
  };
  const estimate = (
    name: keyof Values,
    count: 'slices' | 'thermalSlices',
    extra?: Float64Array,
  ): Estimate => {
    const { values, stderr } = found[name];
    const { lever, corrections, ofSlices, ofStates } = budgetOf(name, count);
    const floor = FLOOR * maxAbs(values);
    return {
      values: options.extrapolate ? values.map((value, k) => value + corrections[k]) : values,
      errors: values.map((_, k) => ofSlices[k] + ofStates[k] + (extra?.[k] ?? 0) + floor),
      stderr: stderr?.map((each, k) =>
        hypot((1 + lever) * each, lever * (resliced[name].stderr?.[k] ?? 0)),
      ),
    };
  };
  const partition = estimate('partition', 'thermalSlices');
  const reactantPartition = estimate('reactantPartition', 'thermalSlices');
  const [[z], [doubt]] = [reactantPartition.values, reactantPartition.errors];
  const noise = reactantPartition.stderr?.[0] ?? 0;
  const nodeOf = new Map(Array.from(nodes, (time, k) => [time, k]));
  const pick = (list: Float64Array): Float64Array =>
    times.map((time) => list[nodeOf.get(time) ?? 0] / z);
  const normalised = ({ values, errors, stderr }: Estimate): Estimate => ({
    values: pick(values),
    errors: pick(errors.map((error, k) => error + Math.abs((values[k] * doubt) / z))),
    stderr: stderr && pick(stderr.map((each, k) => hypot(each, (values[k] * noise) / z))),
  });
  const findings: DvrOutcome['findings'] = { partition, reactantPartition };
  if (times.length > 0) {
    findings.flux = normalised(estimate('flux', 'slices'));
    findings.runningRate = normalised(estimate('runningRate', 'slices', spline));
    const rate = budgetOf('runningRate', 'slices');
    const ring = budgetOf('reactantPartition', 'thermalSlices');
    const last = (list: Float64Array): number => Math.abs(list[nodes.length - 1] / z);
    const share = last(found.runningRate.values) / z;
    statistics.errorBudget = {
      slices: last(rate.ofSlices),
      thermalSlices: share * ring.ofSlices[0],
      states: last(rate.ofStates) + share * ring.ofStates[0],
      refine: last(spline),
    };
  }
  const { values, stderr = [] } = found.runningRate;
  if (maxAbs(spline) > SPLINE_LIMIT * maxAbs(values) + maxAbs(stderr)) {
    context.warn({
      code: 'coarse-times',
      message:
        'The times are too far apart to integrate the flux well. Give more of them, or raise refine.',
    });
  }
  return { findings, statistics };
}

/** The rate, or without times the reactants' partition function, and its name in a sentence. */
export const mainFinding = ({
  runningRate,
  reactantPartition,
}: DvrOutcome['findings']): [string, Estimate] =>
  runningRate ? ['the rate', runningRate] : ['reactantPartition', reactantPartition];

export function warnOfFindings(findings: DvrOutcome['findings'], context: Context): void {
  warnOfError(...mainFinding(findings), 'Raise slices, thermalSlices or states.', context);
}
