// What the three methods derive from a problem before any trajectory: the equation, the step and the noise.
import { InputError } from '@rholab/core';
import { cAbs, complex, fingerprint, signal, SparseMatrix, Tape } from '@rholab/numerics';
import type { Real } from '@rholab/numerics';
import { lineShape } from '../baths/line-shape';
import type { DensityPart } from '../baths/density';
import type { OpenSystem } from '../model/system';
import { operatorNorm } from '../outputs/meter';
import type { Fit } from './fit';
import type { HopsOptions } from './options';
import type { Equation } from './sampling/equation';
import type { HopsSetup, Steps } from './sampling/sampler';
import { sampleCount, spectrumOf, tailOf } from './spectrum';
import { memoryOf, modesOf } from './splitting';
import { STEP_ANGLE, stepsOf, stepsWithin } from './steps';

/** The scheme is stable up to about 2.8, for rate times step. */
const STABLE_ANGLE = 2.5;
/** How often the default step is halved so that the noise reaches far enough. */
const MOST_HALVINGS = 3;

/** Baths with one density and temperature share their terms and their spectrum. */
interface Environment {
  readonly parts: readonly DensityPart[];
  readonly kT: number;
  /** The largest squared norm of their couplings. */
  readonly strength: number;
  readonly fit: Fit;
}

const fits = new WeakMap<OpenSystem, Map<string, Fit>>();
const plans = new WeakMap<HopsOptions, HopsPlan>();

export class HopsPlan {
  readonly equation: Equation;
  readonly environments: readonly Environment[];
  /** The longest step, in the time unit. */
  readonly step: number;
  readonly stepCount: number;
  readonly isRandom: boolean;
  readonly branches: number;
  private readonly environmentOf: readonly number[];
  private readonly shapes: readonly Real[];
  private readonly stops: Float64Array;
  /** The duration, divided by ħ. */
  private readonly span: number;
  private readonly givenNoise: Real[][] | undefined;

  /** `level` is the depth, or the largest occupation. */
  static of(system: OpenSystem, options: HopsOptions, level: number): HopsPlan {
    const known = plans.get(options);
    const plan = known?.system === system ? known : new HopsPlan(system, options, level);
    plans.set(options, plan);
    return plan;
  }

  private constructor(
    readonly system: OpenSystem,
    readonly options: HopsOptions,
    level: number,
  ) {
    const { operators, space, units, duration, times, wignerGrids } = system;
    const { terms } = operators.hamiltonian;
    const driven = terms.filter(({ shape }) => shape !== 1);
    const constant = centred(
      terms.find(({ shape }) => shape === 1)?.matrix ?? SparseMatrix.zero(space.dimension),
    );
    this.shapes = [1, ...driven.map(({ shape }) => shape)];
    this.span = duration / units.hbar;
    this.stops = Float64Array.from(new Set([...times, ...wignerGrids.times])).sort();
    this.isRandom = operators.baths.length > 0 && !options.noise;
    this.branches =
      operators.baths.length > 0 && (options.noise || options.splitting === 'forward-backward')
        ? 2
        : 1;
    this.givenNoise = this.readNoise();

    const hamiltonian = [constant, ...driven.map(({ matrix }) => matrix)];
    const keys = operators.baths.map(({ density, kT }) =>
      fingerprint([kT, density.parts.map(describePart)]),
    );
    const distinct = [...new Set(keys)];
    this.environmentOf = keys.map((key) => distinct.indexOf(key));
    const bandwidth = 2 * this.meanNorm(hamiltonian);
    this.environments = distinct.map((key) => this.decompose(key, keys, bandwidth));
    this.equation = {
      hamiltonian,
      baths: operators.baths.map(({ coupling }, k) => ({
        coupling,
        terms: this.environments[this.environmentOf[k]].fit.terms,
      })),
    };

    const rates = this.environments.flatMap(({ fit }) => fit.terms.map(({ rate }) => cAbs(rate)));
    const fastest = rates.reduce((a, b) => Math.max(a, b), 0);
    const wanted = Math.min(
      options.step ?? units.hbar * this.naturalStep(Math.max(operatorNorm(constant), fastest)),
      (units.hbar * STABLE_ANGLE) / ((level + 1) * fastest),
      duration || 1,
    );
    let [count, longest] = [0, 0];
    this.stops.forEach((time, k) => {
      const length = time - (this.stops[k - 1] ?? 0);
      count += stepsWithin(length, wanted);
      longest = Math.max(longest, length / stepsWithin(length, wanted) || 0);
    });
    [this.step, this.stepCount] = [longest || wanted, count];
  }

  /** The exponentials of all baths. */
  get modes(): number {
    return this.equation.baths.reduce((sum, { terms }) => sum + terms.length, 0);
  }

  /** In the energy unit. */
  get noiseCutoff(): number {
    return this.options.noiseCutoff ?? (Math.PI * this.system.units.hbar) / (2 * this.step);
  }

  /** Rough counts for a bath's noise: the samples of its transform, and the most discrete modes. */
  get noiseSize(): { samples: number; modes: number } {
    const { span, noiseCutoff: cutoff, environments } = this;
    if (!this.isRandom) return { samples: 0, modes: 0 };
    return {
      samples: 6 * sampleCount({ span, cutoff, spacing: this.step / this.system.units.hbar / 2 }),
      modes: Math.max(...environments.map(({ parts }) => modesOf(parts).length)),
    };
  }

