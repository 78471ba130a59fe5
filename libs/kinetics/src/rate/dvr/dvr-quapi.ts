// The flux correlation function and the partition functions as quasi-adiabatic path integrals, summed
// by quadrature in a discrete variable representation, with ħ = 1 and t_c = t − iβ/2:
//
//   flux(t) = Tr[F·e^(iH·t_c*)·F·e^(−iH·t_c)] / Tr[h·e^(−βH)].
//
// Topaler and Makri, Chem. Phys. Lett. 210, 448 (1993); contour.ts has the weights of a path.
import { numeric } from '@rholab/core';
import type { Context, Method, Solution } from '@rholab/core';
import { exp, maxAbs, MEBIBYTE, NumericalError, pow } from '@rholab/numerics';
import { TOPALER_1993 } from '@rholab/open-system/path-integral/citations';
import * as z from 'zod';
import type { Reaction } from '../model/reaction';
import { rateSolution } from '../outputs';
import type { Estimate, Findings } from '../outputs';
import { fluxTimes, integralError, runningIntegral } from '../running-rate';
import { Contours, exponentsOf } from './contour';
import { levelsOf, levelWarnings, particleDvr } from './dvr';
import type { Dvr } from './dvr';
import { MOST_LEVELS } from './levels';
import { DVR_OPTIONS, fluxPaths, pathCount, resolutionOf } from './options';
import type { DvrOptions, Resolution } from './options';
import { pathSumTask, sumPaths } from './path-sum';

const PATHS_PER_SECOND = 3e8;
const SAFETY = 1.5;
/** The relative error of the levels, the baths' integrals and the sums. */
const FLOOR = 1e-8;
/** Shares of a result: the error that is called unconverged, and that of a spline that is too coarse. */
const ERROR_LIMIT = 0.1;
const SPLINE_LIMIT = 0.01;

type Options = DvrOptions & { maxPaths: number };
type Values = Record<keyof Findings, Float64Array>;

