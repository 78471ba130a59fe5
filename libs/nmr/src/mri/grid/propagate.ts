// Takes ρ[state][point] through every scan, by the action of exp(generator · time) on it.
import {
  ArnoldiExponential,
  complex,
  cos,
  FaberSeries,
  NO_OBSERVER,
  NumericalError,
  openPolyadic,
  polyadicBounds,
  polyadicNonzeros,
  PolyadicOperator,
  sin,
  slice,
  Workspace,
} from '@rholab/numerics';
import type { Observer, Polyadic, Probe, Vector } from '@rholab/numerics';
import { Readings } from '../readings';
import type { Schedule, Step, Subspace } from '../schedule';
import type { MriSystem } from '../system';
import type { Mesh } from './mesh';
import { interpolation } from './stencils';

export interface Propagation {
  readonly opens: boolean;
  readonly integrator: 'faber' | 'arnoldi';
  readonly tolerance: number;
  /** The nodes of the RF phase; 0 for the rotating frame. */
  readonly phasePoints: number;
}

export const KRYLOV_DIMENSION = 20;

export class GridRun {
  readonly readings: Readings;
  /** The nonzeros are those of the largest stage. */
  readonly counts = { applications: 0, unopened: 0, opened: 0 };
  /** The integrator's error, as a share of the state's norm. */
  error = 0;
  private readonly workspace = Workspace.current;
  private readonly store: Vector;
  private active?: Subspace;
  private sample = 0;

  constructor(
    private readonly system: MriSystem,
    private readonly schedule: Schedule,
    private readonly mesh: Mesh,
    private readonly settings: Propagation,
  ) {
    this.readings = new Readings(system);
    this.store = this.workspace.vector(2 * schedule.widest * mesh.points);
  }

  run(progress: (fraction: number) => void): this {
    const { scans } = this.schedule;
    scans.forEach((steps, scan) => {
      this.active = undefined;
      steps.forEach((step, k) => {
        const report = (share: number): void =>
          progress((scan + (k + share) / steps.length) / scans.length);
        this.enter(step.active);
        if (step.active.size > 0 && step.stage.kind !== 'select')
          this.workspace.scoped(() => this.evolve(step, report));
        this.sample += step.stage.samples;
        report(1);
      });
      this.probe(scan);
    });
    if (this.readings.row.every(Number.isFinite)) return this;
    throw new NumericalError(
      'The state grew beyond any finite number. Use more points, and check the flow.',
    );
  }

  private row(k: number): Float64Array {
    return this.store.values.subarray(2 * k * this.mesh.points, 2 * (k + 1) * this.mesh.points);
  }

  /** Moves the state to another subspace in place, or starts it there. */
  private enter(next: Subspace): void {
    const { active, mesh, system } = this;
    const { initial, species } = this.schedule.space;
    this.active = next;
    if (active === next) return;
    if (!active) {
      return next.states.forEach((state, k) => {
        const row = this.row(k);
        mesh.map(system.species[species[state]].concentration).forEach((amount, point) => {
          row[2 * point] = amount * initial[0][state];
          row[2 * point + 1] = amount * initial[1][state];
        });
      });
    }
    // Both keep the order of the states, so rows that move down go first, and the others from the top.
    const sources = next.states.map((state) => active.place[state]);
    sources.forEach((source, k) => source > k && this.row(k).set(this.row(source)));
    for (let k = next.size - 1; k >= 0; k--)
      if (sources[k] >= 0 && sources[k] < k) this.row(k).set(this.row(sources[k]));
    sources.forEach((source, k) => source < 0 && this.row(k).fill(0));
  }

  /** Multiplies each state by exp(i·order·angle). */
  private turn({ stage, active }: Step, angle: number): void {
    active.states.forEach((state, k) => {
      const phase = angle * active.space.orders[stage.isotope][state];
      const [row, c, s] = [this.row(k), cos(phase), sin(phase)];
      for (let at = 0; phase !== 0 && at < row.length; at += 2) {
        const re = row[at];
        row[at] = c * re - s * row[at + 1];
        row[at + 1] = s * re + c * row[at + 1];
      }
    });
  }

