import { numeric, positiveNumber } from '@rholab/core';
import type { Context, Dataset, Method, Solution, Variable } from '@rholab/core';
import { fallbackWarning } from '@rholab/gpu';
import { maxAbs } from '@rholab/numerics';
import * as z from 'zod';
import { SUTURINA_2016 } from '../citations';
import { exactShifts } from '../forward/exact';
import { GPU_ACCURACY, shiftsOnGpu } from '../forward/gpu';
import { countingCoord, meanOverModels } from '../input';
import type { Sites } from '../input';
import { axesOf, cubed, latticeIn, nodesOf } from '../lattice';
import type { Lattice } from '../lattice';
import { densityOf, sphericalGaussian, spreadOf, widthsOf } from '../source';
import type { Gaussian } from '../source';
import { COMPONENTS, fromComponents } from '../tensor';
import type { Tensor } from '../tensor';
import { BLUR, operatorBox } from './operator';
import type { Operator } from './operator';
import {
  CHI_TOLERANCE,
  DECADES,
  isSizeMeasured,
  Reconstruction,
  TOLERANCE,
} from './reconstruction';
import type { LCurve, Reconstructed } from './reconstruction';
import { remarksOf, reportOf } from './report';
import { countRefusal } from './series-methods';
import { startingTensors } from './start';
import type { FitSystem } from './system';

interface Options {
  readonly spacing: number;
  readonly regularization: number | 'l-curve';
  readonly operator: Operator;
  readonly normalize: boolean;
}

interface Outcome extends Reconstructed {
  readonly lambda: number;
  readonly curve?: LCurve;
  readonly pcs: Float64Array;
  /** The last change of the shifts. */
  readonly step: number;
  readonly tensors: Tensor[];
  readonly blobs: Gaussian[];
}

const LEAST_NODES = 4;
const SPACE = ['x', 'y', 'z'];

const latticeOf = ({ region }: FitSystem, { spacing }: Options): Lattice =>
  region ? latticeIn(region.center, region.size, spacing) : latticeIn([0, 0, 0], 1, 1);

function reconstruct(system: FitSystem, options: Options, context: Context): Outcome {
  const { operator, normalize, regularization } = options;
  const lattice = latticeOf(system, options);
  const problem = new Reconstruction(system, lattice, operator, normalize);
  let chi = system.chi ? Float64Array.of(1) : startingTensors(system);
  let curve: LCurve | undefined;
  if (regularization === 'l-curve') {
    if (!system.chi) chi = problem.solve(chi, problem.usualLambda(chi), 30 * CHI_TOLERANCE).chi;
    curve = problem.lCurve(chi, (fraction) => context.progress(fraction));
  }
  const lambda = curve?.corner ?? (regularization as number);
  const found = problem.solve(chi, lambda);
  const [nodes, volume] = [nodesOf(lattice), cubed(lattice.spacing)];
  const floor = 1e-12 * maxAbs(found.x);
  return {
    ...{ ...found, lambda, curve, pcs: problem.shiftsOf(found.chi, found.x) },
    step: maxAbs(
      problem.shiftsOf(
        found.chi,
        found.x.map((value, k) => value - found.previous[k]),
      ),
    ),
    tensors: Array.from(
      { length: system.sets },
      (_, set) => system.chi ?? fromComponents(found.chi.subarray(COMPONENTS * set)),
    ),
    blobs: Array.from(found.x, (value, k) =>
      sphericalGaussian(
        [...nodes.subarray(3 * k, 3 * k + 3)],
        BLUR * lattice.spacing,
        value * volume,
      ),
    ).filter(({ weight }) => weight > floor * volume),
  };
}

