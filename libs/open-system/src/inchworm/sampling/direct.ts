// The inchworm equation as Cai, Lu and Yang analyse it, Math. Comp. 92, 1141 (2023), Eq. 44: every
// G(a, b) is solved, with fresh sequences for each order, node and stage.
import type { Random } from '@rholab/numerics';
import { addScaled } from './blocks';
import { Contour } from './contour';
import { simplex } from './expansion';
import type { Expansion, Tally } from './expansion';
import { SequenceSampler } from './sequences';

export function directInchworm(expansion: Expansion, random: Random, tally: Tally): Float64Array {
  const { order, samples, step, scheme, probes } = expansion;
  const contour = new Contour(expansion);
  const { values, diagram, between, origin, last, size, width } = contour;
  const sampler = new SequenceSampler(expansion, true, random);
  const { sequence } = sampler;
  const [first, second, term] = [0, 1, 2].map(() => new Float64Array(width));

  const slope = (a: number, b: number, out: Float64Array): void => {
    const [from, to] = [contour.pointOf(a), contour.pointOf(b)];
    const isLast = a === 0 && b >= last - 1;
    out.fill(0);
    for (let arcs = 1, m = 1; arcs <= order && from < to; arcs++, m += 2) {
      const weight = simplex((to - from) * step, m) / samples;
      for (let n = 0; n < samples; n++) {
        sampler.scatter(sampler.streams[arcs], 0, m, from, to);
        sequence.points[m] = to;
        sampler.weigh(arcs, weight);
        const span = contour.chain(sequence, b);
        const rest = contour.interpolate(a, contour.nodeOf(sequence.points[0]), b);
        contour.multiply(term, 0, diagram, 0, span, between, 0, rest);
        addScaled(Math.max(span, rest), out, 0, term, 0, sequence.re, sequence.im);
        if (isLast) tally.addTerm(term, sequence.re, sequence.im);
      }
      tally.needed[arcs - 1] = tally.made[arcs - 1] += samples;
    }
    contour.completeSlope(out, 0, a, b);
  };

  for (let b = 1; b <= last; b++) {
    if (b === origin + 1) contour.passOrigin();
    for (let a = b - 1; a >= 0 && b !== origin + 1; a--) {
      if (a === origin) {
        contour.multiply(
          values,
          contour.at(a, b),
          values,
          contour.at(a + 1, b),
          size,
          probes,
          0,
          width,
        );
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
