// G(z) = e₁ᵀ(T + z)⁻¹e₁ and dG/dz at many points, while T grows. Each new row adds one term to a
// series, so watching the convergence costs nothing more.
import { cAbs, cAdd, cDiv, cMul, complex, cSqrt, cSub } from '../complex';
import type { Complex } from '../complex';
import { Matrix } from '../dense/matrix';
import { at as pointAt, largest, put } from './interleaved';
import type { Tridiagonalization, TridiagonalStep } from './tridiagonalize';

/** G and dG/dz at each point, interleaved. */
export interface ResolventValues {
  readonly value: Float64Array;
  readonly slope: Float64Array;
}

/** Numbers kept for each point: 1/pivot, the pivot's slope, the last term, its logarithmic slope, two sums, and the largest term. */
const KEPT = 13;
/** A term this much larger than the sum, as a pivot near 0 makes, has cost the series too many digits. */
const CANCELLED = 300;
/** A point is finished once its last term is this small beside the sum. */
const SPENT = 1e-40;

export class ContinuedFraction {
  readonly rows: TridiagonalStep[] = [];
  private readonly state: Float64Array;

  /** `points` are interleaved. */
  constructor(private readonly points: Float64Array) {
    this.state = new Float64Array((KEPT * points.length) / 2);
  }

  /** The first pivot may vanish, so the series starts at the second row, and `values` adds the first. */
  append(row: TridiagonalStep): void {
    const { points, state: s, rows } = this;
    if (rows.push(row) === 1) return;
    const isFirst = rows.length === 2;
    const { re: alphaRe, im: alphaIm } = row.alpha;
    const { re: bRe, im: bIm } = rows[rows.length - 2].betaSquared;
    for (let k = 0, at = 0; k < points.length; k += 2, at += KEPT) {
      const tRe = s[at + 4];
      const tIm = s[at + 5];
      const sum = Math.abs(s[at + 8]) + Math.abs(s[at + 9]);
      if (Math.abs(tRe) + Math.abs(tIm) < SPENT * sum) continue;
      const uRe = s[at];
      const uIm = s[at + 1];
      const cRe = bRe * uRe - bIm * uIm;
      const cIm = bRe * uIm + bIm * uRe;
      const oldRe = uRe * s[at + 2] - uIm * s[at + 3];
      const oldIm = uRe * s[at + 3] + uIm * s[at + 2];
      const dRe = alphaRe + points[k] - cRe;
      const dIm = alphaIm + points[k + 1] - cIm;
      const inverse = 1 / (dRe * dRe + dIm * dIm);
      const vRe = dRe * inverse;
      const vIm = -dIm * inverse;
      const pRe = 1 + cRe * oldRe - cIm * oldIm;
      const pIm = cRe * oldIm + cIm * oldRe;
      const fRe = isFirst ? 1 : tRe * cRe - tIm * cIm;
      const fIm = tRe * cIm + tIm * cRe;
      const termRe = fRe * vRe - fIm * vIm;
      const termIm = fRe * vIm + fIm * vRe;
      const gRe = s[at + 6] - oldRe - (vRe * pRe - vIm * pIm);
      const gIm = s[at + 7] - oldIm - (vRe * pIm + vIm * pRe);
      s[at] = vRe;
      s[at + 1] = vIm;
      s[at + 2] = pRe;
      s[at + 3] = pIm;
      s[at + 4] = termRe;
      s[at + 5] = termIm;
      s[at + 6] = gRe;
      s[at + 7] = gIm;
      s[at + 8] += termRe;
      s[at + 9] += termIm;
      s[at + 10] += termRe * gRe - termIm * gIm;
      s[at + 11] += termRe * gIm + termIm * gRe;
      s[at + 12] = Math.max(s[at + 12], Math.abs(termRe) + Math.abs(termIm));
    }
  }

