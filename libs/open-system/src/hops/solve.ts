// Runs the ensembles of a schedule, adds their means, and judges the result.
import type { Context, Dataset, Moments, Solution, Variable } from '@rholab/core';
import { hypot, maxAbs, sumOver } from '@rholab/numerics';
import type { State } from '../model/state';
import { countUpTo } from '../outputs/outputs';
import { Columns } from '../trajectories/columns';
import { mixtureOf } from '../trajectories/mixture';
import { judgeBaths, judgeError, judgeWeights } from './judge';
import type { HopsPlan } from './plan';
import type { Report } from './report';
import { hopsSampler } from './sampling/sampler';
import type { HopsSetup, Run, Steps } from './sampling/sampler';
import { batchesOf, sampleSeconds, scheduleOf } from './schedule';
import type { Batch, Representation, Variant } from './schedule';

/** A change under refinement times this is the error: the rest of a geometric series, with a margin. */
const REMAINDER = 1.5;
/** An error ε in the double integral of C moves ρ by up to 4ε·‖f‖². */
const INFLUENCE = 4;

type Errors = Record<string, number>;

export function solveHops(
  plan: HopsPlan,
  form: Representation,
  reportOn: (columns: Columns) => Report,
  context: Context,
): Solution {
  const { system, options, equation, isRandom } = plan;
  const columns = new Columns(system);
  const report = reportOn(columns);
  const trace = columns.addTrace();
  const held = form.hierarchy(form.level);
  const each = 'train' in held ? held.train.carriages.length : 0;
  const tallies = { column: columns.reserve(each * system.times.length), each };
  const { noise, errors: noiseErrors } = plan.noise();
  const common = {
    equation,
    initial: mixtureOf(system.operators.initial as State),
    layout: columns.layout,
    tallies,
  };
  const grids: Steps[] = [];
  const runOf = ({ level, finer, split = 1 }: Variant): Run => ({
    hierarchy: form.hierarchy(level, finer),
    steps: (grids[split] ??= plan.steps(split)),
  });

  const schedule = scheduleOf(plan, form);
  const batches = batchesOf(schedule);
  const costs = batches.map((batch) => batch.count * sampleSeconds(plan, form, batch));
  const share = (end: number): number => sumOver(costs.slice(0, end)) / sumOver(costs);
  const target =
    isRandom && options.targetStderr
      ? options.targetStderr / Math.sqrt(schedule.levels.length)
      : undefined;
  const { derived } = report;
  const drawn: Moments[] = [];
  const totalMean = (): Float64Array =>
    drawn.reduce(
      (total, { mean }) => total.map((value, k) => value + mean[k]),
      new Float64Array(columns.width),
    );
  let resumedFrom: number | undefined;
  const draw = (batch: Batch): Moments => {
    const index = batches.indexOf(batch);
    const isLevel = index < schedule.levels.length;
    const before = totalMean();
    const { moments, statistics } = context.average<HopsSetup>({
      sampler: hopsSampler,
      setup: {
        ...common,
        noise: noise && { ...noise, stream: index },
        run: runOf(batch.run),
        ...(batch.baseline && { baseline: runOf(batch.baseline) }),
      },
      width: columns.width,
      // A run that has met its target early needs no long check.
      count: isLevel ? batch.count : Math.min(batch.count, Math.ceil(drawn[0].count / 4)),
      targetStderr: isLevel ? target : undefined,
      summarise: (moments) => report.summarise(moments),
      derived: derived && {
        columns: derived.columns,
        evaluate: (means) => derived.evaluate(means.map((value, k) => value + before[k])),
      },
      progress: [share(index), share(index + 1)],
      auxiliary: index > 0,
    });
    if (index === 0) ({ resumedFrom } = statistics);
    return moments;
  };
  for (const batch of schedule.levels) drawn.push(draw(batch));

  const mean = totalMean();
  /** Every variable of one ensemble. The derived ones are those of `centre` with this ensemble's noise. */
  const variablesOf = (moments: Moments, centre: Float64Array): Dataset['data'] => ({
    ...report.summarise(moments).data,
    ...(derived &&
      moments.jackknife((means) =>
        derived.evaluate(means.map((value, k) => centre[k] + (value - moments.mean[k]))),
      )),
  });
  const shares = drawn.map((moments) => variablesOf(moments, mean));
  const { coords, data: linear } = report.summarise(drawn[0]);
  const data = mapValues(shares[0], (_, name) =>
    joined(
      shares.map((each) => each[name]),
      name in linear,
      isRandom,
    ),
  );
  /** By variable, the largest change that an ensemble of differences makes, with its standard error. */
  const changeBy = (moments: Moments): Errors =>
    mapValues(
      variablesOf(
        moments,
        mean.map((value, k) => value + moments.mean[k]),
      ),
      ({ re, im, stderr }, name) => {
        const from = name in linear ? undefined : data[name];
        const change = (k: number): number =>
          hypot(re[k] - (from?.re[k] ?? 0), (im?.[k] ?? 0) - (from?.im?.[k] ?? 0));
        return maxAbs(re.map((_, k) => change(k) + (stderr?.[k] || 0) || 0));
      },
    );
  const checked = (batch: Batch | null): Errors =>
    batch ? mapValues(changeBy(draw(batch)), (change) => REMAINDER * change) : {};
  const stepErrors = checked(schedule.stepCheck);
  const truncationErrors =
    schedule.truncationCheck || drawn.length === 1
      ? checked(schedule.truncationCheck)
      : changeBy(drawn[drawn.length - 1]);

  const fitError = plan.weigh(plan.environments.map(({ fit }) => fit.misfit));
  const noiseError = plan.weigh(noiseErrors);
  const stateError = INFLUENCE * (fitError + noiseError) + Number.EPSILON * plan.stepCount;
  const outputs = report.finish({ coords, data }, mean, stateError, context);
  const errors = mapValues(
    outputs.errors,
    (error, name) => error + (stepErrors[name] ?? 0) + (truncationErrors[name] ?? 0),
  );
  judgeBaths(plan, noiseErrors, context);
  const judged = mapValues(linear, (_, name) => data[name]);
  judgeError(judged, stepErrors, 'A shorter step', 'Shorten the step.', context);
  judgeError(judged, truncationErrors, 'The truncation of the hierarchy', form.advice, context);
  const largestStderr = Math.max(
    0,
    ...Object.values(outputs.data).map(({ stderr }) => maxAbs(stderr?.map((x) => x || 0) ?? [])),
  );
  if (target && drawn.length > 1 && options.targetStderr && largestStderr > options.targetStderr)
    context.warn({
      code: 'not-converged',
      message: `The largest standard error is ${largestStderr.toPrecision(2)}, above the target of ${options.targetStderr}. Raise trajectories.`,
    });
  const bonds = each > 1 ? bondsOf(mean.subarray(tallies.column), each, context) : null;
  return {
    coords: { ...outputs.coords, ...bonds?.coords },
    data: { ...outputs.data, ...bonds?.data },
    errorEstimate: options.checkError ? Math.max(0, ...Object.values(errors)) : null,
    statistics: {
      ...(isRandom && {
        samples: drawn[0].count,
        largestStderr: drawn[0].count > 1 ? largestStderr : null,
        ...(resumedFrom && { resumedFrom }),
        ...(drawn.length > 1 && { samplesByLevel: drawn.map(({ count }) => count) }),
        ...judgeWeights(drawn, trace, system.times.length, context),
        noiseCutoff: plan.noiseCutoff,
        noiseError,
      }),
      step: plan.step,
      steps: grids[1].stops.at(-1),
      terms: plan.modes,
      ...(bonds && { descriptive: Object.keys(bonds.data) }),
      fitError,
      ...(options.checkError && { errorEstimates: errors, stepErrors, truncationErrors }),
    },
  };
}

