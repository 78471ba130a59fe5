// Which columns of a row hold which of a problem's outputs, and the variables that they become.
import type { Context, Coord, Variable } from '@rholab/core';
import { Matrix, SparseMatrix, Tape } from '@rholab/numerics';
import { isReal } from '../model/formulas';
import type { Input, Measure } from '../model/formulas';
import { matrixUnit } from '../model/local-operators';
import { Space } from '../model/space';
import type { Part } from '../model/space';
import type { OpenSystem } from '../model/system';
import { Tensor } from '../model/tensor';
import { evaluateFormula } from '../outputs/formulas';
import type { Reading } from '../outputs/formulas';
import { measurer } from '../outputs/measures';
import type { Measurement } from '../outputs/measures';
import { operatorNorm } from '../outputs/meter';
import { countUpTo } from '../outputs/outputs';
import { warnOfTruncation } from '../outputs/readout';
import type { Gauge, RowLayout, View } from './sampling/recorder';

/** A variable that is linear in ρ. If it is complex, its imaginary parts follow its `length` real ones. */
export interface Field {
  readonly name: string;
  readonly dims: readonly string[];
  readonly column: number;
  readonly length: number;
  readonly complex: boolean;
  /** The most that it moves for a change of ρ with trace norm 1. */
  readonly gain: number;
}

export class Columns {
  width = 0;
  readonly observables: Field[];
  /** The observables, states and Wigner function. */
  readonly fields: Field[];
  readonly coords: Record<string, Coord>;
  readonly layout: RowLayout;
  /** The formulas read only the columns before this. */
  readonly formulaColumns: number;
  private readonly stops: Float64Array;
  private readonly gauges: Gauge[] = [];
  private readonly views: Record<number, View[]> = {};
  private readonly transforms: SparseMatrix[] = [];
  private readonly measures = new Map<
    Measure,
    { size: number; column: number; of: (rho: Matrix) => Measurement }
  >();
  private readonly topLevels: { name: string; column: number }[];

  constructor(private readonly system: OpenSystem) {
    const { space, times, wignerGrids, operators, units } = system;
    const merged = Float64Array.from([...times, ...wignerGrids.times]).sort();
    const stops = (this.stops = merged.filter((time, k) => time !== merged[k - 1]));
    this.coords = {
      ...(times.length > 0 && { t: { values: times, unit: units.time } }),
      ...operators.indices,
    };
    this.observables = operators.observables.map((observable) => ({
      name: observable.name,
      dims: [...observable.dims, 't'],
      ...this.addGauges(observable.operators, !isReal(observable)),
    }));
    for (const { source } of operators.formulas.flatMap(({ inputs }) => inputs))
      if (typeof source === 'object' && 'kind' in source && !this.measures.has(source))
        this.addMeasure(source);
    this.formulaColumns = this.width;
    this.fields = [...this.observables, ...this.addStates(), ...this.addWigner()];
    this.topLevels = operators.oscillators.map((part) => {
      const { name, levels } = part;
      const top = space.embed(part, matrixUnit(levels, levels, levels - 1, levels - 1));
      return { name, column: this.addGauges([Tensor.constant(top)], false).column };
    });
    const outputs = new Int32Array(stops.length + 1);
    stops.forEach((time, stop) => {
      for (outputs[stop + 1] = outputs[stop]; times[outputs[stop + 1]] === time;)
        outputs[stop + 1]++;
    });
    const { gauges, views, transforms } = this;
    this.layout = {
      dimension: space.dimension,
      stops,
      outputs,
      gauges,
      views,
      transforms,
      x: wignerGrids.x,
      p: wignerGrids.p,
    };
  }

  /** Returns the first of some further columns. */
  reserve(count: number): number {
    return (this.width += count) - count;
  }

  /** Adds Tr ρ over the output times, and returns its first column. */
  addTrace(): number {
    return this.addGauges(
      [Tensor.constant(SparseMatrix.identity(this.system.space.dimension))],
      false,
    ).column;
  }

  /** The measures and derived values of a row. `stateError` is that of ρ, in the trace norm. */
  formulas(row: Float64Array, stateError = 0): Record<string, Variable & { error: number }> {
    const { times, operators } = this.system;
    const measured = new Map<Measure, (readonly [number, number])[]>();
    for (const [measure, { size, column, of }] of this.measures) {
      const part = (index: number): Float64Array =>
        row.slice(column + index * size * size, column + (index + 1) * size * size);
      const found = Array.from(times, (_, k) =>
        of(new Matrix(size, size, part(k), part(times.length + k))),
      );
      measured.set(
        measure,
        found.map(({ value, error }) => [value, stateError && error(stateError)]),
      );
    }
    const reading = ({ source }: Input): Reading => {
      if (source === 'time') return (index) => [times[index % times.length], 0];
      if ('kind' in source)
        return (index) => measured.get(source)?.[index % times.length] ?? [NaN, 0];
      const { column, length, gain } =
        this.observables[operators.observables.indexOf(source.observable)];
      return (index) => [
        row[column + (source.part === 'im' ? length : 0) + (index % length)],
        gain * stateError,
      ];
    };
    return Object.fromEntries(
      operators.formulas.map((formula) => {
        const length = formula.dims.reduce(
          (count, dim) => count * this.coords[dim].values.length,
          times.length,
        );
        return [
          formula.name,
          { dims: [...formula.dims, 't'], ...evaluateFormula(formula, length, reading) },
        ];
      }),
    );
  }

