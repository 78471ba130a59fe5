// Rotations as unit quaternions (w, x, y, z). Results go to `out`, so that a loop allocates nothing.
import { atan2, cos, hypot, sin } from '../math';

export type Quaternion = Float64Array;

/** Rz(α)·Ry(β)·Rz(γ), in radians. */
export function fromEuler(
  alpha: number,
  beta: number,
  gamma: number,
  out: Quaternion = new Float64Array(4),
): Quaternion {
  const c = cos(beta / 2);
  const s = sin(beta / 2);
  out[0] = c * cos((alpha + gamma) / 2);
  out[1] = s * sin((gamma - alpha) / 2);
  out[2] = s * cos((gamma - alpha) / 2);
  out[3] = c * sin((alpha + gamma) / 2);
  return out;
}

/** The angles of `fromEuler`. The quaternion may have any length. */
export function toEuler([w, x, y, z]: Quaternion): number[] {
  const [sum, difference] = [atan2(z, w), atan2(x, y)];
  return [sum - difference, 2 * atan2(hypot(x, y), hypot(w, z)), sum + difference];
}

/** The rotation b, and then a. `out` may be either. */
export function compose(
  a: Quaternion,
  b: Quaternion,
  out: Quaternion = new Float64Array(4),
): Quaternion {
  const w = a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3];
  const x = a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2];
  const y = a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1];
  out[3] = a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0];
  out[0] = w;
  out[1] = x;
  out[2] = y;
  return out;
}

/** The turn about a vector, through its length. */
export function fromVector(
  x: number,
  y: number,
  z: number,
  out: Quaternion = new Float64Array(4),
): Quaternion {
  const s = (x * x + y * y + z * z) / 4;
  let sinc;
  if (s < 0.02) {
    out[0] = 1 - (s / 2) * (1 - (s / 12) * (1 - (s / 30) * (1 - (s / 56) * (1 - s / 90))));
    sinc = 1 - (s / 6) * (1 - (s / 20) * (1 - (s / 42) * (1 - (s / 72) * (1 - s / 110))));
  } else {
    out[0] = cos(Math.sqrt(s));
    sinc = sin(Math.sqrt(s)) / Math.sqrt(s);
  }
  out[1] = (sinc * x) / 2;
  out[2] = (sinc * y) / 2;
  out[3] = (sinc * z) / 2;
  return out;
}

/** The shortest vector v with b = a·fromVector(v). */
export function turnBetween(a: Quaternion, b: Quaternion): number[] {
  const [w, x, y, z] = compose(Float64Array.of(a[0], -a[1], -a[2], -a[3]), b);
  const size = Math.sqrt(x * x + y * y + z * z);
  const scale = size && ((w < 0 ? -2 : 2) * atan2(size, Math.abs(w))) / size;
  return [scale * x, scale * y, scale * z];
}

/** The 3×3 matrix, row by row. */
export function toMatrix(q: Quaternion, out: Float64Array = new Float64Array(9)): Float64Array {
  const w = q[0];
  const x = q[1];
  const y = q[2];
  const z = q[3];
  out[0] = 1 - 2 * (y * y + z * z);
  out[1] = 2 * (x * y - w * z);
  out[2] = 2 * (x * z + w * y);
  out[3] = 2 * (x * y + w * z);
  out[4] = 1 - 2 * (x * x + z * z);
  out[5] = 2 * (y * z - w * x);
  out[6] = 2 * (x * z - w * y);
  out[7] = 2 * (y * z + w * x);
  out[8] = 1 - 2 * (x * x + y * y);
  return out;
}

/** From a rotation matrix, by the row of q·qᵀ that loses the fewest digits. */
export function fromMatrix(r: ArrayLike<number>): Quaternion {
  const rows = [
    [1 + r[0] + r[4] + r[8], r[7] - r[5], r[2] - r[6], r[3] - r[1]],
    [r[7] - r[5], 1 + r[0] - r[4] - r[8], r[1] + r[3], r[2] + r[6]],
    [r[2] - r[6], r[1] + r[3], 1 - r[0] + r[4] - r[8], r[5] + r[7]],
    [r[3] - r[1], r[2] + r[6], r[5] + r[7], 1 - r[0] - r[4] + r[8]],
  ];
  const row = rows[rows.reduce((best, each, k) => (each[k] > rows[best][best] ? k : best), 0)];
  const length = Math.sqrt(row.reduce((sum, x) => sum + x * x, 0));
  return Float64Array.from(row, (x) => x / length);
}
