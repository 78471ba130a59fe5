// The spin in one crystallite. Level a has m = I − a, and the density matrices of all sites are one
// vector, in which ρ_ab of site n stands at (a·levels + b)·sites + n.
import { complex, cos, expm, Matrix, sin, spinMatrices } from '@rholab/numerics';
import type { MasSystem } from './system';

/** A pair of levels, a and b. */
export type Element = readonly [number, number];

/** An element that is detected, and its share of the signal. */
export interface Line {
  readonly element: Element;
  readonly weight: number;
  /** The element of I_x. */
  readonly start: number;
}

export const levelsOf = ({ spin }: MasSystem): number => 2 * spin + 1;

export function elementsOf(system: MasSystem): Element[] {
  const levels = levelsOf(system);
  return Array.from({ length: levels * levels }, (_, k) => [Math.floor(k / levels), k % levels]);
}

/** Without pulses and shifts, each line is the conjugate of its mirror image, and the signal is real. */
export const isMirrored = ({ sequence, sites }: MasSystem): boolean =>
  sequence.length === 0 && sites.every(({ iso, shiftSize }) => iso === 0 && shiftSize === 0);

/** The terms of Tr(I₊ρ)/Tr(I_x²). Of two mirror images, one stands for both. */
export function linesOf(system: MasSystem): Line[] {
  const { spin } = system;
  const levels = levelsOf(system);
  const norm = (spin * (spin + 1) * levels) / 3;
  const lines: Line[] = [];
  for (let a = 1; a < levels; a++) {
    const raising = Math.sqrt(a * (levels - a));
    const copies = isMirrored(system) ? 1 + Math.sign(levels - 2 * a) : 1;
    if (copies > 0)
      lines.push({ element: [a, a - 1], weight: (copies * raising) / norm, start: raising / 2 });
  }
  return lines;
}

/** The interleaved density vector of I_z. */
export function equilibrium(system: MasSystem): number[] {
  return elementsOf(system).flatMap(([a, b]) =>
    system.populations.flatMap((p) => [a === b ? p * (system.spin - a) : 0, 0]),
  );
}

/** The map ρ → −i·amplitude·[I_x cos φ + I_y sin φ, ρ] of one site. */
function nutation(system: MasSystem, amplitude: number, phase: number): Matrix {
  const [x, y] = spinMatrices(system.spin);
  const field = x.scaled(cos(phase)).add(y, sin(phase)).scaled(complex(0, -amplitude));
  const elements = elementsOf(system);
  return Matrix.from(elements.length, elements.length, (row, column) => {
    const [[a, b], [c, d]] = [elements[row], elements[column]];
    if (b === d) return field.get(a, c);
    const { re, im } = field.get(d, b);
    return a === c ? complex(-re, -im) : 0;
  });
}

/** The map of one site's density matrix under an ideal pulse. */
export const rotation = (system: MasSystem, flip: number, phase: number): Matrix =>
  expm(nutation(system, flip, phase));

/** Applies a `rotation` to every site of the interleaved density vector `state`. */
export function rotate({ rows, re, im }: Matrix, state: Float64Array): void {
  const before = state.slice();
  const width = state.length / rows;
  state.fill(0);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < rows; column++, at++) {
      const [x, y] = [re[at], im?.[at] ?? 0];
      for (let k = 0; k < width; k += 2) {
        const from = column * width + k;
        state[row * width + k] += x * before[from] - y * before[from + 1];
        state[row * width + k + 1] += x * before[from + 1] + y * before[from];
      }
    }
  }
}

/** The constant part of the generator of the density vector: jumps and a radio-frequency field. */
export function pulseGenerator(system: MasSystem, amplitude: number, phase: number): Matrix {
  const field = nutation(system, amplitude, phase);
  const count = system.sites.length;
  const generator = Matrix.from(field.rows * count, field.rows * count, (row, column) =>
    row % count === column % count
      ? field.get(Math.floor(row / count), Math.floor(column / count))
      : 0,
  );
  for (let at = 0; at < generator.rows; at += count) generator.add(system.exchange, 1, at, at);
  return generator;
}

/** The frequencies in one crystallite, as factors of 1, cos φ, sin φ, cos 2φ and sin 2φ, where φ = ω_r·t. */
export class Frequencies {
  /** Five for the quadrupole tensor of each site, and five for its shift. */
  private readonly harmonics: Float64Array;
  private readonly tilt: readonly [number, number];

  constructor(private readonly system: MasSystem) {
    this.harmonics = new Float64Array(10 * system.sites.length);
    this.tilt = [cos(system.rotorAngle), sin(system.rotorAngle)];
  }

  orient(alpha: number, beta: number, gamma: number): void {
    const [ca, sa, cb, sb, cg, sg] = [
      cos(alpha),
      sin(alpha),
      cos(beta),
      sin(beta),
      cos(gamma),
      sin(gamma),
    ];
    // The rotor's axes in the crystal.
    const x = [cg * cb * ca - sg * sa, cg * cb * sa + sg * ca, -cg * sb];
    const y = [-sg * cb * ca - cg * sa, cg * ca - sg * cb * sa, sg * sb];
    const z = [sb * ca, sb * sa, cb];
    const { harmonics } = this;
    const [c, s] = this.tilt;
    const expand = ({ re: tensor }: Matrix, iso: number, at: number): void => {
      harmonics[at] = iso + (c * c - (s * s) / 2) * between(z, tensor, z);
      harmonics[at + 1] = 2 * s * c * between(x, tensor, z);
      harmonics[at + 2] = 2 * s * c * between(y, tensor, z);
      harmonics[at + 3] = (s * s * (between(x, tensor, x) - between(y, tensor, y))) / 2;
      harmonics[at + 4] = s * s * between(x, tensor, y);
    };
    this.system.sites.forEach(({ quadrupole, shift, iso }, n) => {
      expand(quadrupole, 0, 10 * n);
      expand(shift, iso, 10 * n + 5);
    });
  }

  /** Writes the five factors of ω for each of the elements and each site, where ρ_ab′ = iω·ρ_ab. */
  write(elements: readonly Element[], out: Float64Array): void {
    const { harmonics } = this;
    let at = 0;
    for (const [a, b] of elements) {
      const order = a - b;
      const squares = 3 * order * (2 * this.system.spin - a - b);
      for (let site = 0; site < harmonics.length; site += 10)
        for (let k = site; k < site + 5; k++)
          out[at++] = squares * harmonics[k] + order * harmonics[k + 5];
    }
  }
}

function between(u: readonly number[], tensor: Float64Array, v: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < 3; i++)
    sum += u[i] * (tensor[3 * i] * v[0] + tensor[3 * i + 1] * v[1] + tensor[3 * i + 2] * v[2]);
  return sum;
}
