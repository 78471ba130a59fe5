// An ensemble of paths of a stochastic differential equation. Besides the means, it measures the bias
// of the step, which no embedded estimate sees, and reports single paths with their noise.
import {
  CapacityError,
  cutsOf,
  hypot,
  meshOf,
  Random,
  RK4,
  stepEnds,
  STOCHASTIC_PAIRS,
  Walker,
  Workspace,
} from '@rholab/numerics';
import type { PathSampler, PathSetup, Piece, Walk } from '@rholab/numerics';
import type { Context, Solution } from '../declarations';
import { quote } from '../errors';
import { differenceAt } from '../result';
import type { Dataset, Variable } from '../result';
import type { Average, Ensemble } from './driver';
import { Moments } from './moments';
import { pathCount, readWiener } from './wiener-options';
import type { PathOptions } from './wiener-options';

export interface PathProblem<Model> extends Pick<Ensemble<unknown>, 'summarise' | 'derived'> {
  readonly sampler: PathSampler<Model>;
  readonly model: Model;
  readonly channels: number;
  /** The columns that the equation fills. */
  readonly width: number;
  /** The times at which it records, in rising order. */
  readonly stops: Float64Array;
  /** The step if the options give none, and the pieces of the drive. */
  readonly step: number;
  readonly pieces: readonly Piece[];
  /** The variables that a kept trajectory reports. */
  readonly kept: readonly string[];
  readonly timeUnit?: string;
}

export interface PathSolution extends Solution, Pick<Average, 'moments' | 'device'> {
  readonly statistics: Record<string, unknown> & { errorEstimates: Record<string, number> };
}

/** The bias is measured on this share of the paths, and on more where that leaves it in doubt. */
const FIRST_SHARE = 1 / 32;
const LEAST_COMPARED = 16;
const LARGEST_SHARE = 1 / 4;
/** Standard errors from which a bias counts as seen. */
const SIGNIFICANT = 4;
/** A bias below this share of a variable's size draws no warning. */
const NEGLIGIBLE = 1e-4;
const MOST_KEPT_NUMBERS = 2e7;

const largest = (values: ArrayLike<number> = []): number =>
  Array.from(values).reduce((most, each) => Math.max(most, Math.abs(each) || 0), 0);
const countUpTo = (count: number): Float64Array => new Float64Array(count).map((_, k) => k);

export class PathEnsemble<Model> {
  readonly walk: Walk;
  /** The equation's columns, and the walk's tallies. */
  readonly width: number;
  readonly count: number;

  constructor(
    private readonly problem: PathProblem<Model>,
    private readonly options: PathOptions,
    private readonly context: Context,
  ) {
    const { stops, channels, pieces, width } = problem;
    const { step = problem.step, pair, tolerance = 0 } = options;
    const span = stops[stops.length - 1];
    const wiener = readWiener(options, channels, span);
    const breaks = pieces.flatMap(({ end, jumps }) => (jumps && end < span ? [end] : []));
    const cuts = cutsOf(pieces, step);
    this.walk = {
      mesh: meshOf(stops, [...cuts, ...(wiener?.times ?? [])], step),
      breaks: Float64Array.from([0, ...breaks, span]),
      channels,
      tableau: pair ? STOCHASTIC_PAIRS[pair] : RK4,
      tolerance,
      wiener,
      renewals: wiener && stepEnds(meshOf(stops, cuts, step)),
      tallies: width,
    };
    this.width = width + 3;
    this.count = pathCount(options);
  }

  solve(onDevice?: Ensemble<unknown>['onDevice']): PathSolution {
    const { problem, options, walk } = this;
    const average = this.context.average({
      ...this.ensemble(this.count),
      targetStderr: options.targetStderr,
      derived: problem.derived,
      progress: [0, 0.85],
      onDevice,
    });
    const { moments, device } = average;
    const { errors, pathChange, ...bias } = this.measureBias(average);
    const kept = this.keep(Math.min(options.keepTrajectories, moments.count));
    const total = (column: number): number => Math.round(moments.count * moments.mean[column]);
    // One path on a given record is the answer itself, and no sample of it.
    const isGiven = walk.wiener !== null && moments.count === 1;
    const means = Object.entries(average.data).map(
      ([name, variable]) =>
        [name, isGiven ? { ...variable, stderr: undefined } : variable] as const,
    );
    return {
      coords: { ...average.coords, ...kept.coords },
      data: { ...Object.fromEntries(means), ...kept.data },
      moments,
      device,
      errorEstimate: Math.max(0, ...Object.values(errors)),
      statistics: {
        ...average.statistics,
        step: walk.mesh.step,
        stepBias: bias,
        pathChange,
        errorEstimates: errors,
        ...(options.pair
          ? {
              localTolerance: walk.tolerance,
              acceptedSteps: total(walk.tallies),
              rejectedSteps: total(walk.tallies + 1),
              deepestLevel: moments.most[walk.tallies + 2],
            }
          : { acceptedSteps: moments.count * walk.mesh.steps }),
      },
    };
  }

  /** A walker on this thread, for single paths. */
  walker(): Walker {
    return new Walker(this.problem.sampler.equation(this.problem.model), this.walk);
  }

