// Two electrons in real orthonormal orbitals, in atomic units.
import {
  asComplex,
  complexValue,
  evaluateGrid,
  evaluateTimes,
  expression,
  grid,
  identifier,
  InputError,
  Scope,
} from '@rholab/core';
import type { Model, Path } from '@rholab/core';
import { maxAbs } from '@rholab/numerics';
import * as z from 'zod';
import { atomIntegrals } from './atom';
import { Fcidump } from './fcidump';
import { Integrals, pairIndex, setSymmetric } from './integrals';

const MOST_SHELLS = 100;
/** Orbitals with a smaller squared sine of their angle count as parallel. */
const PARALLEL = 1e-12;

const spinOrbital = z.strictObject({
  up: z.array(complexValue).optional().describe('The coefficients of the orbitals with spin up.'),
  down: z.array(complexValue).optional().describe('Those with spin down.'),
});

const parameters = z.strictObject({
  constants: z.record(identifier, complexValue).optional().describe('Named numbers.'),
  atom: z
    .strictObject({
      charge: expression.describe('The nuclear charge Z.'),
      shells: expression.describe('How many s orbitals there are, from 1s on.'),
    })
    .optional()
    .describe('Hydrogenic s orbitals, whose integrals are computed.'),
  oneBody: z
    .array(z.array(expression))
    .min(1)
    .optional()
    .describe('The symmetric one-electron matrix, in hartree.'),
  twoBody: z
    .array(z.array(expression))
    .optional()
    .describe(
      "Rows [value, i, j, k, l] for (ij|kl) in hartree, in chemists' order and from 1. Symmetry gives the rest.",
    ),
  fcidump: z
    .string()
    .meta({ contentMediaType: 'text/plain' })
    .optional()
    .describe('An FCIDUMP file for two electrons, as { file: NAME } or as its text.'),
  initial: z
    .array(spinOrbital)
    .length(2)
    .describe('Two spin-orbitals, whose normalised determinant is the state at t = 0.'),
  times: grid.describe('The output times, in atomic units.'),
  energies: grid.optional().describe('The energies of the spectrum, in hartree.'),
});
type Parameters = z.output<typeof parameters>;

function refuse(path: Path, message: string, hint: string): never {
  throw new InputError(message, { path: ['parameters', ...path], hint });
}

export class TwoElectrons {
  readonly orbitals: number;
  /** Each normalised: spin up and then spin down, with real and imaginary parts in turn. */
  readonly initial: Float64Array[];
  /** 1 − |⟨ψ₁|ψ₂⟩|². */
  readonly determinant: number;
  readonly times: Float64Array;
  readonly energies: Float64Array;
  private readonly scope = new Scope();
  private readonly read: () => Integrals;
  private known: Integrals | undefined;

  constructor(private readonly given: Parameters) {
    const { scope } = this;
    const { atom, oneBody, twoBody, fcidump, energies } = given;
    scope.defineConstants(given.constants ?? {}, ['parameters', 'constants']);
    scope.checkDefinitions();
    const sources = (['atom', 'oneBody', 'fcidump'] as const).filter((k) => given[k] !== undefined);
    if (sources.length !== 1 || (twoBody && !oneBody))
      refuse(
        sources.slice(-1),
        `The Hamiltonian is ${sources.length === 0 ? 'missing' : 'given twice'}.`,
        'Give one of atom, fcidump, or oneBody with twoBody.',
      );
    if (atom) {
      const charge = scope.real(atom.charge, ['parameters', 'atom', 'charge']);
      if (charge <= 0) refuse(['atom', 'charge'], 'The charge binds nothing.', 'Give more than 0.');
      this.orbitals = scope.integer(atom.shells, ['parameters', 'atom', 'shells'], 1, MOST_SHELLS);
      this.read = () => atomIntegrals(charge, this.orbitals);
    } else if (oneBody) {
      this.orbitals = oneBody.length;
      this.read = () => this.listedIntegrals();
    } else {
      const file = new Fcidump(fcidump!);
      this.orbitals = file.orbitals;
      this.read = () => file.integrals();
    }
    if (this.orbitals > 1000)
      refuse(sources, `${this.orbitals} orbitals are too many.`, 'Use a smaller active space.');
    const [a, b] = (this.initial = [0, 1].map((k) => this.spinOrbital(k)));
    let [re, im] = [0, 0];
    for (let k = 0; k < a.length; k += 2) {
      re += a[k] * b[k] + a[k + 1] * b[k + 1];
      im += a[k] * b[k + 1] - a[k + 1] * b[k];
    }
    this.determinant = 1 - re * re - im * im;
    if (this.determinant < PARALLEL)
      refuse(
        ['initial'],
        'The two spin-orbitals are parallel, so their determinant vanishes.',
        'Give them different spins or orbitals.',
      );
    this.times = evaluateTimes(scope, given.times, ['parameters', 'times']);
    this.energies = energies
      ? evaluateGrid(scope, energies, ['parameters', 'energies'])
      : new Float64Array(0);
    if (energies && this.times[0] === this.span)
      refuse(['times'], 'A spectrum needs a span of times.', 'Write { to: 100, points: 1001 }.');
  }

