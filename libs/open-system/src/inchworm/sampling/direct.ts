// The inchworm equation as Cai, Lu and Yang analyse it, Math. Comp. 92, 1141 (2023), Eq. 44: every
// G(a, b) is solved, with fresh sequences for each order, node and stage.
import type { Random } from '@rholab/numerics';
import { allocate } from './blocks';
import { Contour } from './contour';
import { simplex } from './expansion';
import type { Expansion, Tally } from './expansion';
import { SequenceSampler } from './sequences';

export function directInchworm(expansion: Expansion, random: Random, tally: Tally): Float64Array {
  const { order, samples, step, scheme } = expansion;
  const contour = new Contour(expansion);
  const { diagram, origin, last, width } = contour;
  const sampler = new SequenceSampler(expansion, true, random);
  const { sequence } = sampler;
  const [first, second] = [allocate(width), allocate(width)];

  const slope = (a: number, b: number, out: Float64Array): void => {
    const [from, to] = [contour.pointOf(a), contour.pointOf(b)];
    const isLast = a === 0 && b >= last - 1;
    const address = out.fill(0).byteOffset;
    for (let arcs = 1, m = 1; arcs <= order && from < to; arcs++, m += 2) {
      const weight = simplex((to - from) * step, m) / samples;
      for (let n = 0; n < samples; n++) {
        sampler.scatter(sampler.streams[arcs], 0, m, from, to);
        sequence.points[m] = to;
        sampler.weigh(arcs, weight);
        contour.addDiagram(address, sequence, a, b);
        if (isLast) tally.addTerm(diagram, sequence.re, sequence.im);
      }
      tally.needed[arcs - 1] = tally.made[arcs - 1] += samples;
    }
    contour.completeSlope(out, 0, a, b);
  };

  for (let b = 1; b <= last; b++) {
    if (b === origin + 1) contour.passOrigin();
    for (let a = b - 1; a >= 0 && b !== origin + 1; a--) {
      if (a === origin) {
        contour.startAtOrigin(b);
        continue;
      }
      slope(a, b - 1, first);
      contour.predict(a, b, contour.at(a, b - 1), first, 0);
      if (scheme === 'euler') continue;
      slope(a, b, second);
      contour.correct(a, b, first, 0, second);
    }
  }
  return contour.result();
}
