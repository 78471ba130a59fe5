// The exponentials of the baths as real modes. With bₖ the lowering operator of the index nₖ, the
// hierarchy's generator is
//
//   𝓛 + Σ [−decay·b†b + transfer·b†·b_partner + up·b·Φ + b†·(real·Φ + imaginary·Ψ)],
//
// where Φ = −i[Q, ·] and Ψ = {Q, ·}. A pair of conjugate rates becomes a cosine and a sine mode, so all
// coefficients are real and every auxiliary stays Hermitian. That halves the work, and no result
// changes, since a cut at a total depth is the same in any basis of the modes.
import { cAbs, cAdd, cConj, complex, cScale, cSub } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import { sameRate } from '../baths/decomposition';
import type { Exponential } from '../baths/decomposition';

/** All coefficients are in inverse time. */
export interface Mode {
  readonly bath: number;
  readonly decay: number;
  readonly up: number;
  readonly real: number;
  readonly imaginary: number;
  /** A mode without a partner is its own, with no transfer. */
  readonly partner: number;
  readonly transfer: number;
}

/** Real rates this close, as a share of their size, have large amplitudes that cancel. */
const CLOSE_RATES = 0.1;

/** C(t) = (1, 0)·exp(t·[[−decay₀, transfer₀], [transfer₁, −decay₁]])·weights, or one real exponential. */
type Cluster = readonly { decay: number; transfer: number; weight: Complex }[];

/** `baths` holds the terms of each bath, in the energy unit. */
export function modesOf(baths: readonly (readonly Exponential[])[], hbar: number): Mode[] {
  const modes: Mode[] = [];
  baths.forEach((terms, bath) => {
    for (const cluster of [...realClusters(terms), ...rotatingClusters(terms)]) {
      // This scaling of the auxiliaries makes the links up and down equally strong.
      const scale = Math.sqrt(Math.max(...cluster.map(({ weight }) => cAbs(weight))));
      if (scale === 0) continue;
      const first = modes.length;
      cluster.forEach(({ decay, transfer, weight }, k) =>
        modes.push({
          bath,
          decay: decay / hbar,
          up: k === 0 ? scale / hbar : 0,
          real: weight.re / scale / hbar,
          imaginary: weight.im / scale / hbar,
          partner: first + cluster.length - 1 - k,
          transfer: transfer / hbar,
        }),
      );
    }
  });
  return modes;
}

/** Two close rates become one of them and their divided difference, whose weights are small. */
function realClusters(terms: readonly Exponential[]): Cluster[] {
  const sorted = terms.filter(({ rate }) => rate.im === 0).sort((a, b) => a.rate.re - b.rate.re);
  const clusters: Cluster[] = [];
  for (let k = 0; k < sorted.length; k++) {
    const [{ amplitude, rate }, next] = [sorted[k], sorted.at(k + 1)];
    const gap = next ? next.rate.re / rate.re - 1 : Infinity;
    const sum = cAdd(amplitude, next?.amplitude ?? complex(0));
    if (next && gap < CLOSE_RATES && cAbs(sum) < cAbs(amplitude) / 2) {
      clusters.push([
        { decay: rate.re, transfer: rate.re, weight: sum },
        { decay: next.rate.re, transfer: 0, weight: cScale(next.amplitude, -gap) },
      ]);
      k++;
    } else clusters.push([{ decay: rate.re, transfer: 0, weight: amplitude }]);
  }
  return clusters;
}

function rotatingClusters(terms: readonly Exponential[]): Cluster[] {
  return terms.flatMap(({ amplitude, rate }) => {
    if (rate.im === 0) return [];
    const mirror = terms.find((other) => sameRate(other.rate, cConj(rate)))?.amplitude;
    if (mirror && rate.im < 0) return [];
    const cosine = cAdd(amplitude, mirror ?? complex(0));
    const difference = cSub(amplitude, mirror ?? complex(0));
    const sine = complex(difference.im, -difference.re);
    // Near critical damping the sine is slow and its weight large, so it is stretched.
    const stretch = Math.max(
      1,
      Math.min(cAbs(sine) / cAbs(cosine), rate.re / Math.abs(rate.im)) || 1,
    );
    return [
      [
        { decay: rate.re, transfer: rate.im * stretch, weight: cosine },
        { decay: rate.re, transfer: -rate.im / stretch, weight: cScale(sine, 1 / stretch) },
      ],
    ];
  });
}
