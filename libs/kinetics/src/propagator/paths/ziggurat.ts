// Normal numbers from one 32-bit word each, nearly always with no logarithm: Marsaglia and Tsang,
// J. Stat. Softw. 5, 8 (2000). Seven bits choose a layer, and the other 25 the place within it.
import { exp, log } from '@rholab/numerics';
import type { Random } from '@rholab/numerics';

const LAYERS = 128;
/** Where the tail begins, and the area of each layer. */
const TAIL = 3.442619855899;
const AREA = 9.91256303526217e-3;

const bell = (x: number): number => exp((-x * x) / 2);

export class Ziggurat {
  /** The half-width of each layer from the bottom up, and then 0. */
  private readonly edges = new Float64Array(LAYERS + 1);

  constructor() {
    const { edges } = this;
    edges.set([AREA / bell(TAIL), TAIL]);
    for (let k = 2; k < LAYERS; k++)
      edges[k] = Math.sqrt(-2 * log(AREA / edges[k - 1] + bell(edges[k - 1])));
  }

  fill(random: Random, values: Float64Array): Float64Array {
    const { edges } = this;
    for (let k = 0; k < values.length;) {
      const word = random.word() | 0;
      const layer = word & (LAYERS - 1);
      const x = (((word >> 7) + 0.5) / 0x1000000) * edges[layer];
      if (Math.abs(x) < edges[layer + 1]) values[k++] = x;
      else if (layer === 0) values[k++] = Math.sign(x) * tail(random);
      else if (this.isUnderBell(random, layer, x)) values[k++] = x;
    }
    return values;
  }

  private isUnderBell(random: Random, layer: number, x: number): boolean {
    const low = bell(this.edges[layer]);
    return low + random.uniform() * (bell(this.edges[layer + 1]) - low) < bell(x);
  }
}

function tail(random: Random): number {
  for (;;) {
    const beyond = random.exponential() / TAIL;
    if (2 * random.exponential() > beyond * beyond) return TAIL + beyond;
  }
}
