// Susceptibility tensors, in 10⁻³² m³. A point centre gives δ = 10⁴·rᵀχr/(4πr⁵) in ppm, with r in Å.
import {
  crossProduct,
  euclideanNorm,
  eulerRotation,
  hermitianEigensystem,
  Matrix,
  quaternion,
  rotateTensor,
} from '@rholab/numerics';

export type Point = ArrayLike<number>;
/** Nine numbers, row by row. */
export type Tensor = Float64Array;

export const PPM = 1e4;
export const DIPOLE = PPM / (4 * Math.PI);
export const XYZ = [0, 1, 2];
const DEGREE = Math.PI / 180;

/** R = Rz(α)·Ry(β)·Rz(γ), from degrees. */
export const rotationOf = ([alpha, beta, gamma]: readonly number[] = [0, 0, 0]): Matrix =>
  eulerRotation(alpha * DEGREE, beta * DEGREE, gamma * DEGREE);

export const fromPrincipal = (axial: number, rhombic = 0, euler?: readonly number[]): Tensor =>
  rotateTensor(
    Matrix.diagonal([rhombic / 2 - axial / 3, -rhombic / 2 - axial / 3, (2 * axial) / 3]),
    rotationOf(euler),
  ).re;

/** The traceless, symmetric part. */
export function anisotropyOf(chi: Tensor): Tensor {
  const mean = (chi[0] + chi[4] + chi[8]) / 3;
  return chi.map((value, k) =>
    k % 4 === 0 ? value - mean : (value + chi[3 * (k % 3) + Math.floor(k / 3)]) / 2,
  );
}

export const COMPONENTS = 5;

/** The traceless, symmetric tensor with five components in an orthonormal basis. */
export function fromComponents(c: ArrayLike<number>): Tensor {
  const axial = c[0] / Math.sqrt(6);
  const [rhombic, xy, xz, yz] = [1, 2, 3, 4].map((k) => c[k] * Math.SQRT1_2);
  return Float64Array.of(rhombic - axial, xy, xz, xy, -rhombic - axial, yz, xz, yz, 2 * axial);
}

export const unitVector = (length: number, at: number): Float64Array =>
  new Float64Array(length).fill(1, at, at + 1);

export const tensorBasis = (): Tensor[] =>
  Array.from({ length: COMPONENTS }, (_, k) => fromComponents(unitVector(COMPONENTS, k)));

export const componentsOf = (chi: Tensor): Float64Array =>
  Float64Array.from(tensorBasis(), (unit) => unit.reduce((sum, e, k) => sum + e * chi[k], 0));

/** rᵀχr, for a symmetric χ. */
export const quadraticForm = (chi: Tensor, x: number, y: number, z: number): number =>
  chi[0] * x * x +
  chi[4] * y * y +
  chi[8] * z * z +
  2 * (chi[1] * x * y + chi[2] * x * z + chi[5] * y * z);

/** A bound on the size of a point shift at distance r. */
export const largestShift = (chi: Tensor, r: number): number =>
  (DIPOLE * euclideanNorm(chi)) / (r * r * r);

export function distanceOf(points: Point, at: number, centre: Point): number {
  const x = points[3 * at] - centre[0];
  const y = points[3 * at + 1] - centre[1];
  const z = points[3 * at + 2] - centre[2];
  return Math.sqrt(x * x + y * y + z * z);
}

export interface Principal {
  readonly axial: number;
  readonly rhombic: number;
  /** In degrees, each from 0 up to 180. */
  readonly euler: number[];
}

const wrapped = (angle: number, period: number): number => ((angle % period) + period) % period;

/** Of a traceless tensor, with |xx| ≤ |yy| ≤ |zz|. */
export function principalOf(chi: Tensor): Principal {
  const { values, vectors } = hermitianEigensystem(new Matrix(3, 3, chi));
  const order = XYZ.toSorted((a, b) => Math.abs(values[a]) - Math.abs(values[b]));
  const [x, y] = order.map((k) => XYZ.map((i) => vectors.re[3 * i + k]));
  const z = crossProduct(x, y);
  const turn = quaternion.fromMatrix(XYZ.flatMap((i) => [x[i], y[i], z[i]]));
  const [alpha, beta, gamma] = quaternion.toEuler(turn).map((angle) => angle / DEGREE);
  // A half turn about any principal axis leaves the tensor as it is.
  const isTurned = wrapped(alpha, 360) >= 180;
  const angles = isTurned ? [alpha, 180 - beta, -gamma] : [alpha, beta, gamma];
  if (angles[1] >= 180) angles[2] = -angles[2];
  const [xx, yy, zz] = order.map((k) => values[k]);
  return { axial: 1.5 * zz, rhombic: xx - yy, euler: angles.map((angle) => wrapped(angle, 180)) };
}

/** The least change of the angles `from` that gives the axes of `to`. */
export function turnFrom(from: readonly number[], [alpha, beta, gamma]: number[]): number[] {
  const [direct, turned] = [
    [alpha, beta, gamma],
    [alpha + 180, 180 - beta, -gamma],
  ].map((angles) =>
    [360, 360, 180].map(
      (period, k) => wrapped(angles[k] - from[k] + period / 2, period) - period / 2,
    ),
  );
  const size = (change: number[]): number => euclideanNorm(Float64Array.from(change));
  return size(direct) <= size(turned) ? direct : turned;
}
