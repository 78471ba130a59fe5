// The point fit and the multipole fit, with their uncertainties.
import { numeric } from '@rholab/core';
import type { Context, Dataset, Method, Solution } from '@rholab/core';
import { maxAbs, runTask } from '@rholab/numerics';
import type { LeastSquaresFit } from '@rholab/numerics';
import * as z from 'zod';
import { SUTURINA_2016 } from '../citations';
import { nucleusWithin } from '../forward/system';
import { complexOf, termsUpTo } from '../harmonics';
import { countingCoord } from '../input';
import { cubed } from '../lattice';
import { COMPONENTS, distanceOf, turnFrom } from '../tensor';
import { remarksOf, reportOf } from './report';
import { fitMultipoles, fitPoint, misfitOf } from './search';
import { bootstrapTask, centreOf, refine, shiftsOf, TOLERANCE, unknownsOf } from './series';
import type { FitSystem } from './system';

export const SEARCH_RADIUS = 10;
/** No nucleus whose shift can be measured lies nearer to a metal, in Å. */
const CLOSEST = 1.5;
const UNCERTAIN = ['pcs', 'position', 'chi', 'axial', 'rhombic', 'euler', 'predicted', 'moment'];

const freeUnknowns = (system: FitSystem, rank: number): number =>
  unknownsOf(system.sets, rank) - (system.fixPosition ? 3 : 0);

export function countRefusal(system: FitSystem, rank: number): string | null {
  const [count, unknowns] = [system.values.length, freeUnknowns(system, rank)];
  if (count < unknowns) return `${count} shifts cannot determine ${unknowns} unknowns.`;
  for (let set = 0; set < system.sets; set++)
    if (system.setOf.filter((own) => own === set).length < COMPONENTS)
      return `set ${set} has fewer shifts than the ${COMPONENTS} components of its tensor.`;
  const touched = system.fixPosition ? nucleusWithin(system.nuclei, system.start!, 0.1) : -1;
  return touched < 0 ? null : 'the fixed position lies on a measured nucleus.';
}

function datasetOf(system: FitSystem, x: Float64Array, withField: boolean): Dataset {
  const centre = centreOf(x, system.sets);
  const report = reportOf(
    system,
    {
      ...centre,
      pcs: shiftsOf(centre, system.nuclei, system.setOf),
      predict: (sites, set) => shiftsOf(centre, sites, new Int32Array(sites.count).fill(set)),
    },
    withField ? system.field : undefined,
  );
  if (centre.moments.length > 1) {
    report.coords.lm = countingCoord(centre.moments.length);
    report.data.moment = { dims: ['lm'], ...complexOf(centre.moments) };
  }
  return report;
}

/** Steps whose outer products add up to a covariance: the columns of its Cholesky factor. */
function stepsOf(covariance: readonly Float64Array[]): Float64Array[] {
  const steps: Float64Array[] = [];
  covariance.forEach((row, k) => {
    const rest = row.map((value, j) =>
      steps.reduce((left, step) => left - step[k] * step[j], value),
    );
    if (rest[k] > 0) steps.push(rest.map((value, j) => (j < k ? 0 : value / Math.sqrt(rest[k]))));
  });
  return steps;
}

/** Gives each variable the root of its summed squared changes at other unknowns, times a factor. */
function addStderr(
  system: FitSystem,
  { data }: Dataset,
  others: Float64Array[],
  factor: number,
): void {
  const names = UNCERTAIN.filter((name) => name in data);
  const squares = names.map((name) => new Float64Array(data[name].re.length));
  for (const x of others) {
    const moved = datasetOf(system, x, false).data;
    names.forEach((name, v) => {
      const [own, other] = [data[name], moved[name]];
      const change = other.re.map((value, k) => value - own.re[k]);
      for (let k = 0; name === 'euler' && k < change.length; k += 3)
        change.set(turnFrom([...own.re.subarray(k, k + 3)], [...other.re.subarray(k, k + 3)]), k);
      change.forEach((re, k) => {
        const im = own.im ? other.im![k] - own.im[k] : 0;
        squares[v][k] += re * re + im * im;
      });
    });
  }
  names.forEach(
    (name, v) =>
      (data[name] = { ...data[name], stderr: squares[v].map((sum) => factor * Math.sqrt(sum)) }),
  );
}

