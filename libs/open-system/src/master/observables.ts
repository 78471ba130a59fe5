import type { Context, Variable } from '@rholab/core';
import { complex, Functional, SparseMatrix, Tape } from '@rholab/numerics';
import type { Probe } from '@rholab/numerics';
import { isHermitian } from '../model/hermiticity';
import { matrixUnit } from '../model/local-operators';
import type { Observable, OpenSystem } from '../model/system';

/** The population of an oscillator's top level above which its truncation draws a warning. */
const TOP_LEVEL_LIMIT = 1e-4;

/** Takes the probes' values at one output. */
type Reader = (index: number, values: Float64Array) => void;

/** Reads a problem's observables off packed density matrices, and watches the trace and the truncations. */
export class ObservableRecorder {
  readonly probes: Probe[] = [];
  readonly data: Record<string, Variable>;
  /** The most that a reported value moves for a change of ρ with unit Frobenius norm, roughly. */
  sensitivity = 0;
  traceDrift = 0;
  private readonly readers: Reader[] = [];
  private readonly topLevels = new Map<string, number>();

  /** `dims` are those of `times`: none for a single state. */
  constructor(
    system: OpenSystem,
    private readonly times: ArrayLike<number>,
    private readonly dims: readonly string[] = ['t'],
  ) {
    const { space, operators } = system;
    this.data = Object.fromEntries(
      operators.observables.map((each) => [each.name, this.variable(each)]),
    );
    const trace = this.probe(SparseMatrix.identity(space.dimension));
    this.readers.push(
      (_, values) => (this.traceDrift = Math.max(this.traceDrift, Math.abs(values[trace] - 1))),
    );
    for (const part of operators.oscillators) {
      const { name, levels } = part;
      const top = this.probe(space.embed(part, matrixUnit(levels, levels, levels - 1, levels - 1)));
      this.readers.push((_, values) =>
        this.topLevels.set(name, Math.max(this.topLevels.get(name) ?? 0, values[top])),
      );
    }
  }

  record(index: number, values: Float64Array): void {
    for (const read of this.readers) read(index, values);
  }

  warn(context: Context): void {
    for (const [name, population] of this.topLevels) {
      if (population <= TOP_LEVEL_LIMIT) continue;
      context.warn({
        code: 'truncation',
        message: `The top level of ${name} reaches a population of ${population.toPrecision(2)}. If ${name} stands for an oscillator, give it more levels; the error estimate does not cover this.`,
      });
    }
  }

  /** Adds the probe Re Tr(O·ρ), and returns its place among the values. */
  private probe(operator: SparseMatrix): number {
    return this.probes.push(Functional.trace(operator)) - 1;
  }

  private variable({ dims, operators }: Observable): Variable {
    const { times } = this;
    const real = operators.every(({ terms }) => terms.every(({ matrix }) => isHermitian(matrix)));
    const re = new Float64Array(operators.length * times.length);
    const im = real ? undefined : new Float64Array(re.length);
    operators.forEach(({ terms }, k) => {
      const tape = new Tape(terms.map(({ shape }) => shape));
      const weights = new Float64Array(terms.length);
      const parts = terms.map(({ matrix }) => ({
        re: this.probe(matrix),
        im: im && this.probe(matrix.scaled(complex(0, -1))),
        sensitivity: sensitivityOf(matrix),
      }));
      this.readers.push((index, values) => {
        const at = k * times.length + index;
        let sensitivity = 0;
        tape.evaluate(times[index], weights);
        parts.forEach((part, j) => {
          re[at] += weights[j] * values[part.re];
          if (im && part.im !== undefined) im[at] += weights[j] * values[part.im];
          sensitivity += Math.abs(weights[j]) * part.sensitivity;
        });
        if (sensitivity > this.sensitivity && sensitivity < Infinity)
          this.sensitivity = sensitivity;
      });
    });
    return { dims: [...dims, ...this.dims], re, im };
  }
}

/** The Frobenius norm bounds |Tr(O·δρ)|, but errors are of low rank, so a large space does not reach it. */
export function sensitivityOf(operator: SparseMatrix): number {
  const norm = Math.max(operator.normInfinity(), operator.adjoint().normInfinity());
  let squares = 0;
  operator.forEach(
    (_i, _j, re, im) => (squares += (re / norm) * (re / norm) + (im / norm) * (im / norm)),
  );
  return norm * Math.min(Math.sqrt(squares), 3);
}
