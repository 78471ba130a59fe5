import { InputError } from '@rholab/core';
import type { Accelerator, Context } from '@rholab/core';
import { Functional, SparseMatrix } from '@rholab/numerics';
import type { Matrix, Probe } from '@rholab/numerics';
import { matrixUnit } from '../model/local-operators';
import { countingRefusal } from '../model/needs';
import type { OpenSystem } from '../model/system';
import { Tensor } from '../model/tensor';
import { LAB_FRAME } from './frame';
import type { Frame } from './frame';
import { joinOutputs } from './outputs';
import type { Outputs } from './outputs';
import { reducedStates, wignerFunctions } from './snapshots';
import type { Snapshots } from './snapshots';
import { Values } from './values';

/** The population of an oscillator's top level above which its truncation draws a warning. */
const TOP_LEVEL_LIMIT = 1e-4;

/**
 * All that a problem wants to know of ρ, over time or in the steady state, whatever the method. At each
 * of `stops`, the method gives the values of `probes` on the packed ρ, and ρ itself where it is needed.
 * It also watches the trace and the truncations.
 */
export class Readout {
  /** In rising order. The steady state has the one stop 0. */
  readonly stops: Float64Array;
  readonly probes: Probe[] = [];
  traceDrift = 0;
  private readonly values: Values | null;
  private readonly snapshots: Snapshots[];
  /** For each stop, the indices of the output times that it is. */
  private readonly outputs: number[][];
  private readonly viewers: Map<number, ((rho: Matrix) => void)[]> = new Map();
  private readonly topLevels: { name: string; probe: number; population: number }[];

  constructor(
    private readonly system: OpenSystem,
    private readonly when: 'times' | 'steady',
    private readonly frame: Frame = LAB_FRAME,
    gpu?: Accelerator,
  ) {
    const { space, operators, wignerGrids, parameters } = system;
    const { states, wigner } = operators.requests;
    const steady = when === 'steady';
    const refusal = countingRefusal(parameters);
    if (refusal) throw new InputError(refusal, { path: ['parameters', 'countJumps'], inKey: true });
    const probe = (operator: SparseMatrix): number =>
      this.probes.push(Functional.trace(operator)) - 1;
    probe(SparseMatrix.identity((frame.own ?? space).dimension));
    this.topLevels = operators.oscillators.map((part) => {
      const { name, levels } = part;
      const top = space.embed(part, matrixUnit(levels, levels, levels - 1, levels - 1));
      return { name, probe: probe(frame.enter(Tensor.constant(top)).at(0)), population: 0 };
    });
    const times = steady ? [0] : system.times;
    const wanted = steady ? parameters.steadyState : times.length > 0;
    const values = (this.values = wanted ? new Values(system, steady, frame, this.probes) : null);
    this.snapshots = states
      .filter(({ at }) => (at === 'steady') === steady)
      .map((state) => reducedStates(system, state));
    if (wigner && (wignerGrids.times.length === 0) === steady)
      this.snapshots.push(wignerFunctions(system, wigner, gpu));
    const merged = Float64Array.from([...times, ...(steady ? [] : wignerGrids.times)]).sort();
    this.stops = merged.filter((time, k) => time !== merged[k - 1]);
    this.outputs = Array.from(this.stops, () => []);
    this.eachStopOf(times, (stop, index) => this.outputs[stop].push(index));
    const viewers = values?.needsMatrix ? [{ times, inspect: values.inspect.bind(values) }] : [];
    for (const viewer of [...viewers, ...this.snapshots]) {
      this.eachStopOf(viewer.times, (stop, index) => {
        const others = this.viewers.get(stop) ?? [];
        this.viewers.set(stop, [...others, (rho) => viewer.inspect(index, rho)]);
      });
    }
  }

  needsMatrix(stop: number): boolean {
    return this.viewers.has(stop);
  }

  record(stop: number, values: Float64Array): void {
    this.traceDrift = Math.max(this.traceDrift, Math.abs(values[0] - 1));
    for (const top of this.topLevels) top.population = Math.max(top.population, values[top.probe]);
    for (const index of this.outputs[stop]) this.values?.record(index, values);
  }

  inspect(stop: number, rho: Matrix): void {
    if (!this.needsMatrix(stop)) return;
    const own = this.frame.leave(rho, this.stops[stop]);
    for (const view of this.viewers.get(stop) ?? []) view(own);
  }

  /** `stateError` is the largest error of ρ, in the Frobenius norm. */
  finish(stateError: number, context: Context): Outputs {
    const { system, when, values, stops } = this;
    for (const { name, population } of this.topLevels)
      warnOfTruncation(context, name, population, when === 'steady' ? ' in the steady state' : '');
    const error = stateError + 4 * Number.EPSILON + this.frame.rounding(stops[stops.length - 1]);
    const shares = [
      ...(values ? [values.finish(error)] : []),
      ...this.snapshots.map((each) => each.finish(error, context)),
    ];
    const t = { values: system.times, unit: system.units.time };
    return joinOutputs([...shares, when === 'times' && values ? { coords: { t } } : {}]);
  }

  private eachStopOf(times: ArrayLike<number>, visit: (stop: number, index: number) => void): void {
    for (let index = 0, stop = 0; index < times.length; index++) {
      while (this.stops[stop] < times[index]) stop++;
      visit(stop, index);
    }
  }
}

export function warnOfTruncation(
  context: Context,
  name: string,
  population: number,
  when = '',
): void {
  if (population <= TOP_LEVEL_LIMIT) return;
  context.warn({
    code: 'truncation',
    message: `The top level of ${name} reaches a population of ${population.toPrecision(2)}${when}. If ${name} stands for an oscillator, give it more levels; the error estimate does not cover this.`,
  });
}

/** The bytes that a problem's outputs take, with their copies on the way to the archive. */
export function outputBytes(system: OpenSystem): number {
  const { space, parameters, times, taus, frequencies, wignerGrids } = system;
  const count = (map: object | undefined): number => Object.keys(map ?? {}).length;
  const { observables, measures, derived, spectra } = parameters;
  let numbers = times.length * (8 + count(observables) + 16 * count(measures) + count(derived));
  for (const { parts = [], at } of Object.values(parameters.states ?? {})) {
    const kept = space.parts.filter(({ name }) => parts.length === 0 || parts.includes(name));
    numbers += kept.reduce(
      (product, { levels }) => product * levels * levels,
      at === 'times' ? times.length : 1,
    );
  }
  for (const { from } of Object.values(parameters.correlations ?? {}))
    numbers += taus.length * (from === 'times' ? times.length : 1);
  numbers += frequencies.length * (16 + count(spectra));
  numbers += (wignerGrids.times.length || 1) * wignerGrids.x.length * wignerGrids.p.length;
  return 32 * numbers;
}