function solutionOf(
  system: FitSystem,
  fits: LeastSquaresFit[],
  rank: number,
  resamples: number,
  context: Context,
): Solution {
  const [fit, rival] = fits;
  const { x } = fit;
  const { nuclei, values, weights, setOf, sets, fixPosition: isFixed, hasErrors } = system;
  const warn = (code: string, message: string): void => context.warn({ code, message });
  const dataset = datasetOf(system, x, true);
  const freedom = values.length - freeUnknowns(system, rank);
  const scatter = (misfitOf(fit) * misfitOf(fit)) / freedom;
  const variance = hasErrors ? 1 : freedom > 0 ? scatter : 0;
  const covariance = fit.covariance.map((row, i) =>
    row.map((value, j) => (isFixed && Math.min(i, j) < 3 ? 0 : value)),
  );
  const problem = { observations: { nuclei, values, weights, setOf, sets }, isFixed };
  if (covariance.some((row) => row.some(Number.isNaN)) || (freedom === 0 && !hasErrors)) {
    warn(
      'undetermined',
      'The shifts are too few, or too much alike, to give every unknown an uncertainty. Other centres may fit as well.',
    );
  } else if (resamples > 0) {
    const draws: Float64Array[] = [];
    const items = { from: 0, to: resamples, width: x.length };
    runTask(bootstrapTask, { ...problem, best: x, seed: context.seed }, items, (index, row) => {
      draws.push(row.slice());
      context.progress((index + 1) / resamples);
    });
    addStderr(system, dataset, draws, 1 / Math.sqrt(resamples));
  } else {
    const steps = stepsOf(covariance);
    // Steps this short are in the linear range, and still far above rounding.
    const share = 1e-5 / Math.max(...steps.map(maxAbs));
    addStderr(
      system,
      dataset,
      steps.map((step) => x.map((value, k) => value + share * step[k])),
      Math.sqrt(variance) / share,
    );
  }

  if (fit.status !== 'converged')
    warn(
      'not-converged',
      `The fit ended short of a minimum, after ${fit.iterations} iterations. Give a start near the centre, or fit fewer unknowns.`,
    );
  if (hasErrors && freedom > 0 && scatter > 4)
    warn(
      'poor-fit',
      `The residuals are ${Math.sqrt(scatter).toPrecision(2)} times the given errors, so uncertainties from those errors are too small by as much.`,
    );
  if (dataset.data.q.re[0] > 0.3)
    warn(
      'poor-fit',
      'The Q factor is above 0.3. Check the assignments and the start; the centre may also be mobile.',
    );
  if (
    rival?.status === 'converged' &&
    misfitOf(rival) * misfitOf(rival) < misfitOf(fit) * misfitOf(fit) + 4 * variance
  )
    warn(
      'second-minimum',
      `Another centre, ${distanceOf(rival.x, 0, x).toPrecision(2)} Å away, fits about as well.`,
    );
  if (system.chi || system.region || system.probes)
    warn(
      'unused',
      'Only pcs-fit-density reads chi, region and probes. This method fits the tensor.',
    );
  const { moments, position } = centreOf(x, sets);
  const near = nucleusWithin(nuclei, position, Math.max(CLOSEST, 2 * spreadOf(moments)));
  if (near >= 0)
    warn(
      'inside-density',
      `Nucleus ${nuclei.labels?.[near % nuclei.count] ?? near} is ${distanceOf(nuclei.points, near, position).toPrecision(2)} Å from the centre, ${rank > 0 ? 'within the fitted spread, where the series is doubtful' : 'too near for a point model'}.`,
    );

  // A search from a little way off shows how well the minimum is located.
  const again = datasetOf(
    system,
    refine(
      problem,
      x.map((value, k) => (isFixed && k < 3 ? value : value + 1e-3)),
    ).x,
    false,
  ).data;
  const changes = ['pcs', 'position', 'chi', 'moment'].map((name) =>
    maxAbs(again[name]?.re.map((value, k) => value - dataset.data[name].re[k]) ?? []),
  );
  const largestDeviation = Math.sqrt(maxAbs(covariance.map((row, k) => row[k] || 0)));
  return {
    ...dataset,
    errorEstimate: 2 * Math.max(...changes) + TOLERANCE * Math.sqrt(variance) * largestDeviation,
    statistics: {
      iterations: fit.iterations,
      degreesOfFreedom: freedom,
      ...(hasErrors && freedom > 0 && { reducedChiSquare: scatter }),
      remarks: remarksOf(dataset),
    },
  };
}

