// An orientation that follows a user's Itô equation dX = a·dt + Σ bⱼ·dWⱼ, by the weak schemes of
// Håkansson and Nair, Eqs. 11, 16 and 23.
import { asRealSignal, InputError, quote, Scope, suggest } from '@rholab/core';
import type { Expression, Path } from '@rholab/core';
import { derivative, NumericalError, quaternion, signal, solveSmall, Tape } from '@rholab/numerics';
import type { Random, Real } from '@rholab/numerics';
import { DEGREE } from '../model/constants';
import type { Motion } from './motion';
import type { Noise } from './walk';

const { add, multiply, subtract, VARIABLE } = signal;

export interface ItoEquation {
  readonly constants: Record<string, Expression>;
  readonly initial: Record<string, Expression>;
  readonly drift: Record<string, Expression>;
  readonly noise: readonly Record<string, Expression>[];
  readonly angles: readonly Expression[];
}

export interface ItoOptions {
  readonly motionScheme: 'euler' | 'taylor2' | 'implicit';
  readonly motionAlpha: number;
  readonly motionMu: number;
}

const PATH = ['parameters', 'motion'];
const NEWTON_STEPS = 50;

const sum = (terms: readonly Real[]): Real => terms.reduce(add, 0);

/** The equation as expression graphs, which read the variables from `state`. */
export class ItoSystem {
  readonly state: Float64Array;
  readonly initial: number[];
  readonly variables: Real[];
  readonly drift: Real[];
  readonly noise: Real[][];
  readonly angles: Real[];

  constructor({ constants, initial, drift, noise, angles }: ItoEquation) {
    const scope = new Scope();
    scope.defineConstants(constants, [...PATH, 'constants']);
    scope.checkDefinitions();
    const names = Object.keys(initial);
    const taken = names.find(
      (name) => name === 't' || name === 'pi' || Object.hasOwn(constants, name),
    );
    if (taken) {
      throw new InputError(`The name ${quote(taken)} is already taken.`, {
        path: [...PATH, 'initial', taken],
        inKey: true,
        hint: 'Choose another.',
      });
    }
    this.initial = names.map((name) => scope.real(initial[name], [...PATH, 'initial', name]));
    const state = (this.state = Float64Array.from(this.initial));
    this.variables = names.map((name, k) => signal.input(name, () => state[k]));
    const bindings = new Map(names.map((name, k) => [name, this.variables[k]]));
    const read = (source: Expression, path: Path): Real => {
      const value = scope.get(source, [...PATH, ...path], asRealSignal, bindings);
      if (Number.isFinite(new Tape([value]).evaluate(0)[0])) return value;
      throw new InputError('This is not finite at the start.', {
        path: [...PATH, ...path],
        hint: 'Start where it is defined.',
      });
    };
    const field = (map: Record<string, Expression>, path: Path): Real[] => {
      const stray = Object.keys(map).find((name) => !names.includes(name));
      if (stray === undefined)
        return names.map((name) =>
          Object.hasOwn(map, name) ? read(map[name], [...path, name]) : 0,
        );
      throw new InputError(`${quote(stray)} is not a variable.`, {
        path: [...PATH, ...path, stray],
        inKey: true,
        hint: suggest(stray, names, 'variables'),
      });
    };
    this.drift = field(drift, ['drift']);
    this.noise = noise.map((map, j) => field(map, ['noise', j]));
    this.angles = angles.map((angle, k) => multiply(DEGREE, read(angle, ['angles', k])));
  }

  /** The derivative of f along a vector field. */
  along(field: readonly Real[], f: Real): Real {
    return sum(field.map((part, k) => multiply(part, derivative(f, this.variables[k]))));
  }

  /** The drift of f(X, t), by Itô's formula. */
  driftOf(f: Real): Real {
    const slopes = this.variables.map((variable) => derivative(f, variable));
    const curvature = this.noise.flatMap((b) =>
      b.map((part, k) => multiply(part, this.along(b, slopes[k]))),
    );
    return sum([derivative(f, VARIABLE), this.along(this.drift, f), multiply(0.5, sum(curvature))]);
  }

  /** A rough rate at which the motion changes, at its start. */
  rate(): number {
    const rates = [
      ...this.drift.flatMap((a) => this.variables.map((variable) => derivative(a, variable))),
      ...this.angles.map((angle) => this.driftOf(angle)),
      ...this.angles.map((angle) =>
        sum(this.noise.map((b) => multiply(2, signal.power(this.along(b, angle), 2)))),
      ),
    ];
    return new Tape(rates)
      .evaluate(0)
      .reduce((most, rate) => (Number.isFinite(rate) ? Math.max(most, Math.abs(rate)) : most), 0);
  }
}

