import type { Variable } from '@rholab/core';
import type { Matrix, Probe } from '@rholab/numerics';
import { isReal } from '../model/formulas';
import type { Formula, Input, Measure } from '../model/formulas';
import { steadyName } from '../model/names';
import type { Observable } from '../model/observables';
import type { OpenSystem } from '../model/system';
import type { Frame } from './frame';
import { evaluateFormula } from './formulas';
import type { Reading } from './formulas';
import { measurer } from './measures';
import type { Measurement } from './measures';
import { Meter } from './meter';
import type { Outputs } from './outputs';

/** The observables, measures and derived values, over the times or in the steady state. */
export class Values {
  private readonly times: ArrayLike<number>;
  private readonly formulas: readonly Formula[];
  private readonly observed: Map<
    Observable,
    { meters: Meter[]; re: Float64Array; im?: Float64Array }
  >;
  private readonly measured = new Map<
    Measure,
    { of: (rho: Matrix) => Measurement; found: Measurement[] }
  >();

  /** Appends its probes to a list. */
  constructor(
    private readonly system: OpenSystem,
    private readonly steady: boolean,
    frame: Frame,
    probes: Probe[],
  ) {
    const { observables, formulas } = system.operators;
    this.times = steady ? [0] : system.times;
    this.formulas = formulas.filter(
      ({ inputs }) => !steady || inputs.every(({ source }) => source !== 'time'),
    );
    this.observed = new Map(
      observables.map((observable) => {
        const real = isReal(observable);
        const meters = observable.operators.map(
          (each) => new Meter(frame.enter(each), real, probes),
        );
        const re = new Float64Array(meters.length * this.times.length);
        return [observable, { meters, re, im: real ? undefined : re.slice() }];
      }),
    );
    for (const { source } of this.formulas.flatMap(({ inputs }) => inputs)) {
      if (typeof source === 'object' && 'kind' in source && !this.measured.has(source))
        this.measured.set(source, { of: measurer(source, system.space), found: [] });
    }
  }

  get needsMatrix(): boolean {
    return this.measured.size > 0;
  }

  record(index: number, values: Float64Array): void {
    for (const { meters, re, im } of this.observed.values()) {
      meters.forEach((meter, k) => {
        const value = meter.read(this.times[index], values);
        re[k * this.times.length + index] = value.re;
        if (im) im[k * this.times.length + index] = value.im;
      });
    }
  }

  inspect(index: number, rho: Matrix): void {
    for (const { of, found } of this.measured.values()) found[index] = of(rho);
  }

  /** `stateError` is that of ρ, in the Frobenius norm. */
  finish(stateError: number): Outputs {
    const { system, steady, times } = this;
    const { indices } = system.operators;
    const variables: [string, Variable, number][] = [];
    const report = (
      name: string,
      dims: readonly string[],
      values: Omit<Variable, 'dims'>,
      error: number,
    ): void => {
      variables.push([
        steady ? steadyName(name) : name,
        { dims: steady ? dims : [...dims, 't'], ...values },
        error,
      ]);
    };
    for (const [{ name, dims }, { meters, re, im }] of this.observed) {
      const sensitivity = meters.reduce((most, meter) => Math.max(most, meter.sensitivity), 0);
      report(name, dims, { re, im }, stateError * sensitivity);
    }
    for (const formula of this.formulas) {
      const length = formula.dims.reduce(
        (count, dim) => count * indices[dim].values.length,
        times.length,
      );
      const { error, ...values } = evaluateFormula(formula, length, (input) =>
        this.reading(input, stateError),
      );
      report(formula.name, formula.dims, values, error);
    }
    return {
      coords: indices,
      data: Object.fromEntries(variables.map(([name, variable]) => [name, variable])),
      errors: Object.fromEntries(variables.map(([name, , error]) => [name, error])),
    };
  }

  private reading({ source }: Input, stateError: number): Reading {
    const { times } = this;
    if (source === 'time') return (index) => [times[index % times.length], 0];
    if ('kind' in source) {
      const found = this.measured.get(source)?.found ?? [];
      const readings = found.map((each) => [each.value, each.error(stateError)] as const);
      return (index) => readings[index % times.length];
    }
    const { meters = [], [source.part]: values = [] } = this.observed.get(source.observable) ?? {};
    return (index) => {
      const at = index % values.length;
      return [values[at], stateError * meters[Math.floor(at / times.length)].sensitivity];
    };
  }
}
