// Matrix product states with a conserved charge. A bond falls into sectors by the charge to its left,
// from 0 to the state's total, and a site holds one block for each pair of sectors that it joins. Every
// decomposition then splits by sector. With a total of 0 this is an ordinary state.
import type { Complex } from '../complex';
import { Matrix } from '../dense/matrix';
import { rowSpace, triangularFactor } from '../dense/svd';
import { euclideanNorm } from '../optimize/linear';
import { hypot } from '../math';
import type { SparseMatrix } from '../sparse/sparse-matrix';
import { stacked } from './compress';
import { complexZeros, product } from './product';
import { reshaped, siteOf } from './state';
import type { Site } from './state';

/** Its physical index runs over the states of the charge `to` − `from`. Its values are complex. */
export interface SectorBlock {
  readonly from: number;
  readonly to: number;
  readonly site: Site;
}

export interface SectorState {
  /** For each bond, the two outer ones included, the dimension of each sector. */
  readonly bonds: readonly (readonly number[])[];
  /** A block that is left out is zero. */
  readonly sites: readonly (readonly SectorBlock[])[];
}

/** A matrix between two channels of an operator. It acts on the physical states of one charge. */
export interface ChannelBlock {
  readonly from: number;
  readonly to: number;
  readonly charge: number;
  readonly matrix: SparseMatrix;
  /** The index of the weight that multiplies it. */
  readonly weight: number;
}

export interface SectorOperator {
  /** For each bond, the charge that each channel has added to its left. An outer bond has one channel. */
  readonly channels: readonly (readonly number[])[];
  readonly sites: readonly (readonly ChannelBlock[])[];
}

export interface SectorTerm {
  readonly factor: number;
  readonly state: SectorState;
  readonly operator?: SectorOperator;
  /** The operator's weights, as re and im in turn. */
  readonly weights?: Float64Array;
}

const NEUTRAL = [0];

/** Σ factor·operator·state, exactly. */
export function combineSectors(terms: readonly SectorTerm[]): SectorState {
  const [{ state: first }] = terms;
  const [length, sectors] = [first.sites.length, first.bonds[0].length];
  const bonds: number[][] = [];
  // By bond and term, where each channel's copy of each sector starts; −1 if its charge is impossible.
  const offsets = first.bonds.map((outer, k) => {
    const isOuter = k === 0 || k === length;
    const filled = (bonds[k] = outer.map((size) => (isOuter ? size : 0)));
    return terms.map(({ state, operator }) => {
      const starts: number[] = [];
      for (const charge of operator?.channels[k] ?? NEUTRAL) {
        for (let sector = 0, to = charge; sector < sectors; sector++, to++) {
          const exists = to >= 0 && to < sectors;
          starts.push(!exists ? -1 : isOuter ? 0 : filled[to]);
          if (exists && !isOuter) filled[to] += state.bonds[k][sector];
        }
      }
      return starts;
    });
  });
  const sites = first.sites.map((_, k) => {
    const blocks: SectorBlock[] = [];
    const blockAt = (from: number, to: number, size: number): Site => {
      for (const block of blocks) if (block.from === from && block.to === to) return block.site;
      const [left, right] = [bonds[k][from], bonds[k + 1][to]];
      const site = { left, size, right, values: complexZeros(left, size * right) };
      blocks.push({ from, to, site });
      return site;
    };
    terms.forEach(({ factor, state, operator, weights }, t) => {
      const [rows, columns] = [offsets[k][t], offsets[k + 1][t]];
      const scale = k === 0 ? factor : 1;
      for (const { from, to, site } of state.sites[k]) {
        if (!operator || !weights) {
          const target = blockAt(from, to, site.size);
          for (let i = 0; i < site.size; i++)
            addSlice(target, rows[from], i, columns[to], site, i, { re: scale, im: 0 });
          continue;
        }
        for (const block of operator.sites[k]) {
          const [row, column] = [
            rows[block.from * sectors + from],
            columns[block.to * sectors + to],
          ];
          if (block.charge !== to - from || row < 0 || column < 0) continue;
          const target = blockAt(
            from + operator.channels[k][block.from],
            to + operator.channels[k + 1][block.to],
            block.matrix.rows,
          );
          const [a, b] = [scale * weights[2 * block.weight], scale * weights[2 * block.weight + 1]];
          block.matrix.forEach((i, j, re, im) =>
            addSlice(target, row, i, column, site, j, { re: a * re - b * im, im: a * im + b * re }),
          );
        }
      }
    });
    return blocks;
  });
  return { bonds, sites };
}

