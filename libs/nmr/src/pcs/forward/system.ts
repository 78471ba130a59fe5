// A known centre, and the places at which its shifts are wanted.
import type { Path, Warning } from '@rholab/core';
import { readCube } from '@rholab/formats/read';
import { maxAbs } from '@rholab/numerics';
import { fieldOf, reading, refusal, sitesOf, Structure, tensorOf } from '../input';
import type { Sites } from '../input';
import { nodesOf } from '../lattice';
import type { Lattice } from '../lattice';
import type { PcsParameters } from '../parameters';
import { forEachVoxel, isPoint, spreadOf, volumeOf, widthsOf } from '../source';
import type { Source } from '../source';
import { distanceOf, rotationOf, XYZ } from '../tensor';
import type { Tensor } from '../tensor';

/** Sources that share a tensor. Their weights are shares of the whole density. */
export interface Group {
  /** With any trace and antisymmetric part. */
  readonly chi: Tensor;
  readonly sources: readonly Source[];
}

export interface PcsSystem {
  readonly sources: readonly Source[];
  readonly groups: readonly Group[];
  readonly centroid: readonly number[];
  readonly nuclei: Sites;
  readonly field?: Lattice;
  /** Those of the nuclei, and then the nodes of the field. */
  readonly points: Float64Array;
  readonly shiftTensors: boolean;
  readonly momentRank?: number;
  readonly warnings: readonly Warning[];
}

/** A nucleus this near to a point, in Å, lies on it. A narrower Gaussian is a point. */
export const CONTACT = 1e-3;
/** A cube may dip below 0 by this share of its peak, as a computed density does. */
const UNDERSHOOT = 0.01;
const NEGLIGIBLE = 1e-9;

function cubeSource(text: string, weight: number, path: Path): Source {
  const read = reading(path, () => readCube(text));
  const [total, peak] = [read.values.reduce((a, b) => a + b, 0), maxAbs(read.values)];
  if (!(total > 0) || read.values.some((value) => value < -UNDERSHOOT * peak))
    throw refusal(
      path,
      'The cube is empty, or has negative values.',
      'Give a probability density.',
    );
  if (volumeOf(read.steps) === 0)
    throw refusal(path, 'The axes of the cube span no volume.', 'Check its lines 4 to 6.');
  const cube = { ...read, values: read.values.map((value) => value / total) };
  const { mean, covariance } = spreadOf((visit) => forEachVoxel(cube, visit));
  let radius = 0;
  forEachVoxel(read, (x, y, z, value) => {
    if (value > NEGLIGIBLE * peak) radius = Math.max(radius, distanceOf([x, y, z], 0, mean));
  });
  const step = Math.max(...cube.steps.map((each) => distanceOf(each, 0, [0, 0, 0])));
  // A voxel has a width of its own, so even a single one is no point.
  const blurred = covariance.map((value, k) => value + (k % 4 === 0 ? (step * step) / 4 : 0));
  return {
    weight,
    position: mean,
    ...widthsOf(blurred),
    cube: { ...cube, radius: radius + 3 * step },
  };
}

function sourceOf(given: PcsParameters['sources'][number], weight: number, path: Path): Source {
  const { position, sigma = 0, euler, cube } = given;
  if (cube && (position || given.sigma !== undefined || euler))
    throw refusal(path, 'A cube has its own place and shape.', 'Remove position, sigma and euler.');
  if (cube) return cubeSource(cube.text, weight, [...path, 'cube']);
  if (!position) throw refusal(path, 'The source has no place.', 'Give it a position, or a cube.');
  const widths = Array.isArray(sigma) ? sigma : XYZ.map(() => (sigma < CONTACT ? 0 : sigma));
  return { weight, position, sigma: widths, axes: rotationOf(euler).re };
}

function nucleiOf({ nuclei, structure, atoms, field }: PcsParameters): [Sites, Warning[]] {
  if (nuclei && structure)
    throw refusal(['nuclei'], 'Both nuclei and a structure are given.', 'Remove one of them.');
  if (structure) {
    const read = new Structure(structure);
    return [read.select(atoms), read.warnings];
  }
  if (atoms) throw refusal(['atoms'], 'Atoms are named, but there is no structure.', 'Give one.');
  if (!nuclei && !field)
    throw refusal([], 'No shift is asked for.', 'Give nuclei, a structure or a field.');
  return [sitesOf(nuclei?.map((position) => [position]) ?? []), []];
}

/** The name of the nucleus that an index into the points belongs to. */
export const nameOf = ({ nuclei: { count, models, labels } }: PcsSystem, at: number): string =>
  at < count * models ? `nucleus ${labels?.[at % count] ?? at}` : 'a node of the field';

/** The first nucleus within a distance of a centre, or −1. */
export function nucleusWithin(
  { points }: Sites,
  centre: readonly number[],
  radius: number,
): number {
  for (let k = 0; k < points.length / 3; k++) if (distanceOf(points, k, centre) < radius) return k;
  return -1;
}

export function buildSystem(parameters: PcsParameters): PcsSystem {
  const total = parameters.sources.reduce((sum, { weight }) => sum + weight, 0);
  const groups = new Map<string, { chi: Tensor; sources: Source[] }>();
  const sources = parameters.sources.map((given, k) => {
    const own = given.chi ?? parameters.chi;
    if (!own)
      throw refusal(['sources', k], 'The source has no tensor.', 'Give "chi", here or for all.');
    const [chi, source] = [tensorOf(own), sourceOf(given, given.weight / total, ['sources', k])];
    if (!groups.has(chi.join())) groups.set(chi.join(), { chi, sources: [] });
    groups.get(chi.join())!.sources.push(source);
    return source;
  });
  const [nuclei, warnings] = nucleiOf(parameters);
  const field = fieldOf(parameters.field);
  const nodes = field ? nodesOf(field) : [];
  const points = new Float64Array(nuclei.points.length + nodes.length);
  points.set(nuclei.points);
  points.set(nodes, nuclei.points.length);
  const centroid = XYZ.map((a) =>
    sources.reduce((sum, { weight, position }) => sum + weight * position[a], 0),
  );
  const { shiftTensors, momentRank } = parameters;
  return {
    ...{ sources, groups: [...groups.values()], centroid, nuclei, field, points },
    ...{ shiftTensors, momentRank, warnings },
  };
}

export function checkSystem(system: PcsSystem): readonly Warning[] {
  system.sources.forEach((source, k) => {
    const at = isPoint(source) ? nucleusWithin(system.nuclei, source.position, CONTACT) : -1;
    if (at >= 0)
      throw refusal(
        ['sources', k],
        `This point lies on ${nameOf(system, at)}, whose shift is then infinite.`,
        'Leave that nucleus out, or give the source a sigma.',
      );
  });
  return system.warnings;
}
