// The Redfield equation: ρ′ = −i[H, ρ]/ħ + Σ ([Λρ, K] + [K, ρΛ†]), with one term for each bath.
// Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 114, 1497 (2001), eq. 2.4.
import { numeric } from '@rholab/core';
import type { Warning } from '@rholab/core';
import { Matrix, multiply } from '@rholab/numerics';
import type { SparseMatrix, SpectralBox } from '@rholab/numerics';
import * as z from 'zod';
import { operator } from '../../model/schema';
import { eigenvalueBounds } from '../../model/spectral';
import { densityMatrixOf } from '../../model/state';
import type { OpenSystem } from '../../model/system';
import { denseForm, operatorForm, secularForm } from './dissipators';
import type { Dissipator } from './dissipators';
import { DivergentRate, driftOf, inSiteBasis, redfieldOperators } from './operators';
import type { Coupling, RedfieldOperators } from './operators';

/** `secular: true` is this share of the whole spectrum. */
export const STRICT_CUTOFF = 1e-9;
/** A rate above this share of the bath's inverse correlation time is not weak. */
const WEAK = 0.3;
const MOST_DECAYS = 1e15;

export const REDFIELD_OPTIONS = {
  lambShift: z
    .boolean()
    .default(true)
    .describe('With baths: false drops the imaginary part of their response.'),
  secular: z
    .union([z.boolean(), numeric(z.number().min(0))], { error: 'true, false or a cutoff' })
    .default(false)
    .describe(
      'With baths: keeps only the Redfield terms between transitions whose frequencies differ by at most this energy. True keeps only equal ones.',
    ),
  redfieldBasis: operator
    .optional()
    .describe(
      'With baths: the operator whose eigenstates define the Redfield terms; H(t) if left out.',
    ),
};
export type RedfieldOptions = z.output<z.ZodObject<typeof REDFIELD_OPTIONS>>;

/** The baths' terms at one time. */
export interface BathTerms {
  readonly add: Dissipator;
  readonly box: SpectralBox;
}

const known = new WeakMap<OpenSystem, Map<string, Redfield>>();

export class Redfield {
  readonly couplings: readonly Coupling[];
  /** Null if the eigenbasis follows a driven Hamiltonian. */
  private readonly fixedBasis: SparseMatrix | null;
  readonly atStart: RedfieldOperators;
  private readonly spreads: readonly number[];

  private constructor(
    private readonly system: OpenSystem,
    private readonly options: RedfieldOptions,
  ) {
    const { baths, hamiltonian } = system.operators;
    this.couplings = baths.map(({ coupling, density, kT }) => ({
      operator: coupling.toDense(),
      response: density.response(kT, options.lambShift),
    }));
    this.spreads = baths.map(({ coupling }) =>
      eigenvalueBounds(coupling).reduce((low, high) => high - low),
    );
    const { redfieldBasis } = options;
    if (redfieldBasis === undefined)
      this.fixedBasis = hamiltonian.isDriven ? null : hamiltonian.at(0);
    else
      this.fixedBasis = system
        .reader()
        .constant(redfieldBasis, ['options', 'redfieldBasis'], 'The basis operator');
    this.atStart = redfieldOperators(
      this.fixedBasis ?? hamiltonian.at(0),
      this.couplings,
      system.units.hbar,
    );
  }

  /** Null without baths. Every method shares the work for one problem and options. */
  static of(
    system: OpenSystem,
    { lambShift, secular, redfieldBasis }: RedfieldOptions,
  ): Redfield | null {
    if (system.operators.baths.length === 0) return null;
    const options = { lambShift, secular, redfieldBasis };
    const [key, cache] = [
      JSON.stringify(options),
      known.get(system) ?? new Map<string, Redfield>(),
    ];
    const redfield = cache.get(key) ?? new Redfield(system, options);
    known.set(system, cache.set(key, redfield));
    return redfield;
  }

  static refusal(system: OpenSystem, options: RedfieldOptions): string | null {
    const refusal = system.operators.baths.find(({ density }) => density.redfieldRefusal)?.density
      .redfieldRefusal;
    if (refusal) return refusal;
    try {
      const decays = (Redfield.of(system, options)?.strength ?? 0) * system.duration;
      return decays <= MOST_DECAYS
        ? null
        : `the baths' rates times the span of the times come to ${decays.toPrecision(2)}, so no digit would be left. Check the units.`;
    } catch (error) {
      if (error instanceof DivergentRate) return error.message;
      throw error;
    }
  }