/** target[row + l, i, column + r] += factor·source[l, j, r]. */
function addSlice(
  target: Site,
  row: number,
  i: number,
  column: number,
  { left, size, right, values }: Site,
  j: number,
  { re, im }: Complex,
): void {
  const [xRe, xIm, yRe, yIm] = [
    values.re,
    values.imaginary(),
    target.values.re,
    target.values.imaginary(),
  ];
  for (let l = 0; l < left; l++) {
    let to = ((row + l) * target.size + i) * target.right + column;
    for (let from = (l * size + j) * right, end = from + right; from < end; from++, to++) {
      yRe[to] += re * xRe[from] - im * xIm[from];
      yIm[to] += re * xIm[from] + im * xRe[from];
    }
  }
}

const normOf = ({ re, im }: Matrix): number => hypot(euclideanNorm(re), im ? euclideanNorm(im) : 0);

/**
 * `compress`, sector by sector. It keeps the singular values above `threshold` times the state's norm, and
 * at most `maxBond` on a bond; `limited` says whether that cut off more.
 */
export function compressSectors(
  state: SectorState,
  threshold: number,
  maxBond: number,
): { state: SectorState; limited: boolean } {
  const length = state.sites.length;
  const factors = sectorFactors(state);
  const bonds = [...state.bonds];
  const sites = new Array<SectorBlock[]>(length);
  let carried = bonds[length].map((size) => (size > 0 ? Matrix.identity(size) : null));
  let limited = false;
  for (let k = length - 1; k >= 0; k--) {
    const pieces = state.sites[k].flatMap(({ from, to, site: { left, size, values } }) => {
      const right = carried[to];
      if (!right || !factors[k][from]) return [];
      return [
        { from, to, site: siteOf(product(reshaped(values, left * size), right), left, size) },
      ];
    });
    if (k === 0) {
      sites[0] = pieces;
      break;
    }
    const sectors = factors[k].map((factor, sector) => {
      const own = pieces.filter(({ from }) => from === sector);
      if (!factor || own.length === 0) return null;
      const part = sideBySide(own.map(({ site }) => site.values));
      const weighted = product(factor, part);
      return { own, part, weighted, norm: normOf(weighted) };
    });
    const least = threshold * sectors.reduce((sum, each) => hypot(sum, each?.norm ?? 0), 0);
    const spaces = sectors.map((each) =>
      each && each.norm > least
        ? rowSpace(each.weighted, { threshold: least / each.norm, relativeTo: 'norm' }).vh
        : null,
    );
    const wanted = spaces.reduce((sum, vh) => sum + (vh?.rows ?? 0), 0);
    limited ||= wanted > maxBond;
    const share = Math.min(1, maxBond / wanted);
    const ranks = (bonds[k] = spaces.map((vh) =>
      vh ? Math.max(1, Math.floor(share * vh.rows)) : 0,
    ));
    sites[k] = [];
    carried = sectors.map((each, sector) => {
      const [space, rank] = [spaces[sector], ranks[sector]];
      if (!each || !space) return null;
      const vh = rank < space.rows ? space.block(0, 0, rank, space.columns) : space;
      let column = 0;
      for (const { from, to, site } of each.own) {
        const { columns } = site.values;
        const values = each.own.length > 1 ? vh.block(0, column, rank, columns) : vh;
        sites[k].push({ from, to, site: siteOf(values, rank, site.size) });
        column += columns;
      }
      return product(each.part, vh.adjoint());
    });
  }
  return { state: { bonds, sites }, limited };
}

/** For each site and sector, an R with R†R the Gram matrix of the states to its left; null if there are none. */
function sectorFactors({ bonds, sites }: SectorState): (Matrix | null)[][] {
  const factors = [bonds[0].map((size) => (size > 0 ? Matrix.identity(size) : null))];
  for (let k = 0; k < sites.length - 1; k++) {
    factors[k + 1] = bonds[k + 1].map((_, sector) => {
      const parts = sites[k].flatMap(({ from, to, site }) => {
        const factor = factors[k][from];
        if (to !== sector || !factor) return [];
        return [reshaped(product(factor, site.values), factor.rows * site.size)];
      });
      if (parts.length === 0) return null;
      const tall = stacked(parts);
      return tall.rows <= tall.columns ? tall : triangularFactor(tall);
    });
  }
  return factors;
}

const sideBySide = (blocks: readonly Matrix[]): Matrix =>
  blocks.length === 1 ? blocks[0] : stacked(blocks.map((each) => each.transpose())).transpose();
