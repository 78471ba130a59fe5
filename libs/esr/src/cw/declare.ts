import type { Method } from '@rholab/core';
import * as z from 'zod';
import { coherencesOf } from '../liouville/basis';
import { isAveraged, leastWidth } from '../model/scales';
import type { Species } from '../model/species';
import { isPointwise } from '../solvers/solver';
import type { Solver } from '../solvers/solver';
import { converge } from '../truncation/converge';
import { loadsOf, sharedParts, sharedRefusal } from '../truncation/declare';
import type { Algorithm, Load, OptionsOf } from '../truncation/declare';
import { TRUNCATION_OPTIONS } from '../truncation/options';
import { CwExperiment } from './experiment';
import { modulationNodes, readoutSize } from './readout';
import type { CwSystem } from './system';

export function samplesOf(
  system: CwSystem,
  species: Species,
  tolerance: number,
): { points: number; bytes: number } {
  const nodes = modulationNodes(system.modulation, leastWidth(species), tolerance);
  const { points, weights } = readoutSize(system, species.sites[0].relaxation.spread, nodes);
  return { points, bytes: 300 * points + 16 * weights };
}

function secondsOf({ size, entries, limits }: Load, points: number, solver: Solver): number {
  const [product, steps] = [1e-9 * entries + 1e-8 * size, 40 + 12 * limits[0]];
  if (solver.kind === 'dense') return 5e-9 * size * size * (size + 2 * points);
  if (solver.kind === 'rational') return 40 * steps * product + 1e-5 * points + 0.02;
  return isPointwise(solver)
    ? points * steps * product * (solver.kind === 'cg' ? 1 : 4)
    : steps * (product + 1e-8 * points);
}

export function cwMethod<Shape extends z.ZodRawShape>(
  algorithm: Algorithm<CwSystem, Shape>,
): Method<CwSystem, OptionsOf<Shape>> {
  return {
    ...sharedParts(algorithm),
    options: z.strictObject({ ...TRUNCATION_OPTIONS, ...algorithm.options }),
    memory: (system, options) =>
      loadsOf(system, options, algorithm.solver(options, system)).reduce(
        (sum, { species, bytes }) =>
          sum + bytes + samplesOf(system, species, options.tolerance).bytes,
        0,
      ),
    refusal(system, options) {
      const solver = algorithm.solver(options, system);
      if (system.origin !== null && !isPointwise(solver) && solver.kind !== 'dense')
        return 'it needs one matrix for all fields, and sweep is exact.';
      if (
        'poles' in solver &&
        solver.poles &&
        (system.species.length > 1 || isAveraged(system.species[0]) || system.origin !== null)
      )
        return 'poles belong to one matrix, and components, MOMD and an exact sweep have several.';
      return sharedRefusal(system, options, solver, coherencesOf);
    },
    seconds(system, options) {
      const solver = algorithm.solver(options, system);
      const scout: Solver = { kind: system.origin === null ? 'lanczos' : 'cg', tolerance: 0 };
      return loadsOf(system, options, solver).reduce((sum, load) => {
        const { points } = samplesOf(system, load.species, options.tolerance);
        return (
          sum +
          load.solved * secondsOf(load, points, solver) +
          load.scouted * secondsOf(load, points, scout)
        );
      }, 0);
    },
    solve(system, options, context) {
      const solver = algorithm.solver(options, system);
      const experiments = system.species.map(
        (species) => new CwExperiment(system, species, solver, options.tolerance),
      );
      const { parts, details, errorEstimate, statistics } = converge(
        experiments,
        solver,
        options,
        context,
      );
      const shifts = details?.shifts && {
        shifts: details.shifts.map((offset) => system.positionOf(offset)),
        residuals: details.residuals,
      };
      return {
        ...system.dataset(parts, details?.poles),
        errorEstimate,
        statistics: { ...statistics, ...shifts },
      };
    },
  };
}
