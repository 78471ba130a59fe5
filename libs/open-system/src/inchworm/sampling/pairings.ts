// Sums, over the pairings of some points on a line, of the product of their arcs. L takes every pairing,
// and L_c those that hang together through crossings. For a set S of points, as a mask of bits,
//
//   L(S) = Σⱼ arc(first, j)·L(S without both),      L(S) = Σ_A L_c(A)·Π L(gap),
//
// where A holds the first point, and the gaps are the runs of points that it leaves out. Each sum is
// compiled once, to a list of multiplications in which no subset is computed twice.

/** Up to here, a list of the linked pairings is shorter than the recursion. */
const MOST_LISTED = 8;

type Term = readonly [a: number, b: number, sign: number];
type Arc = readonly [from: number, to: number];

const pointsOf = (mask: number): number[] =>
  Array.from({ length: 31 }, (_, k) => k).filter((k) => mask & (1 << k));

/** For the kernel sumPairings. The arc from point i to a later point j is in register i·points + j. */
export interface PairingProgram {
  /** For each further register, its count of terms and then each `Term`. */
  readonly code: Int32Array;
  readonly registers: number;
  readonly result: number;
}

const compiled: (PairingProgram | undefined)[] = [];

export function pairingProgram(points: number, linked: boolean): PairingProgram {
  const compile = (): PairingProgram => {
    const compiler = new Compiler(points);
    const rule = !linked ? 'whole' : points <= MOST_LISTED ? 'listed' : 'linked';
    const result = compiler[rule]((1 << points) - 1);
    return { code: Int32Array.from(compiler.program), registers: compiler.count, result };
  };
  return (compiled[points + Number(linked)] ??= compile());
}

/** No arc joins a point to itself, so that register is free to hold 1. */
const ONE = 0;

class Compiler {
  readonly program: number[] = [];
  count: number;
  private readonly known = new Map<string, number>();

  constructor(private readonly points: number) {
    this.count = points * points;
  }

  whole(mask: number): number {
    if (mask === 0) return ONE;
    return this.sum(`whole ${mask}`, () => {
      const [first, ...others] = pointsOf(mask);
      return others.map((j) => [
        this.arc([first, j]),
        this.whole(mask ^ (1 << first) ^ (1 << j)),
        1,
      ]);
    });
  }

  linked(mask: number): number {
    return this.sum(`linked ${mask}`, () => {
      const points = pointsOf(mask);
      const terms: Term[] = [[this.whole(mask), ONE, 1]];
      // The point before `next` is in A, and a gap of an even length follows it.
      const extend = (next: number, kept: number, gaps: number): void => {
        for (let end = next, gap = 0; end <= points.length; end += 2) {
          const factor = this.times(gaps, this.whole(gap));
          if (end < points.length) extend(end + 1, kept | (1 << points[end]), factor);
          else if (kept !== mask) terms.push([this.linked(kept), factor, -1]);
          gap |= (1 << points[end]) | (1 << points[end + 1]);
        }
      };
      extend(1, 1 << points[0], ONE);
      return terms;
    });
  }

  listed(mask: number): number {
    return this.sum('listed', () =>
      pairingsOf(pointsOf(mask))
        .filter(isLinked)
        .map((arcs) => {
          const [last, ...others] = arcs.map((arc) => this.arc(arc));
          return [last, others.reduce((a, b) => this.times(a, b), ONE), 1];
        }),
    );
  }

  private arc([from, to]: Arc): number {
    return from * this.points + to;
  }

  private times(a: number, b: number): number {
    return a === ONE || b === ONE ? a + b : this.sum(`${a} ${b}`, () => [[a, b, 1]]);
  }

  private sum(key: string, termsOf: () => Term[]): number {
    let register = this.known.get(key);
    if (register !== undefined) return register;
    const terms = termsOf();
    const [[a, b]] = terms;
    if (terms.length === 1 && b === ONE) register = a;
    else {
      this.program.push(terms.length);
      for (const term of terms) this.program.push(...term);
      register = this.count++;
    }
    this.known.set(key, register);
    return register;
  }
}

export function pairingsOf([first, ...others]: readonly number[]): Arc[][] {
  if (others.length === 0) return [[]];
  return others.flatMap((j) =>
    pairingsOf(others.filter((k) => k !== j)).map((rest): Arc[] => [[first, j], ...rest]),
  );
}

export function isLinked(arcs: readonly Arc[]): boolean {
  const reached = new Set([arcs[0]]);
  for (const [a, b] of reached)
    for (const arc of arcs)
      if ((a < arc[0] && arc[0] < b) !== (a < arc[1] && arc[1] < b)) reached.add(arc);
  return reached.size === arcs.length;
}
