// Rotations and second-rank tensors in three dimensions. Angles are in radians.
import { complex } from '../complex';
import type { Complex } from '../complex';
import { Matrix } from '../dense/matrix';
import { multiply } from '../dense/multiply';
import { cos, sin } from '../math';

/** R = Rz(α)·Ry(β)·Rz(γ), which turns vectors. */
export function eulerRotation(alpha: number, beta: number, gamma: number): Matrix {
  const of = (...entries: number[]): Matrix => new Matrix(3, 3, Float64Array.from(entries));
  const aboutZ = (x: number): Matrix => of(cos(x), -sin(x), 0, sin(x), cos(x), 0, 0, 0, 1);
  const aboutY = of(cos(beta), 0, sin(beta), 0, 1, 0, -sin(beta), 0, cos(beta));
  return multiply(aboutZ(alpha), aboutY, aboutZ(gamma));
}

/** R·T·Rᵀ. */
export const rotateTensor = (tensor: Matrix, rotation: Matrix): Matrix =>
  multiply(rotation, tensor, rotation.transpose());

/** The traceless, symmetric tensor E_q, q = −2 … 2. They are orthonormal, and R·E_k·Rᵀ = Σ E_m·𝒟²_mk(R). */
export function sphericalTensor(q: number): Matrix {
  if (q === 0) return Matrix.diagonal([-1, -1, 2]).scaled(1 / Math.sqrt(6));
  const s = Math.sign(q) / 2;
  const [re, im] =
    Math.abs(q) === 1
      ? [
          [0, 0, -s, 0, 0, 0, -s, 0, 0],
          [0, 0, 0, 0, 0, -0.5, 0, -0.5, 0],
        ]
      : [
          [0.5, 0, 0, 0, -0.5, 0, 0, 0, 0],
          [0, s, 0, s, 0, 0, 0, 0, 0],
        ];
  return new Matrix(3, 3, Float64Array.from(re), Float64Array.from(im));
}

/** The t_q of T = isotropic part + Σ t_q·E_q, from q = −2. Parts at the level of rounding are 0. */
export function sphericalComponents(tensor: Matrix): Complex[] {
  const rounding = 32 * Number.EPSILON * tensor.normInfinity();
  const clean = (x: number): number => (Math.abs(x) > rounding ? x : 0);
  return [-2, -1, 0, 1, 2].map((q) => {
    const { re, im } = sphericalTensor(q).dotRun(0, tensor, 0, 9);
    return complex(clean(re), clean(im));
  });
}

/** Jx, Jy and Jz of a spin j. Level 0 has m = +j. */
export function spinMatrices(j: number): [Matrix, Matrix, Matrix] {
  const size = 2 * j + 1;
  const raising = Matrix.from(size, size, (row, column) =>
    column === row + 1 ? Math.sqrt(column * (size - column)) : 0,
  );
  const lowering = raising.transpose();
  return [
    raising.scaled(0.5).add(lowering, 0.5),
    raising.scaled(complex(0, -0.5)).add(lowering, complex(0, 0.5)),
    Matrix.diagonal(Array.from({ length: size }, (_, k) => j - k)),
  ];
}