  /** Warns of truncations, and returns each variable's error, given that of ρ in the trace norm. */
  finish(row: Float64Array, stateError: number, context: Context): Record<string, number> {
    for (const { name, column } of this.topLevels) {
      const populations = row.subarray(column, column + this.system.times.length);
      warnOfTruncation(
        context,
        name,
        populations.reduce((a, b) => Math.max(a, b), 0),
      );
    }
    return Object.fromEntries([
      ...this.fields.map(({ name, gain }) => [name, gain * stateError] as const),
      ...Object.entries(this.formulas(row, stateError)).map(
        ([name, { error }]) => [name, error] as const,
      ),
    ]);
  }

  private addGauges(operators: readonly Tensor[], complex: boolean): Omit<Field, 'name' | 'dims'> {
    const { times } = this.system;
    const length = operators.length * times.length;
    const column = this.reserve(complex ? 2 * length : length);
    let gain = 0;
    operators.forEach(({ terms }, k) => {
      const tape = new Tape(terms.map(({ shape }) => shape));
      const norms = terms.map(({ matrix }) => operatorNorm(matrix));
      const weights = new Float64Array(times.length * terms.length);
      times.forEach((time, index) => {
        const now = tape.evaluate(
          time,
          weights.subarray(index * terms.length, (index + 1) * terms.length),
        );
        gain = Math.max(
          gain,
          norms.reduce((sum, norm, j) => sum + norm * Math.abs(now[j]), 0),
        );
      });
      const matrices = terms.map(({ matrix }) => matrix);
      this.gauges.push({
        matrices,
        weights,
        column: column + k * times.length,
        imaginary: complex ? length : 0,
      });
    });
    return { column, length, complex, gain };
  }

  /** A view at each of the times, `stride` columns apart. */
  private addViews(times: ArrayLike<number>, stride: number, viewAt: (time: number) => View): void {
    for (let index = 0, stop = 0; index < times.length; index++) {
      while (this.stops[stop] < times[index]) stop++;
      const view = viewAt(times[index]);
      (this.views[stop] ??= []).push({ ...view, column: view.column + index * stride });
    }
  }

  private addMatrices(
    times: ArrayLike<number>,
    of: Pick<View, 'own' | 'others' | 'transform'>,
  ): { column: number; length: number } {
    const stride = of.own.length * of.own.length;
    const length = times.length * stride;
    const column = this.reserve(2 * length);
    this.addViews(times, stride, () => ({ ...of, column, imaginary: length }));
    return { column, length };
  }

  private partial(parts: readonly Part[]): Pick<View, 'own' | 'others'> {
    const { own, others } = this.system.space.offsets(parts);
    return { own: Int32Array.from(own), others: Int32Array.from(others) };
  }

  private addMeasure(measure: Measure): void {
    const { space, times } = this.system;
    if (measure.kind === 'fidelity' && measure.state.pure) {
      const transform = this.transforms.push(measure.state.matrix.adjoint()) - 1;
      const { column } = this.addMatrices(times, {
        own: Int32Array.of(0),
        others: Int32Array.of(0),
        transform,
      });
      this.measures.set(measure, {
        size: 1,
        column,
        of: ({ re }) => ({ value: re[0], error: (shift) => shift }),
      });
      return;
    }
    const parts = measure.kind === 'fidelity' ? space.parts : measure.parts;
    const reduced = new Space(parts);
    const { column } = this.addMatrices(times, this.partial(parts));
    const of = measurer(
      measure.kind === 'fidelity' ? measure : { ...measure, parts: reduced.parts },
      reduced,
    );
    this.measures.set(measure, { size: reduced.dimension, column, of });
  }

  private addStates(): Field[] {
    const { times, operators } = this.system;
    return operators.requests.states.map(({ name, parts, at }) => {
      const view = this.partial(parts);
      const axes = [`${name}Row`, `${name}Column`];
      for (const axis of axes) this.coords[axis] = { values: countUpTo(view.own.length) };
      const place = this.addMatrices(at === 'times' ? times : times.slice(-1), view);
      return {
        name,
        dims: at === 'times' ? ['t', ...axes] : axes,
        ...place,
        complex: true,
        gain: 1,
      };
    });
  }

  private addWigner(): Field[] {
    const { operators, wignerGrids, units } = this.system;
    const { wigner } = operators.requests;
    if (!wigner) return [];
    const { times, x, p } = wignerGrids;
    Object.assign(this.coords, {
      tWigner: { values: times, unit: units.time },
      x: { values: x },
      p: { values: p },
    });
    const length = times.length * x.length * p.length;
    const view = { ...this.partial([wigner.part]), column: this.reserve(length), imaginary: 0 };
    let gain = wigner.transform ? 0 : 1;
    this.addViews(times, x.length * p.length, (time) => {
      const matrix = wigner.transform?.at(time);
      if (!matrix) return view;
      if (matrix !== this.transforms.at(-1)) this.transforms.push(matrix);
      gain = Math.max(gain, operatorNorm(matrix));
      return { ...view, transform: this.transforms.length - 1 };
    });
    return [
      {
        name: 'wigner',
        dims: ['tWigner', 'x', 'p'],
        column: view.column,
        length,
        complex: false,
        gain: (gain * gain) / Math.PI,
      },
    ];
  }
}

/** A field of one row, as a variable. */
export function variableIn(row: Float64Array, { dims, column, length, complex }: Field): Variable {
  const re = row.slice(column, column + length);
  return complex ? { dims, re, im: row.slice(column + length, column + 2 * length) } : { dims, re };
}