const mapValues = <T, U>(
  map: Record<string, T>,
  f: (value: T, name: string) => U,
): Record<string, U> =>
  Object.fromEntries(Object.entries(map).map(([name, value]) => [name, f(value, name)]));

/** The levels are independent, so their variances add. Their values add only if they are linear. */
function joined(levels: readonly Variable[], isLinear: boolean, isRandom: boolean): Variable {
  const [{ dims, re, im, unit }] = levels;
  const total = (part: 're' | 'im', first: Float64Array): Float64Array =>
    isLinear ? first.map((_, k) => sumOver(levels.map((level) => level[part]?.[k] ?? 0))) : first;
  const stderr = re.map((_, k) =>
    levels.reduce((all, level) => hypot(all, level.stderr?.[k] ?? 0), 0),
  );
  return {
    dims,
    re: total('re', re),
    ...(im && { im: total('im', im) }),
    ...(isRandom && { stderr }),
    ...(unit && { unit }),
  };
}

/** `tallies` has `each` numbers for each time: the bond dimensions, and how often their limit has bound. */
function bondsOf(tallies: Float64Array, each: number, context: Context): Dataset {
  const limited = tallies.at(-1) ?? 0;
  if (limited > 0) {
    context.warn({
      code: 'bond-limit',
      message: `maxBond cut off more than the threshold allows in ${Number((100 * limited).toPrecision(2))}% of the trajectories. Raise maxBond.`,
    });
  }
  return {
    coords: { bond: { values: countUpTo(each - 1) } },
    data: {
      bondDimension: { dims: ['t', 'bond'], re: tallies.filter((_, k) => (k + 1) % each > 0) },
    },
  };
}
