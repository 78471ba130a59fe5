// signal = Σ over branches and species of (w · ρ₀) · ĉ(k), with no grid and no step. For one spin this is
// Stejskal and Tanner, J. Chem. Phys. 42, 288 (1965).
import type { Dataset, Method } from '@rholab/core';
import { hypot, maxAbs, productOf } from '@rholab/numerics';
import * as z from 'zod';
import type { Field } from '../field';
import { moleculeBytes, moleculeSeconds } from '../local/methods';
import { Readings } from '../readings';
import { bandwidthsOf, gyrationsOf, leakOf, TOLERATED_LEAK, wavevectorsOf } from '../resolution';
import { scheduleOf } from '../schedule';
import type { Schedule } from '../schedule';
import { hasGradient } from '../sequence/stages';
import { BASIS_OPTIONS, DECLARED, scaleOf, TIGHTEN_BASIS, withBasisError } from '../shared';
import type { BasisOptions } from '../spin/space';
import type { MriSystem, Species } from '../system';
import { MOST_BRANCHES, Pathways } from './branches';
import { PANEL_NODES, Phantom } from './phantom';

const LEAST_PANELS = [1, 64, 8, 3];
/** The quadrature is checked against one with this share of its panels. */
const ROUGHER = 0.7;

/** A panel is exact for a wave of one radian a node. */
function panelsOf(system: MriSystem, schedule: Schedule): number[] {
  const [wound, own] = [wavevectorsOf(system, schedule), bandwidthsOf(system)];
  return system.size.map((length, axis) =>
    Math.max(
      LEAST_PANELS[system.size.length],
      Math.ceil(((wound[axis] + own[axis]) * length) / PANEL_NODES),
    ),
  );
}

const nodesOf = (system: MriSystem, schedule: Schedule): number =>
  system.species.filter(({ concentration }) => concentration.uniform === null).length *
  productOf(panelsOf(system, schedule).map((count) => PANEL_NODES * count));

/** A bound on the branches of a sample: gradients split them whenever RF has mixed the orders. */
export function branchesOf({ scans }: Schedule): number {
  const each = scans.map((steps) => {
    let [count, isMixed] = [1, false];
    for (const { stage, active } of steps.toReversed()) {
      isMixed ||= stage.nutation !== 0;
      if (isMixed && hasGradient(stage))
        [count, isMixed] = [count * gyrationsOf(active).length, false];
    }
    return count;
  });
  return maxAbs(each);
}

function refusal(system: MriSystem, options: BasisOptions): string | null {
  const { species, reactions, b0, b1, coil, parameters, scans } = system;
  const { terms, kinetics } = scheduleOf(system, options).space;
  const motion = ({ diffusion, velocity }: Species): Field[] => [diffusion, ...velocity];
  const fields = [
    b0,
    b1,
    ...coil,
    ...species.flatMap(motion),
    ...[...terms, ...kinetics].map(({ field }) => field),
  ];
  const keyOf = (one: Species): string =>
    [motion(one).map(({ uniform }) => uniform), one.tensor].join();
  if (fields.some(({ uniform }) => uniform === null))
    return 'it needs every map but the concentrations to be uniform.';
  if (parameters.probes.length > 0) return 'it gives no magnetization at a probe.';
  if (scans.flat().some((stage) => stage.nutation !== 0 && hasGradient(stage)))
    return 'RF acts during a gradient.';
  if (reactions.some(({ from, to }) => keyOf(species[from]) !== keyOf(species[to])))
    return 'a reaction links species that move differently.';
  if (leakOf(system) > TOLERATED_LEAK)
    return 'it knows no walls or edges, but the phantom reaches one.';
  return null;
}

function sum(
  system: MriSystem,
  schedule: Schedule,
  progress: (fraction: number) => void,
): Dataset & { change: number; branches: number } {
  const { space, scans } = schedule;
  const pathways = new Pathways(system, space);
  const panels = panelsOf(system, schedule);
  const rules = [panels, panels.map((count) => Math.floor(ROUGHER * count))].map((counts) => ({
    phantoms: system.species.map(
      ({ concentration }) => new Phantom(concentration, system.size, counts),
    ),
    readings: new Readings(system),
  }));
  const [a, b] = space.initial;
  const [coilRe, coilIm] = system.coil.map(({ uniform }) => uniform!);
  let sample = 0;
  for (const steps of scans) {
    for (const branches of pathways.samples(steps)) {
      for (const { k, active, re, im } of branches) {
        const overlaps = system.species.map(() => [0, 0]);
        active.states.forEach((state, n) => {
          overlaps[space.species[state]][0] += re[n] * a[state] - im[n] * b[state];
          overlaps[space.species[state]][1] += re[n] * b[state] + im[n] * a[state];
        });
        overlaps.forEach(([u, v], kind) => {
          const [x, y] = [coilRe * u - coilIm * v, coilRe * v + coilIm * u];
          for (const { phantoms, readings } of x || y ? rules : []) {
            const [c, s] = phantoms[kind].at(k);
            readings.re[sample] += x * c - y * s;
            readings.im[sample] += x * s + y * c;
          }
        });
      }
      progress(++sample / (scans.length * system.samples));
    }
  }
  const [fine, rough] = rules.map(({ readings }) => readings);
  const change = maxAbs(fine.re.map((re, k) => hypot(re - rough.re[k], fine.im[k] - rough.im[k])));
  return { ...fine.dataset(), change, branches: pathways.mostBranches };
}

export const mriPathways: Method<MriSystem, BasisOptions> = {
  ...DECLARED,
  id: 'mri-pathways',
  title: 'Coherence pathways in k-space',
  description:
    'Carries the detector backwards as a sum of plane waves, exactly and with no grid. It needs uniform maps, no RF during a gradient, and a phantom clear of the edges.',
  options: z.strictObject(BASIS_OPTIONS),
  tighten: TIGHTEN_BASIS,
  memory(system, options) {
    const schedule = scheduleOf(system, options);
    const branches = Math.min(branchesOf(schedule), MOST_BRANCHES);
    return (
      moleculeBytes(system, options) +
      16 * nodesOf(system, schedule) +
      branches * (500 + 50 * schedule.widest)
    );
  },
  refusal,
  seconds(system, options) {
    const schedule = scheduleOf(system, options);
    const branches = Math.min(branchesOf(schedule), MOST_BRANCHES) * system.samples;
    const nodes = nodesOf(system, schedule);
    return (
      3e-7 * nodes +
      branches *
        ((3 * moleculeSeconds(system, schedule)) / Math.sqrt(system.samples) +
          3e-9 * nodes * system.scans.length)
    );
  },
  solve(system, options, context) {
    const { coords, data, change, branches } = sum(system, scheduleOf(system, options), (done) =>
      context.progress(done),
    );
    const scale = scaleOf({ coords, data });
    if (change > 0.01 * scale && change > 1e-9)
      context.warn({
        code: 'rough-phantom',
        message: `The phantom's transform is uncertain by ${change.toPrecision(2)}. Smooth its edges.`,
      });
    const solution = {
      coords,
      data,
      errorEstimate: change + (1e-12 + leakOf(system)) * scale,
      statistics: { branches },
    };
    return withBasisError(system, options, context, solution, (larger) =>
      sum(system, larger, () => undefined),
    );
  },
};