/** The variables that describe the sum of the nodes' Gaussians. */
function describe(
  { probes }: FitSystem,
  lattice: Lattice,
  { blobs, curve }: Outcome,
): Dataset & { centroid: number[] } {
  const blur = BLUR * lattice.spacing;
  const { mean, covariance } = spreadOf((visit) =>
    blobs.forEach(({ position: [x, y, z], weight }) => visit(x, y, z, weight)),
  );
  const densities = blobs.map(densityOf);
  const densityAt = (dims: string[], points: ArrayLike<number>): Variable => ({
    dims,
    re: new Float64Array(points.length / 3).map((_, k) =>
      densities.reduce(
        (sum, density) => sum + density(points[3 * k], points[3 * k + 1], points[3 * k + 2]),
        0,
      ),
    ),
    unit: 'Å⁻³',
  });
  const along = (values: number[], unit: string): Variable => ({
    dims: ['regularization'],
    re: Float64Array.from(values),
    unit,
  });
  return {
    centroid: mean,
    coords: {
      ...axesOf(lattice, SPACE),
      ...(probes && { probe: countingCoord(probes.length) }),
      ...(curve && { regularization: { values: Float64Array.from(curve.lambda) } }),
    },
    data: {
      density: densityAt(SPACE, nodesOf(lattice)),
      integral: {
        dims: [],
        re: Float64Array.of(blobs.reduce((sum, { weight }) => sum + weight, 0)),
      },
      covariance: {
        dims: ['i', 'j'],
        re: covariance.map((value, k) => value + (k % 4 === 0 ? blur * blur : 0)),
        unit: 'Å²',
      },
      ...(probes && { densityAt: densityAt(['probe'], probes.flat()) }),
      ...(curve && {
        misfit: along(curve.misfit, 'ppm²'),
        roughness: along(curve.roughness, 'Å⁻⁷'),
      }),
    },
  };
}

function warnOfDoubts(
  system: FitSystem,
  lattice: Lattice,
  outcome: Outcome,
  context: Context,
): void {
  const { x, curve, optimality, drift, lambda } = outcome;
  const warn = (code: string, message: string): void => context.warn({ code, message });
  if (!(optimality <= 1e3 * TOLERANCE))
    warn(
      'not-converged',
      `The density misses optimality by ${optimality.toPrecision(2)}. Raise the regularization.`,
    );
  if (drift > CHI_TOLERANCE)
    warn(
      'not-converged',
      `The tensor still changed by ${drift.toPrecision(2)} of itself in the last round. Give "chi", or raise the regularization.`,
    );
  if (!system.chi && !isSizeMeasured(system))
    warn(
      'tensor-size',
      'Too few nuclei lie beyond the region to tell the size of the tensor, so it is held at that of the best point or Gaussian. Give "chi", or shrink the region.',
    );
  if (curve && !curve.hasCorner)
    warn(
      'no-corner',
      `The L-curve has no corner, so the regularization ${lambda.toPrecision(3)} is a guess. Look at the curve, and give a number.`,
    );
  const { count } = lattice;
  const isOnFace = (k: number): boolean =>
    [1, count, count * count].some(
      (stride) => (Math.floor(k / stride) % count) % (count - 1) === 0,
    );
  const share =
    x.reduce((sum, value, k) => (isOnFace(k) ? sum + value : sum), 0) / x.reduce((a, b) => a + b);
  if (share > 0.2)
    warn(
      'small-region',
      `${Math.round(100 * share)}% of the density lies on the faces of the region, which therefore shapes it. Enlarge or move the region.`,
    );
  if (system.fixPosition) warn('unused', 'fixPosition does not hold the centroid of a density.');
}

