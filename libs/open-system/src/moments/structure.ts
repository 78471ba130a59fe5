// Recognises H = H_S + Σ (Δ·a†a + F·a† + F†·a) with the jumps √κ·a, or names the term that breaks it.
import { InputError, scalars, suggest } from '@rholab/core';
import { cAbs, complex, cScale, SparseMatrix } from '@rholab/numerics';
import type { Complex, Real } from '@rholab/numerics';
import { lindbladTerms } from '../master/lindblad';
import type { LindbladTerms } from '../master/lindblad';
import { hermitianPart } from '../model/hermiticity';
import { OSCILLATOR } from '../model/local-operators';
import type { Part } from '../model/space';
import type { OpenSystem } from '../model/system';
import { Tensor } from '../model/tensor';
import { above, largestEntry, MOST_DEGREE, normalOrder } from './normal-order';
import type { Monomial, Powers } from './normal-order';
import { View } from './view';

/** A share of an operator's largest entry that is only rounding. */
const ROUNDING = 1e-12;

/** One term of F, in inverse time: shape(t)·(drive + real + i·imaginary), the last two Hermitian and traceless. */
export interface Force {
  readonly shape: Real;
  readonly drive: Complex;
  readonly real: SparseMatrix;
  readonly imaginary: SparseMatrix;
}

export interface DampedMode {
  readonly name: string;
  /** κ and Δ, in inverse time. */
  readonly decay: number;
  readonly detuning: number;
  readonly forces: readonly Force[];
  /** Whether Δ = 0 and F is Hermitian but for a number. The second quadrature index then ends at `degree`. */
  readonly reducible: boolean;
  /** The highest degree in this mode of anything asked for, with those of a correlation's operators summed. */
  readonly degree: number;
}

export interface Structure {
  readonly view: View;
  readonly modes: readonly DampedMode[];
  /** The target's own equation. */
  readonly lindblad: LindbladTerms;
}

class Misfit extends Error {}

const known = new WeakMap<OpenSystem, Map<string, Structure | string>>();

/** The structure, or why there is none. Without `names`, as many modes as fit are taken, the most damped first. */
export function structureOf(system: OpenSystem, names?: readonly string[]): Structure | string {
  const all = known.get(system) ?? new Map<string, Structure | string>();
  const key = JSON.stringify(names ?? null);
  const found = all.get(key) ?? recognise(system, names);
  known.set(system, all.set(key, found));
  return found;
}

function recognise(system: OpenSystem, names?: readonly string[]): Structure | string {
  const { parts } = system.space;
  if (system.parameters.baths?.length) return 'it takes no baths; heom does.';
  const attempt = (chosen: readonly string[]): Structure | string => {
    try {
      return analyse(View.of(system, chosen));
    } catch (error) {
      if (error instanceof Misfit) return error.message;
      throw error;
    }
  };
  if (names) {
    const available = parts.map(({ name }) => name);
    const unknown = names.findIndex((name) => !available.includes(name));
    if (unknown >= 0) {
      throw new InputError(`The space has no part "${names[unknown]}".`, {
        path: ['options', 'dampedModes', unknown],
        hint: suggest(names[unknown], available, 'parts'),
      });
    }
    const small = parts.find(({ name, levels }) => names.includes(name) && levels < 3);
    return small ? `the mode ${small.name} has fewer than 3 levels.` : attempt(names);
  }
  const candidates = parts
    .filter(({ levels }) => levels > 2)
    .map((part) => ({ name: part.name, decay: lossOf(system, part) }))
    .filter(({ decay }) => decay > 0)
    .sort((a, b) => b.decay - a.decay);
  let [best, chosen]: [Structure | string | undefined, string[]] = [undefined, []];
  for (const { name } of candidates) {
    const found = attempt([...chosen, name]);
    if (typeof found === 'object') [best, chosen] = [found, [...chosen, name]];
    else best ??= found;
  }
  return (
    best ??
    'no part is a damped mode: one with at least 3 levels and a constant jump sqrt(kappa)*a.'
  );
}