/** The least standard deviation along one axis that gives these moments of rank 2. */
function spreadOf(moments: Float64Array): number {
  const power = moments
    .subarray(4, 9)
    .reduce((sum, value, k) => sum + (k === 2 ? 1 : 2) * value * value, 0);
  return Math.sqrt(Math.sqrt((4 * Math.PI * power) / 5));
}

function memoryOf({ nuclei, atoms, field, sets }: FitSystem, rank: number): number {
  const sites = nuclei.count + (atoms?.count ?? 0) + cubed(field?.count ?? 0);
  return (
    1e7 + 8 * sites * (termsUpTo(rank + 2) + 8 * sets) + 48 * nuclei.count * unknownsOf(sets, rank)
  );
}

export const pcsFitPoint: Method<FitSystem, { searchRadius: number; resamples: number }> = {
  id: 'pcs-fit-point',
  title: 'Point fit',
  description:
    'Fits the position and the tensors of a point centre: a scan over positions, then Levenberg–Marquardt.',
  version: 1,
  citations: [SUTURINA_2016],
  options: z.strictObject({
    searchRadius: numeric(z.number().min(0).max(1e3))
      .default(SEARCH_RADIUS)
      .describe('How far to scan around the start, or beyond the structure, in Å.'),
    resamples: numeric(z.int().min(0).max(1e6))
      .default(0)
      .describe(
        'The bootstrap fits that give the uncertainties. With 0 they come from the Jacobian.',
      ),
  }),
  tighten: {},
  equation: () => ({ name: 'point centre', exact: false }),
  memory: (system, { resamples }) =>
    memoryOf(system, 0) + resamples * (200 + 8 * unknownsOf(system.sets, 0)),
  refusal: (system) => countRefusal(system, 0),
  seconds: ({ nuclei }, { resamples }) => 3e-5 * nuclei.count * nuclei.models * (30 + resamples),
  solve: (system, { searchRadius, resamples }, context) =>
    solutionOf(system, fitPoint(system, searchRadius), 0, resamples, context),
};

export const pcsFitMultipole: Method<FitSystem, { rank: number }> = {
  id: 'pcs-fit-multipole',
  title: 'Multipole fit',
  description:
    'Fits the position, the tensors and the multipole moments of a mobile centre, from several starts.',
  version: 1,
  citations: [SUTURINA_2016],
  options: z.strictObject({
    rank: numeric(z.int().min(0).max(12))
      .default(2)
      .describe('The highest rank of the moments. Below 2 it is a point fit.'),
  }),
  tighten: {},
  equation: (_, { rank }) => ({ name: `multipoles to rank ${rank}`, exact: false }),
  memory: (system, { rank }) => memoryOf(system, rank),
  refusal: (system, { rank }) => countRefusal(system, rank),
  seconds: ({ nuclei }, { rank }) => 1e-4 * nuclei.count * nuclei.models * termsUpTo(rank + 2),
  solve(system, { rank }, context) {
    if (rank > 4)
      context.warn({
        code: 'high-rank',
        message: 'Shifts hardly determine moments above rank 4, so those will follow the noise.',
      });
    const points = fitPoint(system, SEARCH_RADIUS);
    return solutionOf(
      system,
      rank < 2 ? points : fitMultipoles(system, points[0].x, rank),
      rank,
      0,
      context,
    );
  },
};