  /** The terms as a function of time. They live in the current workspace. */
  terms(): (time: number) => BathTerms {
    if (this.fixedBasis) {
      const terms = this.termsOf(this.atStart, operatorForm);
      return () => terms;
    }
    const { operators, units } = this.system;
    // A Magnus step asks for each of its two nodes twice.
    let recent: { time: number; terms: BathTerms }[] = [];
    return (time) => {
      const found = recent.find((each) => each.time === time);
      if (found) return found.terms;
      const terms = this.termsOf(
        redfieldOperators(operators.hamiltonian.at(time), this.couplings, units.hbar),
        denseForm,
      );
      recent = [...recent.slice(-1), { time, terms }];
      return terms;
    };
  }

  /** The terms between the lowest levels alone, in their eigenbasis. */
  lowest(count: number): Pick<Redfield, 'terms' | 'drift'> {
    const cut = (matrix: Matrix): Matrix => matrix.block(0, 0, count, count);
    const operators = {
      values: this.atStart.values.slice(0, count),
      vectors: Matrix.identity(count),
      baths: this.atStart.baths.map(({ k, lambda }) => ({ k: cut(k), lambda: cut(lambda) })),
    };
    const couplings = this.couplings.map((each, k) => ({
      ...each,
      operator: operators.baths[k].k,
    }));
    return {
      terms: () => {
        const terms = this.termsOf(operators, operatorForm, couplings);
        return () => terms;
      },
      drift: () => driftOf(operators),
    };
  }

  /** False if the eigenbasis follows a driven Hamiltonian. */
  get isFixed(): boolean {
    return this.fixedBasis !== null;
  }

  /** Each bath's Λ at a time, in the problem's basis. */
  lambdas(time: number): Matrix[] {
    const { operators, units } = this.system;
    const found = this.fixedBasis
      ? this.atStart
      : redfieldOperators(operators.hamiltonian.at(time), this.couplings, units.hbar);
    return found.baths.map(({ lambda }) => inSiteBasis(found, lambda));
  }

  /** −ΣKΛ at t = 0, in the problem's basis. */
  drift(): Matrix {
    return inSiteBasis(this.atStart, driftOf(this.atStart));
  }

  /** A bound on how far the baths' terms at t = 0 move the spectrum. */
  get strength(): number {
    return this.strengthOf(this.atStart);
  }

  /** Holds each bath's rate out of the initial state, by transitions and dephasing, against its memory. */
  warnings(): Warning[] {
    const { values, vectors, baths } = this.atStart;
    const { operators, units } = this.system;
    const rho =
      operators.initial &&
      multiply(vectors.adjoint(), densityMatrixOf(operators.initial).toDense(), vectors);
    const populations = values.map((_, a) => (rho ? rho.get(a, a).re : Number(a === 0)));
    const shares = baths.map(({ k, lambda }, index) => {
      const { density, kT } = operators.baths[index];
      const atRest = density.response(kT, false)(0).re;
      const size = values.length;
      let rate = 0;
      populations.forEach((population, a) => {
        for (let b = 0; b < size && population > 1e-6; b++) {
          const split = k.re[a * (size + 1)] - k.re[b * (size + 1)];
          const dephasing = populations[b] * split * split * atRest;
          const transition =
            b === a ? 0 : 2 * units.hbar * k.dotRun(b * size + a, lambda, b * size + a, 1).re;
          rate += population * (transition + (Number.isFinite(dephasing) ? dephasing : 0));
        }
      });
      return { index, rate, share: rate / density.correlationRate(kT) };
    });
    const { index, rate, share } = shares.reduce((worst, next) =>
      next.share > worst.share ? next : worst,
    );
    if (!(share > WEAK)) return [];
    const message = `Bath ${index} relaxes the system at a rate of about ${(rate / units.hbar).toPrecision(2)}, which is ${share.toPrecision(2)} times its own inverse correlation time. The Redfield equation needs this to be far below 1.`;
    return [{ code: 'strong-coupling', message }];
  }

  private termsOf(
    operators: RedfieldOperators,
    full: typeof denseForm,
    couplings = this.couplings,
  ): BathTerms {
    const { secular } = this.options;
    const span = operators.values[operators.values.length - 1] - operators.values[0];
    const cutoff = secular === true ? STRICT_CUTOFF * span : secular === false ? Infinity : secular;
    const strength = this.strengthOf(operators);
    return {
      add: cutoff >= 2 * span ? full(operators, couplings) : secularForm(operators, cutoff),
      box: { decay: strength, frequency: strength / 2 },
    };
  }

  /** ‖[X, K]‖ is at most the spread of K's eigenvalues times ‖X‖. */
  private strengthOf({ baths }: RedfieldOperators): number {
    return baths.reduce((sum, { lambda }, k) => {
      const norm = Math.sqrt(lambda.normInfinity()) * Math.sqrt(lambda.transpose().normInfinity());
      return sum + 2 * this.spreads[k] * norm;
    }, 0);
  }
}