/** The run itself, and those that it is compared with. Each is null where it could not differ. */
function runsOf(
  reaction: Reaction,
  options: Options,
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

const totalPaths = (reaction: Reaction, options: Options): number =>
  Object.values(runsOf(reaction, options)).reduce(
    (sum, run) => sum + (run ? pathCount(reaction, run, options) : 0),
    0,
  );

export const dvrQuapi: Method<Reaction, Options> = {
  id: 'dvr-quapi',
  title: 'Quasi-adiabatic path integral in a discrete variable representation',
  description:
    'Sums every path of a few states over a few slices of complex time, with the exact influence of the baths. It has no sampling error, and includes tunnelling and recrossing.',
  version: 2,
  citations: [TOPALER_1993],
  options: z.strictObject({
    ...DVR_OPTIONS,
    maxPaths: numeric(z.number().min(1).max(1e14))
      .default(2e11)
      .describe('A run with more paths than this, over all times and checks, is refused.'),
  }),
  tighten: {
    states: (_, { states, gridPoints }) =>
      gridPoints !== undefined && Number(states) + 2 <= MOST_LEVELS
        ? Number(states) + 2
        : undefined,
    slices: ({ slices }) => slices + 1,
    thermalSlices: ({ thermalSlices }) => thermalSlices && thermalSlices + 1,
    refine: ({ refine }) => 2 * refine,
  },
  pin: (options, { states, gridPoints }) =>
    gridPoints === undefined ? options : { ...options, states },
  tasks: [pathSumTask.name],
  equation: () => ({ name: 'flux correlation function', exact: true }),
  memory({ system, times }, { states = MOST_LEVELS, slices, thermalSlices = 0, refine }) {
    const values =
      (system.kind === 'states' ? system.reactant.length : states) *
      Math.max(2 * slices + 2, thermalSlices);
    return (
      (system.kind === 'particle' ? 24 * MEBIBYTE : 0) +
      32 * values * values +
      256 * refine * times.length
    );
  },
  refusal(reaction, options) {
    const paths = totalPaths(reaction, options);
    if (paths <= options.maxPaths) return null;
    const { states, slices, thermalSlices } = resolutionOf(reaction, options);
    const isParticle = reaction.system.kind === 'particle';
    const sizes =
      reaction.times.length > 0
        ? `${slices} slices and ${thermalSlices} thermal slices`
        : `${thermalSlices} thermal slices`;
    return `${states} states with ${sizes} make ${paths.toPrecision(2)} paths, and maxPaths is ${options.maxPaths.toPrecision(2)}. Lower ${isParticle ? 'states, ' : ''}slices or thermalSlices${isParticle && options.ends === 'dvr' ? ', set ends to point' : ''}, raise maxPaths, or sample the paths with dvr-pimc.`;
  },
  seconds: (reaction, options) =>
    0.1 +
    totalPaths(reaction, options) / PATHS_PER_SECOND +
    3e-3 * options.slices * options.refine * reaction.times.length,
  solve,
};

function solve(reaction: Reaction, options: Options, context: Context): Solution {
  const { system, kT, times } = reaction;
  const { main, sliced, smaller } = runsOf(reaction, options);
  const nodes = fluxTimes(times, options.refine);
  const statistics: Record<string, unknown> = {
    ...main,
    fluxTimes: nodes.length,
    paths: totalPaths(reaction, options),
  };
  let dvrOf = (_states: number): Dvr => system as Dvr;
  if (system.kind === 'particle') {
    const levels = levelsOf(reaction, system, options.states && Math.max(4, options.states));
    for (const warning of levelWarnings(system, levels, kT)) context.warn(warning);
    statistics.gridPoints = levels.points;
    dvrOf = (states) => particleDvr(system, levels, states);
  }
  const exponents = exponentsOf(reaction);
  let summed = 0;
  const onPaths = (count: number): void =>
    context.progress((summed += count) / Number(statistics.paths));
  const evaluate = (resolution: Resolution): Values =>
    valuesOf(
      reaction,
      new Contours(dvrOf(resolution.states), 1 / kT, exponents),
      resolution,
      options,
      nodes,
      onPaths,
    );
  const found = evaluate(main);
  if (!(found.reactantPartition[0] > 0 && found.partition[0] < Infinity)) {
    throw new NumericalError(
      "The reactants' partition function is zero, or beyond the range of numbers. Put the zero of energy near the lowest level, and keep enough states for some to lie among the reactants.",
    );
  }
  const [resliced, shrunk] = [sliced, smaller].map((run) => (run ? evaluate(run) : found));
  const spline = integralError(nodes, found.flux);

  const estimate = (
    name: keyof Values,
    count: 'slices' | 'thermalSlices',
    extra?: Float64Array,
  ): Estimate => {
    // Richardson's step to 1/N² = 0.
    const [n, m] = [main[count], sliced?.[count] ?? 0];
    const corrections = found[name].map(
      (value, k) => ((value - resliced[name][k]) * m * m) / (n * n - m * m),
    );
    const floor = FLOOR * maxAbs(found[name]);
    return {
      values: options.extrapolate
        ? found[name].map((value, k) => value + corrections[k])
        : found[name],
      errors: found[name].map(
        (value, k) =>
          (options.extrapolate ? 1 : SAFETY) * Math.abs(corrections[k]) +
          SAFETY * Math.abs(value - shrunk[name][k]) +
          (extra?.[k] ?? 0) +
          floor,
      ),
    };
  };
  const partition = estimate('partition', 'thermalSlices');
  const reactantPartition = estimate('reactantPartition', 'thermalSlices');
  const nodeOf = new Map(Array.from(nodes, (time, k) => [time, k]));
  const normalised = ({ values, errors }: Estimate): Estimate => {
    const [[z], [doubt]] = [reactantPartition.values, reactantPartition.errors];
    const pick = (list: Float64Array): Float64Array =>
      times.map((time) => list[nodeOf.get(time) ?? 0] / z);
    return {
      values: pick(values),
      errors: pick(errors.map((error, k) => error + Math.abs((values[k] * doubt) / z))),
    };
  };
  const findings: Findings = { partition, reactantPartition };
  if (times.length > 0) {
    findings.flux = normalised(estimate('flux', 'slices'));
    findings.runningRate = normalised(estimate('runningRate', 'slices', spline));
  }
  if (maxAbs(spline) > SPLINE_LIMIT * maxAbs(found.runningRate)) {
    context.warn({
      code: 'coarse-times',
      message:
        'The times are too far apart to integrate the flux well. Give more of them, or raise refine.',
    });
  }
  warnOfErrors(reactantPartition, findings.runningRate, context);
  return rateSolution(reaction, findings, context, statistics);
}

/** The sums of one resolution. The flux and its integral are over `nodes`, and not yet normalised. */
function valuesOf(
  reaction: Reaction,
  contours: Contours,
  resolution: Resolution,
  { ends }: Options,
  nodes: Float64Array,
  onPaths: (count: number) => void,
): Values {
  const {
    kT,
    units: { hbar },
  } = reaction;
  const { states, slices, thermalSlices } = resolution;
  const [onRing, onFlux] = [
    pow(states, thermalSlices),
    fluxPaths(reaction, resolution, { ends }),
  ].map((paths) => (share: number) => onPaths(share * paths));
  const { reactant, pointEnds } = contours.dvr;
  const scale = exp(-contours.ground / kT);
  const total = (sums: Float64Array): number => scale * sums.reduce((sum, each) => sum + each);
  const populations =
    thermalSlices > 1 ? sumPaths(contours.ring(thermalSlices), onRing) : contours.boltzmann();
  const flux = nodes.map(
    (time) =>
      total(
        sumPaths(
          contours.flux(time / hbar, slices, ends === 'point' ? pointEnds : undefined),
          onFlux,
        ),
      ) /
      (hbar * hbar),
  );
  return {
    partition: Float64Array.of(total(populations)),
    reactantPartition: Float64Array.of(total(populations.map((each, k) => each * reactant[k]))),
    flux,
    runningRate: runningIntegral(nodes, flux),
  };
}

function warnOfErrors(
  reactantPartition: Estimate,
  runningRate: Estimate | undefined,
  context: Context,
): void {
  const { values, errors } = runningRate ?? reactantPartition;
  const share = Math.abs(errors[errors.length - 1] / values[values.length - 1]);
  if (!(share > ERROR_LIMIT)) return;
  context.warn({
    code: 'not-converged',
    message: `The error of ${runningRate ? 'the rate' : 'reactantPartition'} may be ${Math.round(100 * share)}% of it. Raise slices, thermalSlices or states.`,
  });
}