  private evolve(step: Step, report: (share: number) => void): void {
    const { stage, active } = step;
    const { mesh, readings, sample } = this;
    const nodes = this.settings.phasePoints;
    if (nodes > 0 && stage.nutation !== 0 && stage.sweep !== 0) {
      const width = 2 * mesh.points;
      const lifted = this.workspace.vector(active.size * nodes * width);
      active.states.forEach((_, k) => lifted.values.set(this.row(k), k * nodes * width));
      this.advance(mesh.phaseGenerator(step, nodes), lifted, [stage.duration], NO_OBSERVER);
      return active.states.forEach((_, k) => {
        const row = this.row(k).fill(0);
        for (let at = 0; at < nodes * width; at++)
          row[at % width] += lifted.values[k * nodes * width + at];
      });
    }
    const times = Array.from({ length: stage.samples }, (_, k) => k * stage.duration);
    const end = Math.max(1, stage.samples) * stage.duration;
    const observer: Observer = {
      probes: stage.samples > 0 ? this.detectors(step) : [],
      record(index, values) {
        if (index < stage.samples)
          [readings.re[sample + index], readings.im[sample + index]] = values;
      },
      onStep: (time) => report(time / end),
    };
    this.turn(step, stage.phase);
    const state = slice(this.store, 0, 2 * active.size * mesh.points);
    for (const factor of mesh.factors(step)) this.advance(factor, state, [...times, end], observer);
    this.turn(step, -stage.phase - stage.sweep * end);
  }

  private advance(terms: Polyadic, state: Vector, times: number[], observer: Observer): void {
    const { opens, integrator, tolerance } = this.settings;
    const { counts } = this;
    const { decay, frequency } = polyadicBounds(terms);
    const form = opens ? openPolyadic(terms) : terms;
    const operator = new PolyadicOperator(form);
    const outline = [complex(0, frequency), complex(-decay, frequency)];
    const exponential =
      integrator === 'faber'
        ? new FaberSeries(operator.size, { tolerance, outline })
        : new ArnoldiExponential(operator.size, { tolerance }, KRYLOV_DIMENSION);
    exponential.bind(operator);
    const norm = Math.sqrt(state.values.reduce((sum, value) => sum + value * value, 0));
    const error = exponential.advance(state, 0, times, observer);
    this.error += norm && error / norm;
    const { unopened, opened } = polyadicNonzeros(terms);
    counts.applications += operator.applications;
    counts.unopened = Math.max(counts.unopened, unopened);
    counts.opened = Math.max(counts.opened, opens ? form.local[0].matrix.entries : opened);
  }

  /** The signal's real and imaginary parts. */
  private detectors({ stage, active }: Step): Probe[] {
    const { points } = this.mesh;
    const weights = active.space.detector[stage.isotope];
    const rows = [...active.states.keys()].filter((k) => weights[active.states[k]] !== 0);
    const [re, im] = this.system.coil.map((part) => this.mesh.map(part));
    const probe = (first: Float64Array, second: Float64Array, sign: number): Probe => ({
      of(values) {
        let total = 0;
        for (const k of rows) {
          let sum = 0;
          for (let point = 0, at = 2 * k * points; point < points; point++, at += 2)
            sum += first[point] * values[at] + sign * second[point] * values[at + 1];
          total += weights[active.states[k]] * sum;
        }
        return total / points;
      },
    });
    return [probe(re, im, -1), probe(im, re, 1)];
  }

  private probe(scan: number): void {
    const { probes } = this.system.parameters;
    const { detector, longitudinal } = this.schedule.space;
    const { mx, my, mz } = this.readings;
    probes.forEach((position, p) => {
      const at = scan * probes.length + p;
      const points = interpolation(this.mesh.axes, position);
      this.active?.states.forEach((state, k) => {
        const row = this.row(k);
        const [re, im] = [0, 1].map((part) =>
          points.reduce((sum, [point, w]) => sum + w * row[2 * point + part], 0),
        );
        const transverse = detector.reduce((sum, weights) => sum + weights[state], 0);
        mx[at] += transverse * re;
        my[at] += transverse * im;
        mz[at] += longitudinal[state] * re;
      });
    });
  }
}
