import { cExp, complex, cScale, maxAbs } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { Motion, Packet } from '../model/motion';
import { heightOf } from '../model/potential';

/** The packet is followed to this many times 1/√α in position, and √α in wave number. */
const REACH = 5;

export function packetAt({ center, alpha, momentum }: Packet, x: number): Complex {
  const y = x - center;
  const wave = cExp(complex((-alpha * y * y) / 2, momentum * y));
  return cScale(wave, Math.sqrt(Math.sqrt(alpha / Math.PI)));
}

/** The fewest points over the range that hold the packet's wave numbers, and those it gains by falling. */
export function leastPoints(motion: Motion<Packet>, duration: number): number {
  const { mass, range, ends } = motion;
  const height = heightOf(motion.potential);
  const width = range[1] - range[0];
  const drops = Float64Array.from({ length: 63 }, (_, k) => {
    const x = range[0] + (width * (k + 1)) / 64;
    const drop = Math.max(0, height(ends.center) - height(x)) || 0;
    return Math.min(Math.sqrt(2 * mass * drop), (duration * drop) / Math.abs(x - ends.center)) || 0;
  });
  const wavenumber =
    Math.abs(ends.momentum) + Math.max(REACH * Math.sqrt(ends.alpha), maxAbs(drops));
  return Math.max(32, Math.ceil((wavenumber * width) / Math.PI));
}
