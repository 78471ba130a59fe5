import { numeric } from '@rholab/core';
import type { Method } from '@rholab/core';
import * as z from 'zod';
import { SUTURINA_2016 } from '../citations';
import { cubed } from '../lattice';
import { isPoint, radiusOf, reachOf } from '../source';
import { answer, solvesOf } from './answer';
import { boxFor, farthest, gridSolver, isFourier, LEAST_STEPS } from './grid';
import type { Box, Scheme } from './grid';
import { DISTRIBUTED, outputBytes, warnOfError } from './methods';
import type { PcsSystem } from './system';
import { nameOf } from './system';

interface GridOptions {
  readonly spacing: number;
  readonly box?: number;
}

const length = numeric(z.number().min(1e-4).max(1e7));
const GRID_OPTIONS = {
  spacing: length.default(0.5).describe('Between the nodes of the grid, in Å.'),
  box: length
    .optional()
    .describe('The edge of the grid, in Å. By default it holds all that matters.'),
};
const brief = (x: number): number => Number(x.toPrecision(3));

function gridRefusal(
  system: PcsSystem,
  { centre, edge, steps }: Box,
  scheme: Scheme,
): string | null {
  const { sources, points } = system;
  const point = sources.findIndex(isPoint);
  if (point >= 0) return `source ${point} is a point, which no grid resolves. Give it a sigma.`;
  const narrow = sources.findIndex(({ sigma }) => Math.min(...sigma) < edge / steps / 2);
  if (narrow >= 0 || steps < LEAST_STEPS) {
    const widths = sources.map(({ sigma }) => Math.min(...sigma) / 2);
    const cause =
      narrow >= 0
        ? `source ${narrow} would fall between its nodes`
        : `it has ${steps} steps along an edge`;
    return `the grid is too coarse: ${cause}. Lower the spacing to ${brief(Math.min(edge / LEAST_STEPS, ...widths))} Å.`;
  }
  const isOutside = (x: number, k: number, margin = 0): boolean =>
    Math.abs(x - centre[k % 3]) + margin > edge / 2;
  const outside = points.findIndex((x, k) => isOutside(x, k));
  if (outside >= 0)
    return `${nameOf(system, Math.floor(outside / 3))} lies outside the box, which is centred on the density. Enlarge the box, or leave it out.`;
  if (
    sources.some((source) => source.position.some((x, a) => isOutside(x, a, reachOf(source, 3.5))))
  )
    return `the density reaches outside the box. Enlarge it to ${Math.ceil(2 * radiusOf(sources, centre, 5))} Å.`;
  if (scheme === 'free' && farthest(sources, points, 0) > edge / 2)
    return `a free boundary needs every nucleus within half a box of every source. Enlarge the box to ${Math.ceil(2 * farthest(sources, points, 5))} Å.`;
  return null;
}

function gridMethod<Options extends GridOptions>(
  about: Pick<Method, 'id' | 'title' | 'description' | 'options'>,
  schemeOf: (options: Options) => Scheme,
): Method<PcsSystem, Options> {
  const boxOf = (system: PcsSystem, options: Options): Box =>
    boxFor(system, schemeOf(options), options.spacing, options.box);
  const nodesOf = (system: PcsSystem, options: Options): number =>
    cubed(boxOf(system, options).steps + 5);
  return {
    ...about,
    version: 1,
    citations: [SUTURINA_2016],
    tighten: {
      spacing: ({ spacing }) => brief(0.75 * spacing),
      box: (_, { box }) => (typeof box === 'number' ? 1.25 * box : undefined),
    },
    equation: () => DISTRIBUTED,
    memory: (system, options) =>
      outputBytes(system) + (isFourier(schemeOf(options)) ? 56 : 130) * nodesOf(system, options),
    sizeAdvice: (system, options) =>
      `The grid has ${boxOf(system, options).steps} steps on each axis: widen the spacing, or shrink the box.`,
    refusal: (system, options) => gridRefusal(system, boxOf(system, options), schemeOf(options)),
    seconds: (system, options) =>
      solvesOf(system) *
      ((isFourier(schemeOf(options)) ? 3e-7 : 1.5e-6) * nodesOf(system, options) +
        4e-7 * system.points.length),
    solve(system, options, context) {
      const box = boxOf(system, options);
      const spacing = box.edge / box.steps;
      const least = Math.min(...system.sources.flatMap(({ sigma }) => sigma));
      if (least < 1.999 * spacing)
        context.warn({
          code: 'coarse-grid',
          message: `A width of ${brief(least)} Å is under twice the spacing, so shifts near the density are rough. Lower the spacing to ${brief(least / 2)} Å.`,
        });
      const solver = gridSolver(box, schemeOf(options), (error, size) => {
        if (error > 0.01 * size)
          context.warn({
            code: 'small-box',
            message: `The faces of the ${brief(box.edge)} Å box may change the shifts by over 1%. Enlarge the box.`,
          });
      });
      const solution = warnOfError(
        answer(system, solver),
        context,
        'Lower the spacing, or enlarge the box.',
      );
      return { ...solution, statistics: { box: box.edge, spacing, points: box.steps } };
    },
  };
}

export const pcsFft = gridMethod<GridOptions & { boundary: 'free' | 'periodic' }>(
  {
    id: 'pcs-fft',
    title: 'Fourier convolution',
    description:
      'Convolves the density with the dipolar field on a grid of any size, with or without periodic images.',
    options: z.strictObject({
      ...GRID_OPTIONS,
      boundary: z
        .enum(['free', 'periodic'])
        .default('free')
        .describe('"free" cuts the field off at half the box, which removes the images.'),
    }),
  },
  ({ boundary }) => boundary,
);

export const pcsFiniteDifference = gridMethod<GridOptions & { stencil: 3 | 5 | 7 }>(
  {
    id: 'pcs-finite-difference',
    title: 'Finite differences',
    description:
      'Solves the Poisson equation of the shift by conjugate gradients, with the multipole series on the faces of the box.',
    options: z.strictObject({
      ...GRID_OPTIONS,
      stencil: numeric(z.literal([3, 5, 7]))
        .default(5)
        .describe('The points of each difference.'),
    }),
  },
  ({ stencil }) => stencil,
);
