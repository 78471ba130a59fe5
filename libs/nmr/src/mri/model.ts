import type { Candidate, Model, Warning } from '@rholab/core';
import { tabulate } from './field';
import { MOST_DENSE } from './local/molecule';
import { spatialNmrParameters } from './parameters';
import type { Parameters } from './parameters';
import { branchesOf, mriPathways } from './pathways/method';
import { mriPolyadic } from './grid/methods';
import { mriVoxel } from './local/methods';
import { leakOf, surveyNodes } from './resolution';
import { scheduleOf } from './schedule';
import { countStates } from './spin/space';
import { buildSystem } from './system';
import type { MriSystem } from './system';
import { checkViews } from './views';

const COMPLETE = { basis: 'complete' } as const;
const FEW_BRANCHES = 1000;

function check(system: MriSystem): Warning[] {
  checkViews(system);
  const { species, reactions, b0, b1, coil } = system;
  const nodes = surveyNodes(system);
  const fields = [
    ...[b0, b1, ...coil, ...reactions.map(({ rate }) => rate)],
    ...species.flatMap(({ diffusion, velocity, spins }) => [
      diffusion,
      ...velocity,
      ...spins.flatMap(({ rates }) => rates),
    ]),
  ];
  // A map refuses its own bad values.
  for (const field of fields) if (field.uniform === null) tabulate(field, nodes);
  const filled = species.map(
    ({ concentration }) => concentration.uniform ?? tabulate(concentration, nodes).some(Boolean),
  );
  const message =
    'Every concentration is 0 wherever it was looked at. Lengths are in metres, and the box is centred on 0.';
  return filled.some(Boolean) ? [] : [{ code: 'empty-sample', message }];
}

function candidates(system: MriSystem, given: Record<string, unknown>): Candidate[] {
  const list: Candidate[] = [];
  const polyadic = mriPolyadic.options.safeParse(given);
  const isSmall = countStates(system) <= MOST_DENSE;
  if (
    isSmall &&
    system.size.length > 0 &&
    leakOf(system) < 1e-5 &&
    branchesOf(scheduleOf(system, COMPLETE)) <= FEW_BRANCHES
  )
    list.push({
      method: mriPathways.id,
      reason: 'the sequence has few pathways, and their sum needs no grid',
    });
  if (isSmall && polyadic.success) {
    const options = polyadic.data as never;
    if (
      !mriVoxel.refusal(system, options) &&
      mriVoxel.seconds(system, options) < mriPolyadic.seconds(system, options)
    )
      list.push({ method: mriVoxel.id, reason: 'nothing moves, so the voxels are independent' });
  }
  return [
    ...list,
    {
      method: mriPolyadic.id,
      reason: 'it solves any problem, in the memory of a few state vectors',
    },
    { method: mriVoxel.id, reason: 'nothing moves, and one voxel at a time needs little memory' },
    { method: mriPathways.id, reason: 'no grid fits, but the sum over pathways needs none' },
  ];
}

export const spatialNmr: Model<MriSystem, Parameters> = {
  id: 'spatial-nmr',
  title: 'NMR and MRI with gradients, transport and kinetics',
  description:
    'Coupled nuclear spins under any pulse sequence, with gradients, diffusion, flow, relaxation and first-order reactions, in up to three dimensions.',
  equations: {
    'Equation of motion': String.raw`\partial_t\rho = -i[h,\rho] + R(\rho-\rho_\mathrm{eq}) + K\rho - \nabla\cdot(\mathbf v\rho) + \nabla\cdot(D\nabla\rho)`,
    Hamiltonian: String.raw`h = -\sum_n \gamma_n (B_0\delta_n + \mathbf g\cdot\mathbf r + b_0) S_z^n - 2\pi\nu b_1 \sum_n (S_x^n\cos\varphi + S_y^n\sin\varphi) + 2\pi\sum_{n<m} J_{nm}\,\mathbf S^n\cdot\mathbf S^m`,
    Signal: String.raw`s(t) = \frac1V\int \mathrm{coil}(\mathbf r)\sum_n \mathrm{Tr}(2S_+^n\rho)\,d\mathbf r`,
  },
  parameters: spatialNmrParameters,
  build: buildSystem,
  check,
  candidates,
  denseMethod: (system) =>
    countStates(system) <= MOST_DENSE &&
    !mriPathways.refusal(system, COMPLETE) &&
    leakOf(system) < 1e-9
      ? mriPathways.id
      : null,
};