export class ItoMotion implements Motion {
  readonly orientation = new Float64Array(4);
  private readonly system: ItoSystem;
  /** The step, its Wiener increments, and the V of each pair of them, as the tapes read them. */
  private readonly length = new Float64Array(1);
  private readonly increments: Float64Array;
  private readonly signs: Float64Array;
  /** The step's change from its start and, with its Jacobian, that from its end. */
  private readonly explicit: Tape;
  private readonly implicit: Tape | null = null;
  private readonly angles: Tape;
  private readonly euler = new Float64Array(3);
  private readonly work: Float64Array[];
  private noise!: Noise;
  private coins!: Random;

  constructor(equation: ItoEquation, { motionScheme, motionAlpha, motionMu }: ItoOptions) {
    const system = (this.system = new ItoSystem(equation));
    const { drift, noise, variables } = system;
    const [n, m] = [variables.length, noise.length];
    this.increments = new Float64Array(m);
    this.signs = new Float64Array(motionScheme === 'taylor2' && m > 1 ? m * m : 0);
    this.work = [n, n + n * n, n, n * n].map((size) => new Float64Array(size));
    const h = signal.input('(h)', () => this.length[0]);
    const dW = noise.map((_, j) => signal.input(`(W${j})`, () => this.increments[j]));
    const V = (i: number, j: number): Real =>
      multiply(h, i === j ? -1 : signal.input(`(V${i} ${j})`, () => this.signs[i * m + j]));
    const kick = (k: number): Real => sum(noise.map((b, j) => multiply(b[k], dW[j])));
    const secondOrder = (a: Real, k: number): Real =>
      sum([
        multiply(multiply(h, h), system.driftOf(a)),
        ...noise.flatMap((b, j) => [
          multiply(multiply(h, dW[j]), add(system.driftOf(b[k]), system.along(b, a))),
          ...noise.map((c, i) =>
            multiply(system.along(c, b[k]), add(multiply(dW[i], dW[j]), V(i, j))),
          ),
        ]),
      ]);
    const mu = motionScheme === 'implicit' ? motionMu : 0;
    const share = (ofDrift: number, ofNoise: number): Real[] =>
      drift.map((a, k) => {
        const corrected = subtract(a, multiply(mu, sum(noise.map((b) => system.along(b, b[k])))));
        return add(multiply(ofDrift, multiply(h, corrected)), multiply(ofNoise, kick(k)));
      });
    if (motionScheme === 'implicit') {
      const end = share(motionAlpha, mu);
      this.implicit = new Tape([
        ...end,
        ...end.flatMap((f) => variables.map((x) => derivative(f, x))),
      ]);
      this.explicit = new Tape(share(1 - motionAlpha, 1 - mu));
    } else {
      this.explicit = new Tape(
        share(1, 1).map((change, k) =>
          motionScheme === 'euler' ? change : add(change, multiply(0.5, secondOrder(drift[k], k))),
        ),
      );
    }
    this.angles = new Tape(system.angles);
  }

  start(noise: Noise): void {
    this.noise = noise;
    if (this.signs.length > 0) this.coins = noise.random.branch(1);
    this.system.state.set(this.system.initial);
    this.orient(0);
  }

  step(time: number, step: number): void {
    const { increments, signs } = this;
    const { state } = this.system;
    const m = increments.length;
    this.length[0] = step;
    this.noise.fill(increments);
    for (let j = 0; j < m; j++) increments[j] *= Math.sqrt(step);
    for (let i = 1; i < m && signs.length > 0; i++)
      for (let j = 0; j < i; j++)
        signs[j * m + i] = -(signs[i * m + j] = this.coins.word() & 1 ? 1 : -1);
    const target = this.explicit.evaluate(time, this.work[0]);
    for (let k = 0; k < state.length; k++) state[k] = target[k] += state[k];
    if (this.implicit) this.solve(this.implicit, time + step, target);
    this.orient(time + step);
  }

  /** Newton's method for X = target + F(X). */
  private solve(tape: Tape, time: number, target: Float64Array): void {
    const { state } = this.system;
    const [, values, change, matrix] = this.work;
    const n = state.length;
    for (let iteration = 0; iteration < NEWTON_STEPS; iteration++) {
      tape.evaluate(time, values);
      for (let k = 0; k < n * n; k++) matrix[k] = Number(k % (n + 1) === 0) - values[n + k];
      for (let k = 0; k < n; k++) change[k] = target[k] + values[k] - state[k];
      solveSmall(matrix, change);
      let largest = 0;
      for (let k = 0; k < n; k++)
        largest = Math.max(largest, Math.abs(change[k]) / (1 + Math.abs((state[k] += change[k]))));
      if (largest < 1e-8) return;
    }
    throw new NumericalError(
      `The implicit step of the motion does not converge at ${time.toPrecision(3)} ns. Shorten the step.`,
    );
  }

  private orient(time: number): void {
    const euler = this.angles.evaluate(time, this.euler);
    if (!Number.isFinite(euler[0] + euler[1] + euler[2])) {
      throw new NumericalError(
        `The motion's angles are not finite at ${time.toPrecision(3)} ns. Shorten the step, or keep the variables where the expressions are defined.`,
      );
    }
    quaternion.fromEuler(euler[0], euler[1], euler[2], this.orientation);
  }
}