  get span(): number {
    return this.times[this.times.length - 1];
  }

  get integrals(): Integrals {
    return (this.known ??= this.read());
  }

  private spinOrbital(index: number): Float64Array {
    const values = new Float64Array(4 * this.orbitals);
    (['up', 'down'] as const).forEach((spin, block) => {
      const list = this.given.initial[index][spin] ?? [];
      const path = ['initial', index, spin];
      if (list.length > this.orbitals)
        refuse(
          path,
          `There are ${list.length} coefficients for ${this.orbitals} orbitals.`,
          'Give at most one for each.',
        );
      list.forEach((source, k) => {
        const place = ['parameters', ...path, k];
        const value = this.scope.scalar(source, place);
        const { re, im } = this.scope.get(0, place, () => asComplex(value));
        values.set([re, im], 2 * (block * this.orbitals + k));
      });
    });
    const largest = maxAbs(values);
    if (largest === 0)
      refuse(['initial', index], 'This spin-orbital is zero.', 'Write { up: [1] }.');
    const scaled = values.map((value) => value / largest);
    const norm = Math.sqrt(scaled.reduce((sum, value) => sum + value * value, 0));
    return scaled.map((value) => value / norm);
  }

  private listedIntegrals(): Integrals {
    const { scope, orbitals } = this;
    const { oneBody = [], twoBody = [] } = this.given;
    const integrals = new Integrals(orbitals);
    const matrix = oneBody.map((row, i) => {
      if (row.length !== orbitals)
        refuse(['oneBody', i], `This row has ${row.length} entries.`, `Give ${orbitals}.`);
      return row.map((source, j) => scope.real(source, ['parameters', 'oneBody', i, j]));
    });
    matrix.forEach((row, i) =>
      row.forEach((value, j) => {
        if (Math.abs(value - matrix[j][i]) > 1e-8 * (1 + Math.abs(value)))
          refuse(
            ['oneBody', i, j],
            'The matrix is not symmetric.',
            `Its mirror is ${matrix[j][i]}.`,
          );
        integrals.oneBody.re[i * orbitals + j] = (value + matrix[j][i]) / 2;
      }),
    );
    twoBody.forEach((row, at) => {
      const path = ['parameters', 'twoBody', at];
      if (row.length !== 5)
        refuse(
          ['twoBody', at],
          `This row has ${row.length} entries.`,
          'Write [value, i, j, k, l].',
        );
      const [i, j, k, l] = [1, 2, 3, 4].map(
        (column) => scope.integer(row[column], [...path, column], 1, orbitals) - 1,
      );
      const value = scope.real(row[0], [...path, 0]);
      if (!setSymmetric(integrals.twoBody, pairIndex(i, j), pairIndex(k, l), value))
        refuse(
          ['twoBody', at],
          'An earlier row gives this integral another value.',
          "In chemists' order, (ij|kl) = (ji|kl) = (kl|ij).",
        );
    });
    return integrals;
  }
}

export const twoElectron: Model<TwoElectrons, Parameters> = {
  id: 'two-electron',
  title: 'Two electrons',
  description:
    'The autocorrelation and spectrum of a two-electron determinant: in an atom, from given integrals, or from an FCIDUMP file.',
  equations: {
    Hamiltonian: String.raw`H = h \otimes 1 + 1 \otimes h + \sum_s \omega_s\, O_s \otimes O_s, \qquad (ij|kl) = \sum_s \omega_s\, O_{s,ij}\, O_{s,kl}`,
    Spectrum: String.raw`I(E) = \frac1\pi \operatorname{Re} \int \langle \Phi(0) | \Phi(t) \rangle\, e^{iEt}\, dt`,
  },
  parameters,
  build: (given) => new TwoElectrons(given),
  check: (system) => (void system.integrals, []),
  candidates: () => [{ method: 'full-ci', reason: 'it is exact' }],
  denseMethod: () => 'full-ci',
};