  steps(split: number): Steps {
    const { stops, step, shapes, givenNoise: noise } = this;
    const { hbar } = this.system.units;
    const strengths = this.equation.hamiltonian.map((matrix) => operatorNorm(matrix) / hbar);
    const adaptive = this.options.step === undefined;
    const steps = stepsOf({ stops, step, hbar, shapes, strengths, adaptive, noise }, split);
    const fault = steps.noise?.findIndex((values) => !values.every(Number.isFinite)) ?? -1;
    if (fault < 0) return steps;
    throw new InputError('This noise is not finite at every time.', {
      path: ['options', 'noise', BRANCHES[fault]],
      hint: 'Look for a division by zero.',
    });
  }

  /** The noise, and each environment's error in the double integral of its covariance. */
  noise(): { noise: HopsSetup['noise']; errors: number[] } {
    const { environments, options, span, noiseCutoff: cutoff } = this;
    if (!this.isRandom) return { noise: null, errors: environments.map(() => 0) };
    const spacing = this.step / this.system.units.hbar / 2;
    const found = environments.map(({ parts, kT, strength }) =>
      spectrumOf(parts, kT, { span, spacing, cutoff, tolerance: options.fitTolerance / strength }),
    );
    const spectra = found.map(({ spectrum }) => spectrum);
    return {
      noise: { splitting: options.splitting, spectra, of: this.environmentOf, stream: 0 },
      errors: found.map(({ error }) => error),
    };
  }

  /** ‖Σ value·f²‖ over the baths, for a value of each environment. */
  weigh(values: readonly number[]): number {
    const terms = this.equation.baths.map(
      ({ coupling }, k) =>
        [complex(values[this.environmentOf[k]]), coupling.times(coupling)] as const,
    );
    return terms.length > 0 ? SparseMatrix.sum(terms).normInfinity() : 0;
  }

  private decompose(key: string, keys: readonly string[], bandwidth: number): Environment {
    const { system, span } = this;
    const { splitting, fitTolerance } = this.options;
    const baths = system.operators.baths.filter((_, k) => keys[k] === key);
    const [{ density, kT }] = baths;
    const norm = baths.reduce((most, { coupling }) => Math.max(most, operatorNorm(coupling)), 0);
    const known = fits.get(system) ?? new Map<string, Fit>();
    const name = [key, splitting, fitTolerance].join();
    const tolerance = fitTolerance / (norm * norm);
    const fit =
      known.get(name) ?? memoryOf(density.parts, kT, { splitting, span, bandwidth, tolerance });
    fits.set(system, known.set(name, fit));
    return { parts: density.parts, kT, strength: norm * norm, fit };
  }

  /** ‖H(t)‖, averaged over the run. */
  private meanNorm(hamiltonian: readonly SparseMatrix[]): number {
    const [tape, norms, points] = [new Tape(this.shapes), hamiltonian.map(operatorNorm), 61];
    let sum = 0;
    for (let k = 0; k < points; k++)
      tape
        .evaluate((this.system.duration * (k + 0.5)) / points)
        .forEach((value, j) => (sum += Math.abs(value) * norms[j] || 0));
    return sum / points;
  }

  /** With ħ = 1. The size of the noise is that of its mean over a step. */
  private naturalStep(rate: number): number {
    const { environments, span, options } = this;
    let step = Math.min(STEP_ANGLE / rate, span / 4);
    if (environments.length === 0 || span === 0) return step || Infinity;
    const variances = environments.map(
      ({ parts, kT }) => (2 * Math.abs(lineShape(parts, kT, step)(step).re)) / (step * step),
    );
    step = Math.min(step, STEP_ANGLE / Math.sqrt(this.weigh(variances)));
    const isCut = ({ parts, kT, strength }: Environment): boolean =>
      strength * tailOf(parts, kT, Math.PI / (2 * step)) > options.fitTolerance;
    const setsCutoff = this.isRandom && !options.noiseCutoff;
    for (let k = 0; k < MOST_HALVINGS && setsCutoff && environments.some(isCut); k++) step /= 2;
    return step;
  }

  private readNoise(): Real[][] | undefined {
    const { noise } = this.options;
    if (!noise) return undefined;
    const { scope } = this.system.reader();
    return BRANCHES.map((branch) =>
      this.system.operators.baths.flatMap((_, j) => {
        const { re, im } = scope.scalar(
          noise[branch],
          ['options', 'noise', branch],
          new Map([['j', j]]),
        );
        return [re, im];
      }),
    );
  }
}

const BRANCHES = ['forward', 'backward'] as const;

/** What a part is, without its place in the problem. */
const describePart = (part: DensityPart): unknown =>
  part.kind === 'formula' ? signal.keyOf(part.value) : { ...part, path: null };

/** H less the middle of its diagonal. That phase cancels in ρ, and would only shorten the step. */
function centred(matrix: SparseMatrix): SparseMatrix {
  let [low, high] = [Infinity, -Infinity];
  for (let k = 0; k < matrix.rows; k++) {
    const { re } = matrix.get(k, k);
    [low, high] = [Math.min(low, re), Math.max(high, re)];
  }
  return matrix.plus(SparseMatrix.identity(matrix.rows), -(low + high) / 2);
}
