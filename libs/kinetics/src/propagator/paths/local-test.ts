// The local test of Makri and Miller, J. Chem. Phys. 89, 2170 (1988): at a sampled path, Filinov's integrand
// (Eq. 2.12) against the Gaussian average of exp(iS) that it stands for (Eq. 2.13). With F = iS − W, δ drawn
// with covariance c, and R the part of S(z + δ) beyond second order, their relative difference is
//
//   ⟨exp(F₁·δ)·(exp(iR) − 1)⟩ / exp(½F₁·c·F₁).
import { Moments } from '@rholab/core';
import { cAbs, cExp, cMul, complex, cSub, hypot } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';
import type { Motion } from '../model/motion';
import { heightOf } from '../model/potential';
import { Walker } from './charging';
import { FourierPath } from './fourier-path';
import { FilinovIntegrand } from './integrand';
import type { Filter } from './integrand';
import { planWalk } from './sampling';

export const LOCAL_DRAWS = 4000;

export interface LocalDifference {
  readonly difference: number;
  readonly stderr: number;
}

/** The median over `points` sampled paths. */
export function localTest(
  motion: Motion,
  duration: number,
  filter: Filter,
  points: number,
  random: Random,
): LocalDifference {
  if (duration === 0) return { difference: 0, stderr: 0 };
  const { schedules } = planWalk(motion, duration, filter, random);
  const integrand = new FilinovIntegrand(motion, duration, filter);
  const fourier = new FourierPath(motion, duration, filter.slices);
  const walker = new Walker(integrand, fourier, schedules);
  const found = Array.from({ length: points }, (_, k) => {
    walker.charge(random, schedules[k % schedules.length]);
    return differenceAt(motion, integrand, fourier, random);
  });
  return found.sort((a, b) => a.difference - b.difference)[points >> 1];
}

function differenceAt(
  motion: Motion,
  integrand: FilinovIntegrand,
  fourier: FourierPath,
  random: Random,
): LocalDifference {
  const { x, heights, slopes, curvatures, step, mu, packet } = integrand;
  const { slices, c, cEnds } = integrand.filter;
  const height = heightOf(motion.potential);
  const z = new Float64Array(fourier.dimension);
  const [origin, shift] = [x.slice(), x.slice()];
  fourier.place(z, origin);
  const moments = new Moments(2);
  for (let draw = 0; draw < LOCAL_DRAWS; draw++) {
    for (let j = 0; j < z.length; j++)
      z[j] = Math.sqrt(j < slices - 1 ? c : cEnds) * random.normal();
    fourier.place(z, shift);
    let [linear, rest, decay] = [0, 0, 0];
    for (let k = 0; k <= slices; k++) {
      const d = (shift[k] -= origin[k]);
      const isEnd = k === 0 || k === slices;
      const span = isEnd ? step / 2 : step;
      linear += (k > 0 ? mu * (x[k] - x[k - 1]) * (d - shift[k - 1]) : 0) - span * slopes[k] * d;
      rest -= span * (height(x[k] + d) - heights[k] - d * (slopes[k] + (d * curvatures[k]) / 2));
      if (!packet || !isEnd) continue;
      linear += (k === 0 ? d : -d) * packet.momentum;
      decay += packet.alpha * (x[k] - packet.center) * d;
    }
    const wave = cExp(complex(-decay - integrand.filterRe, linear - integrand.filterIm));
    const { re, im } = cMul(wave, cSub(cExp(complex(0, rest || 0)), complex(1)));
    moments.add(Float64Array.of(re, im));
  }
  return {
    difference: cAbs(complex(moments.mean[0], moments.mean[1])),
    stderr: hypot(moments.stderr(0), moments.stderr(1)),
  };
}