  private ensemble(count: number, comparison?: number): Ensemble<PathSetup<Model>> {
    const { problem, walk, width } = this;
    return {
      sampler: problem.sampler,
      setup: { model: problem.model, walk, ...(comparison && { comparison }) },
      width,
      count,
      summarise: (moments) => problem.summarise(moments),
    };
  }

  /** The means converge at first order or better, so the bias is at most twice what halving changes. */
  private measureBias(average: Average): {
    errors: Record<string, number>;
    /** The largest root mean square by which halving moves a value of a single path. */
    pathChange: number;
    largest: number;
    stderr: number;
    trajectories: number;
  } {
    const { count, mean } = average.moments;
    const compare = (paths: number, round: number): Average =>
      this.context.average({
        ...this.ensemble(paths, round),
        auxiliary: true,
        progress: round === 1 ? [0.85, 0.92] : [0.92, 1],
      });
    const first = Math.min(count, Math.max(LEAST_COMPARED, Math.ceil(count * FIRST_SHARE)));
    let change = compare(first, 1);
    const doubt = (2 * (change.statistics.largestStderr ?? 0)) / average.statistics.largestStderr!;
    const wanted = Math.ceil(Math.min(count * LARGEST_SHARE, first * doubt * doubt));
    if (wanted > 2 * first) change = compare(wanted, 2);

    const found = { pathChange: 0, largest: 0, stderr: 0, trajectories: change.moments.count };
    const errors: Record<string, number> = {};
    const biased: [name: string, bias: number][] = [];
    for (const [name, { re, im, stderr }] of Object.entries(change.data)) {
      const own = average.data[name];
      const floor = Math.max(largest(own.stderr), NEGLIGIBLE * largest(own.re), 1e-12);
      let seen = (errors[name] = 0);
      re.forEach((value, k) => {
        const [bias, spread] = [2 * hypot(value, im?.[k] ?? 0), 2 * (stderr?.[k] || 0)];
        errors[name] = Math.max(errors[name], bias + spread);
        const moved = hypot(bias, spread * Math.sqrt(found.trajectories - 1)) / 2;
        found.pathChange = Math.max(found.pathChange, moved);
        if (bias > found.largest) [found.largest, found.stderr] = [bias, spread];
        if (bias > SIGNIFICANT * spread) seen = Math.max(seen, bias);
      });
      if (seen > floor) biased.push([name, seen]);
    }
    const { derived } = this.problem;
    const shifted = derived?.evaluate(mean.map((value, k) => value + 2 * change.moments.mean[k]));
    for (const [name, variable] of Object.entries(shifted ?? {}))
      errors[name] = largest(
        variable.re.map((_, k) => differenceAt(variable, average.data[name], k)),
      );
    if (biased.length > 0) {
      const [name, bias] = biased.reduce((a, b) => (b[1] > a[1] ? b : a));
      this.context.warn({
        code: 'step-bias',
        message: `The step of ${this.walk.mesh.step.toPrecision(2)} biases ${quote(name)} by about ${bias.toPrecision(2)}, which no standard error or tolerance covers. Shorten the step.`,
      });
    }
    return { errors, ...found };
  }

  /** Follows the first paths once more. Their noise is recorded at the end of every step. */
  private keep(count: number): Dataset {
    if (count === 0) return { coords: {}, data: {} };
    const { problem, width } = this;
    const { channels } = problem;
    const [owners, times, values]: number[][] = [[], [], []];
    const data: Record<string, Variable> = {};
    Workspace.current.scoped(() => {
      const [walker, row] = [this.walker(), new Float64Array(width)];
      for (let index = 0; index < count; index++) {
        const sums = new Float64Array(channels);
        walker.onStep = (time, noise) => {
          owners.push(index);
          times.push(time);
          for (let k = 0; k < channels; k++) values.push((sums[k] += noise[k]));
          if (values.length + 2 * times.length <= MOST_KEPT_NUMBERS) return;
          throw new CapacityError(
            `The noise records of ${index + 1} trajectories have more than ${MOST_KEPT_NUMBERS} numbers. Keep fewer.`,
          );
        };
        walker.onStep(0, sums);
        walker.follow(new Random(this.context.seed, index), row.fill(0));
        const single = new Moments(width);
        single.add(row);
        const own = problem.summarise(single).data;
        for (const name of problem.kept) {
          const { dims, re, im } = own[name];
          const all = (data[`${name}Trajectories`] ??= {
            dims: ['trajectory', ...dims],
            re: new Float64Array(count * re.length),
            im: im && new Float64Array(count * re.length),
          });
          all.re.set(re, index * re.length);
          if (im) all.im?.set(im, index * re.length);
        }
      }
    });
    const trajectory = { values: countUpTo(count) };
    if (channels === 0) return { coords: { trajectory }, data };
    const dims = ['wienerPoint'];
    return {
      coords: {
        trajectory,
        wienerPoint: { values: countUpTo(times.length) },
        wienerProcess: { values: countUpTo(channels) },
      },
      data: {
        ...data,
        wiener: { dims: [...dims, 'wienerProcess'], re: Float64Array.from(values) },
        wienerTime: { dims, re: Float64Array.from(times), unit: problem.timeUnit },
        wienerTrajectory: { dims, re: Float64Array.from(owners) },
      },
    };
  }
}