/** The summed rate of the jumps that are constant multiples of a part's a. */
function lossOf({ space, operators }: OpenSystem, part: Part): number {
  const suspects = operators.jumps.filter((jump) => !jump.isDriven && jump.support.has(part.name));
  if (suspects.length === 0) return 0;
  const a = space.embed(part, OSCILLATOR.a(part.levels));
  return suspects.reduce((sum, jump) => {
    const [matrix, factor] = [jump.at(0), jump.at(0).get(0, part.stride)];
    const isLoss =
      largestEntry(matrix.plus(a, cScale(factor, -1))) <= ROUNDING * largestEntry(matrix);
    return sum + (isLoss ? cAbs(factor) * cAbs(factor) : 0);
  }, 0);
}

const degreeOf = ([p, q]: Powers): number => p + q;
const isOnTarget = ({ powers }: Monomial): boolean => powers.every((pair) => degreeOf(pair) === 0);

/** The mean of the diagonal, and what is left without it. */
function withoutNumber(
  matrix: SparseMatrix,
  scale = largestEntry(matrix),
): [Complex, SparseMatrix] {
  let [re, im] = [0, 0];
  matrix.forEach((i, j, x, y) => void (i === j && ([re, im] = [re + x, im + y])));
  const mean = complex(re / matrix.rows, im / matrix.rows);
  const rest = matrix.plus(SparseMatrix.identity(matrix.rows), cScale(mean, -1));
  const floor = ROUNDING * scale;
  return [cAbs(mean) > floor ? mean : complex(0), above(rest, floor)];
}

function analyse(view: View): Structure {
  const { modes, operators, units } = view;
  const { dimension } = view.target;
  const ordered = (matrix: SparseMatrix, what: string): Monomial[] => {
    const found = normalOrder(matrix, modes);
    if (Array.isArray(found)) return found;
    throw new Misfit(
      `${what} is no polynomial in a(${found.name}) and its adjoint, of degree ${MOST_DEGREE} or less.`,
    );
  };
  const spelt = ({ powers }: Monomial): string =>
    powers
      .flatMap((pair, k) =>
        [`dag(a(${modes[k].name}))`, `a(${modes[k].name})`].flatMap((name, side) =>
          pair[side] === 0 ? [] : [pair[side] > 1 ? `${name}^${pair[side]}` : name],
        ),
      )
      .join('*');
  /** The one mode that a term acts on, or −1. */
  const modeOf = ({ powers }: Monomial): number => {
    const acted = [...powers.keys()].filter((k) => degreeOf(powers[k]) > 0);
    return acted.length === 1 ? acted[0] : -1;
  };
  const onTarget = (terms: [Real, SparseMatrix][]): Tensor =>
    Tensor.sum([
      [scalars.scalar(1), Tensor.constant(SparseMatrix.zero(dimension))],
      ...terms.map(([shape, matrix]) => [scalars.scalar(shape), Tensor.constant(matrix)] as const),
    ]);

  const found = modes.map(({ name }) => ({ name, decay: 0, detuning: 0, forces: [] as Force[] }));
  const own: [Real, SparseMatrix][] = [];
  for (const { shape, matrix } of operators.hamiltonian.terms) {
    for (const term of ordered(matrix, 'the Hamiltonian')) {
      const refuse = (kind: string): never => {
        throw new Misfit(`the Hamiltonian has ${kind}, in ${spelt(term)}.`);
      };
      if (isOnTarget(term)) {
        own.push([shape, term.target]);
        continue;
      }
      const k = modeOf(term);
      if (k < 0) refuse('a term that couples two damped modes');
      const [p, q] = term.powers[k];
      const [number, rest] = withoutNumber(
        term.target.scaled(1 / units.hbar),
        // The coefficient of a†a is a difference, and has the rounding errors of the whole.
        largestEntry(p === q ? matrix : term.target) / units.hbar,
      );
      if (p + q > 2) refuse(p === q ? 'a Kerr term' : 'a nonlinear term');
      if (p === 2 || q === 2) refuse('a squeezing term');
      if (p === 1 && q === 1) {
        if (rest.entries > 0) refuse('a dispersive term');
        if (shape !== 1) refuse('a detuning that depends on t');
        found[k].detuning += number.re;
      } else if (p === 1) {
        const [real, imaginary] = [rest, rest.scaled(complex(0, -1))].map((each) =>
          above(hermitianPart(each), ROUNDING * largestEntry(rest)),
        );
        found[k].forces.push({ shape, drive: number, real, imaginary });
      }
    }
  }

  const jumps = operators.jumps.flatMap((jump) => {
    const terms = jump.terms.flatMap(({ shape, matrix }) =>
      ordered(matrix, 'a jump').map((term) => ({ ...term, shape })),
    );
    const odd = terms.findLast((term) => !isOnTarget(term));
    if (!odd) return [onTarget(terms.map(({ shape, target }) => [shape, target]))];
    const [k, [number, rest]] = [modeOf(odd), withoutNumber(odd.target)];
    const isLoss = k >= 0 && odd.powers[k].join() === '0,1' && odd.shape === 1;
    if (!isLoss || terms.length > 1 || rest.entries > 0)
      throw new Misfit(
        `a jump holds ${spelt(odd)}, but a damped mode takes only constant multiples of its a.`,
      );
    found[k].decay += cAbs(number) * cAbs(number);
    return [];
  });
  const undamped = found.find(({ decay }) => decay === 0);
  if (undamped)
    throw new Misfit(`the mode ${undamped.name} has no jump sqrt(kappa)*a(${undamped.name}).`);

  checkStates(view);
  const degrees = requestsOf(view).map(([what, factors]) =>
    factors.map((matrices) => matrices.flatMap((matrix) => ordered(matrix, what))),
  );
  return {
    view,
    lindblad: lindbladTerms({ operators: { hamiltonian: onTarget(own), jumps }, units }),
    modes: found.map((mode, k) => {
      const highest = (terms: Monomial[]): number =>
        Math.max(0, ...terms.map(({ powers }) => degreeOf(powers[k])));
      return {
        ...mode,
        reducible:
          mode.detuning === 0 && mode.forces.every(({ imaginary }) => imaginary.entries === 0),
        degree: degrees.reduce(
          (most, factors) =>
            Math.max(
              most,
              factors.reduce((sum, terms) => sum + highest(terms), 0),
            ),
          0,
        ),
      };
    }),
  };
}

