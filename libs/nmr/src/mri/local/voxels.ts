import { productOf } from '@rholab/numerics';
import type { Task } from '@rholab/numerics';
import { cellCentres, locate } from '../field';
import { Readings } from '../readings';
import { follow, rebuild } from './follow';
import type { Carrier, Recipe } from './follow';
import { Molecule } from './molecule';

export const VOXELS_AN_ITEM = 32;

/** Item k sums a run of voxels. The one after the last of those holds the probes, each at its own place. */
export const voxelTask: Task<Recipe & { readonly shape: readonly number[] }> = {
  name: 'mri-voxel',
  start(setup) {
    const [system, { space, scans }] = rebuild(setup);
    const nodes = setup.shape.map((count, axis) => cellCentres(system.size[axis], count));
    const voxels = productOf(setup.shape);
    const molecule = new Molecule(system, space, { reacts: true });
    const position = new Float64Array(nodes.length);
    const carrier: Carrier = {
      molecule,
      position,
      advance(step) {
        const { duration } = step.stage;
        molecule.evolve(
          step,
          duration,
          position,
          duration * molecule.fieldAt(step.stage, position),
        );
      },
    };
    const visit = (weight: number, readings: Readings, after?: (scan: number) => void): void => {
      const amounts = system.species.map(
        ({ concentration }) => weight * concentration.at(position),
      );
      if (!amounts.some(Boolean)) return;
      scans.forEach((steps, scan) => {
        molecule.start(steps[0].active, amounts);
        follow(system, steps, carrier, readings, scan * system.samples);
        after?.(scan);
      });
    };
    return (item, row) => {
      const readings = new Readings(system, row);
      const first = item * VOXELS_AN_ITEM;
      for (let voxel = first; voxel < Math.min(voxels, first + VOXELS_AN_ITEM); voxel++) {
        locate(nodes, voxel, position);
        visit(1 / voxels, readings);
      }
      if (first < voxels) return;
      const { probes } = system.parameters;
      probes.forEach((probe, p) => {
        position.set(probe);
        visit(1, new Readings(system), (scan) => {
          const at = scan * probes.length + p;
          readings.mz[at] = molecule.read(space.longitudinal, molecule.re);
          for (const weights of space.detector) {
            readings.mx[at] += molecule.read(weights, molecule.re);
            readings.my[at] += molecule.read(weights, molecule.im);
          }
        });
      });
    };
  },
};