  values(): ResolventValues {
    const { points, state: s } = this;
    const { alpha, betaSquared: b } = this.rows[0];
    const [value, slope] = [new Float64Array(points.length), new Float64Array(points.length)];
    for (let k = 0, at = 8; k < points.length; k += 2, at += KEPT) {
      if (!(s[at + 4] <= CANCELLED * (Math.abs(s[at]) + Math.abs(s[at + 1])))) {
        const [own, ownSlope] = this.fromTheEnd(pointAt(points, k / 2));
        put(value, k / 2, own);
        put(slope, k / 2, ownSlope);
        continue;
      }
      const dRe = alpha.re + points[k] - (b.re * s[at] - b.im * s[at + 1]);
      const dIm = alpha.im + points[k + 1] - (b.re * s[at + 1] + b.im * s[at]);
      const pRe = b.re * s[at + 2] - b.im * s[at + 3] - 1;
      const pIm = b.re * s[at + 3] + b.im * s[at + 2];
      const inverse = 1 / (dRe * dRe + dIm * dIm);
      const re = (value[k] = dRe * inverse);
      const im = (value[k + 1] = -dIm * inverse);
      slope[k] = (re * re - im * im) * pRe - 2 * re * im * pIm;
      slope[k + 1] = (re * re - im * im) * pIm + 2 * re * im * pRe;
    }
    return { value, slope };
  }

  /** G and dG/dz by the recursion from the last row, which no pivot upsets. */
  private fromTheEnd(z: Complex): [Complex, Complex] {
    const one = complex(1);
    let [value, slope] = [complex(0), complex(0)];
    for (const { alpha, betaSquared } of this.rows.toReversed()) {
      const pivot = cSub(cAdd(alpha, z), cMul(betaSquared, value));
      value = cDiv(one, cAbs(pivot) > 1e-70 ? pivot : complex(1e-70));
      slope = cMul(cMul(value, value), cSub(cMul(betaSquared, slope), one));
    }
    return [value, slope];
  }

  matrix(): Matrix {
    const { rows } = this;
    return Matrix.from(rows.length, rows.length, (i, j) => {
      if (i === j) return rows[i].alpha;
      return Math.abs(i - j) === 1 ? cSqrt(rows[Math.min(i, j)].betaSquared) : complex(0);
    });
  }
}

/** The largest change of G or of its slope, each as a share of its peak. */
export function relativeChange(now: ResolventValues, before: ResolventValues): number {
  const share = (a: Float64Array, b: Float64Array): number => largest(a, b) / (largest(a) || 1);
  return Math.max(share(now.value, before.value), share(now.slope, before.slope));
}

export interface FractionOptions {
  readonly tolerance: number;
  /** With `fixed`, exactly this many rows are taken, unless T is complete before. */
  readonly maxSteps: number;
  readonly fixed?: boolean;
}

export interface FractionOutcome extends ResolventValues {
  readonly fraction: ContinuedFraction;
  /** The relative change over the last 20 or more rows. */
  readonly change: number;
  readonly brokeDown: boolean;
}

/** Convergence stalls for up to 15 rows at a time, so a change is taken over two of these strides. */
const STRIDE = 10;

/** Takes rows until G and its slope have settled at all points. */
export function settleFraction(
  next: Tridiagonalization,
  points: Float64Array,
  { tolerance, maxSteps, fixed }: FractionOptions,
): FractionOutcome {
  const fraction = new ContinuedFraction(points);
  let history: ResolventValues[] = [];
  for (let steps = 1, look = Math.min(STRIDE, maxSteps >> 1) || 1; ; steps++) {
    const row = next();
    fraction.append(row);
    const isLast = row.end !== undefined || steps === maxSteps;
    if (steps < look && !isLast) continue;
    const now = fraction.values();
    const changes = history.map((before) => relativeChange(now, before));
    const change = row.end === 'exhausted' ? 0 : changes.length ? Math.max(...changes) : 1;
    const isSettled = history.length > 1 && Math.max(change, row.residual ?? 0) <= tolerance;
    if (isLast || (isSettled && !fixed))
      return { ...now, fraction, change, brokeDown: row.end === 'breakdown' };
    history = [...history.slice(-1), now];
    look = steps + Math.max(STRIDE, steps >> 4);
  }
}