/** Each thing asked for, with the matrices of each operator in its product. */
function requestsOf({ operators: { observables, requests } }: View): [string, SparseMatrix[][]][] {
  type Entry = [string, SparseMatrix[][]];
  const matrices = (tensor: Tensor | null): SparseMatrix[] =>
    tensor?.terms.map(({ matrix }) => matrix) ?? [];
  const { correlations, spectra, absorption } = requests;
  const dipoles = absorption ? [absorption.dipole] : [];
  return [
    ...observables.map(({ name, operators }): Entry => [
      `the observable ${name}`,
      [operators.flatMap(matrices)],
    ]),
    ...correlations.map(({ name, measured, left, right }): Entry => [
      `an operator of ${name}`,
      [measured, left, right].map(matrices),
    ]),
    ...spectra.map(({ name, a, b }): Entry => [`an operator of ${name}`, [[a], [b]]]),
    ['the dipole', [dipoles, dipoles]],
  ];
}

/** Moments hold the density matrix of the target alone. */
function checkStates({ modes, space, operators: { formulas, requests } }: View): void {
  const { states, wigner } = requests;
  const uses: [string, readonly Part[]][] = states.map(({ name, parts }) => [
    `the state ${name}`,
    parts,
  ]);
  if (wigner) uses.push(['the Wigner function', wigner.transform ? space.parts : [wigner.part]]);
  for (const { name, inputs } of formulas) {
    for (const { source } of inputs) {
      if (typeof source === 'object' && 'kind' in source)
        uses.push([name, 'parts' in source ? source.parts : space.parts]);
    }
  }
  for (const [what, parts] of uses) {
    const mode = parts.find((part) => modes.includes(part));
    if (mode)
      throw new Misfit(
        `${what} needs the density matrix of ${mode.name}, of which it has only the moments.`,
      );
  }
}