function solve(system: FitSystem, options: Options, context: Context): Solution {
  const lattice = latticeOf(system, options);
  const field = system.field ?? lattice;
  const { gpu } = context;
  // The fit is part of the set-up, so that it runs only once.
  const { outcome, fields } = gpu?.offload(() => {
    const found = reconstruct(system, options, context);
    return async () => {
      const sums = [];
      for (const chi of found.tensors)
        sums.push(await shiftsOnGpu({ sources: found.blobs, chi, points: nodesOf(field) }));
      return { outcome: found, fields: sums };
    };
  }) ?? { outcome: reconstruct(system, options, context), fields: [] };
  for (const { fallback } of fields) if (fallback) context.warn(fallbackWarning(fallback));
  warnOfDoubts(system, lattice, outcome, context);
  const { blobs, tensors, pcs, lambda, optimality, iterations } = outcome;
  const exact = (sites: Sites, set: number): Float64Array =>
    meanOverModels(sites, exactShifts({ sources: blobs, chi: tensors[set], points: sites.points }));
  const predict = (sites: Sites, set: number): Float64Array =>
    (sites !== system.atoms && fields[set]?.values) || exact(sites, set);
  const { centroid, ...own } = describe(system, lattice, outcome);
  const common = reportOf(system, { position: centroid, tensors, pcs, predict }, field);
  const closed = tensors.map((_, set) => exact(system.nuclei, set));
  const ofOperator = maxAbs(pcs.map((value, n) => value - closed[system.setOf[n]][n]));
  const ofTensor = outcome.drift * Math.max(...tensors.map(maxAbs));
  const { sigma } = widthsOf(own.data.covariance.re);
  return {
    coords: { ...common.coords, ...own.coords },
    data: { ...common.data, ...own.data },
    errorEstimate:
      outcome.step + ofOperator + ofTensor + Math.max(0, ...fields.map(({ error }) => error)),
    statistics: {
      ...{ regularization: lambda, optimality, iterations, spacing: lattice.spacing },
      remarks: {
        ...remarksOf(common),
        widths: `${sigma.map((width) => width.toFixed(2)).join(', ')} Å`,
        regularization: lambda.toPrecision(3),
        optimality: optimality.toPrecision(2),
        caution:
          'nuclei outside the density measure only its moments, so its radial detail comes from the regularization',
      },
    },
  };
}

const gridNodes = (system: FitSystem, options: Options): number =>
  options.operator === 'direct'
    ? 0
    : cubed(operatorBox(system.nuclei, latticeOf(system, options), options.operator).steps + 5);

export const pcsFitDensity: Method<FitSystem, Options> = {
  id: 'pcs-fit-density',
  title: 'Reconstruction of the density',
  description:
    'Finds the smooth, nonnegative density in a region that explains the shifts, by an interior-point Newton method.',
  version: 1,
  citations: [SUTURINA_2016],
  options: z.strictObject({
    spacing: numeric(z.number().min(1e-3))
      .default(1)
      .describe('Between the nodes of the density, in Å.'),
    regularization: z
      .union([positiveNumber, z.literal('l-curve')], { error: 'a positive number or l-curve' })
      .default('l-curve')
      .describe('The weight λ of the roughness, or the corner of the L-curve.'),
    operator: z
      .enum(['direct', 'fft', 'finite-difference'])
      .default('direct')
      .describe('What gives the shift of a node: the closed form, or a grid solver.'),
    normalize: z.boolean().default(true).describe('Hold the integral of the density at 1.'),
  }),
  tighten: { spacing: ({ spacing }) => Number((0.8 * spacing).toPrecision(3)) },
  pin: (_, { regularization }) => ({ regularization }),
  gpu: { refusal: () => null, tolerance: () => 10 * GPU_ACCURACY },
  equation: () => ({ name: 'regularised density', exact: false }),
  memory(system, options) {
    const nodes = cubed(latticeOf(system, options).count);
    const { count, models } = system.nuclei;
    const outputs = 100 * system.sets * cubed(system.field?.count ?? 0);
    return (
      1e7 +
      outputs +
      8 * nodes * (5 * nodes + count * (12 + 4 * models)) +
      100 * gridNodes(system, options)
    );
  },
  sizeAdvice: (system, options) =>
    `The region has ${latticeOf(system, options).count} nodes on each axis: widen the spacing, or shrink the region.`,
  refusal(system, options) {
    const { region, chi } = system;
    if (!region) return 'it needs the parameter region, as {center, size}.';
    if (latticeOf(system, options).count < LEAST_NODES)
      return `the grid is too coarse: the region needs ${LEAST_NODES} nodes on each axis. Lower the spacing to ${(region.size / 8).toPrecision(2)} Å.`;
    if (chi) return maxAbs(chi) > 0 ? null : 'the tensor is isotropic, and so gives no shift.';
    return options.normalize
      ? countRefusal(system, 0)
      : 'without normalize, the sizes of the density and of a fitted tensor cannot be told apart. Give chi.';
  },
  seconds(system, options) {
    const solves =
      (system.chi ? 1 : 10) + (options.regularization === 'l-curve' ? DECADES.length : 0);
    return (
      6e-10 * solves * cubed(cubed(latticeOf(system, options).count)) +
      (system.chi ? 1 : 5) * 5e-7 * gridNodes(system, options)
    );
  },
  solve,
};
