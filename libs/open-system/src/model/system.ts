import { evaluateGrid, evaluateTimes, InputError, resolveUnits, scalars } from '@rholab/core';
import type { Coord, Grid, Units, Warning } from '@rholab/core';
import type { Real } from '@rholab/numerics';
import { readBaths } from './baths';
import type { Bath } from './baths';
import { readFormulas } from './formulas';
import type { Formula } from './formulas';
import { asOperator, Usage } from './functions';
import { requireHermitian } from './hermiticity';
import { checkNames } from './names';
import { needsOf, startsSteady } from './needs';
import type { Needs } from './needs';
import { readObservables } from './observables';
import type { Observable } from './observables';
import { checkPulses } from './pulses';
import { numberScope, OperatorReader } from './reader';
import { readRequests } from './requests';
import type { Requests } from './requests';
import type { Parameters } from './schema';
import { buildSpace } from './space';
import type { Part, Space } from './space';
import { readInitialState } from './state';
import type { State } from './state';
import { Tensor } from './tensor';

export interface Operators {
  /** In the energy unit, with the baths' counterterms. */
  readonly hamiltonian: Tensor;
  readonly jumps: readonly Tensor[];
  readonly baths: readonly Bath[];
  /** Null if it is left out, or is the steady state. */
  readonly initial: State | null;
  readonly observables: readonly Observable[];
  /** The measures and derived values. */
  readonly formulas: readonly Formula[];
  readonly requests: Requests;
  /** The coords of the observables' indices. */
  readonly indices: Record<string, Coord>;
  /** The parts that stand for a truncated oscillator. */
  readonly oscillators: readonly Part[];
  readonly warnings: readonly Warning[];
}

/** An `open-system` problem. Its sizes are known at once; its operators are built on first use. */
export class OpenSystem {
  readonly units: Units;
  readonly space: Space;
  readonly needs: Needs;
  readonly startsSteady: boolean;
  /** Each grid is empty if it is left out. */
  readonly times: Float64Array;
  readonly taus: Float64Array;
  readonly frequencies: Float64Array;
  /** Without times, the Wigner function is that of the steady state. */
  readonly wignerGrids: Record<'times' | 'x' | 'p', Float64Array>;
  private built: Operators | undefined;

  /** `space` takes the place of the one in the parameters. */
  constructor(
    readonly parameters: Parameters,
    space?: Space,
  ) {
    this.units = resolveUnits(parameters.units);
    const scope = numberScope(parameters, this.units);
    const read = (
      evaluate: typeof evaluateGrid,
      grid: Grid | undefined,
      ...keys: string[]
    ): Float64Array =>
      grid ? evaluate(scope, grid, ['parameters', ...keys]) : new Float64Array(0);
    this.space = space ?? buildSpace(scope, parameters.space);
    this.times = read(evaluateTimes, parameters.times, 'times');
    this.taus = read(evaluateTimes, parameters.taus, 'taus');
    this.frequencies = read(evaluateGrid, parameters.frequencies, 'frequencies');
    const { wigner } = parameters;
    this.wignerGrids = {
      times:
        wigner && !wigner.times
          ? this.times.slice(-1)
          : read(evaluateTimes, wigner?.times, 'wigner', 'times'),
      x: read(evaluateGrid, wigner?.x, 'wigner', 'x'),
      p: read(evaluateGrid, wigner?.p, 'wigner', 'p'),
    };
    this.needs = needsOf(parameters);
    this.startsSteady = startsSteady(parameters);
  }

  get operators(): Operators {
    return (this.built ??= this.build());
  }

  /** The last time at which the generator is needed. */
  get duration(): number {
    const [time, tau, wigner] = [this.times, this.taus, this.wignerGrids.times].map(
      (grid) => grid.at(-1) ?? 0,
    );
    const delayed = Object.values(this.parameters.correlations ?? {}).map(({ from }) =>
      from === 'times' ? time + tau : tau,
    );
    return Math.max(time, wigner, ...delayed);
  }

  get isDriven(): boolean {
    const { hamiltonian, jumps } = this.operators;
    return hamiltonian.isDriven || jumps.some((jump) => jump.isDriven);
  }

  /** Reads expressions in the problem's names, such as those in a method's options. */
  reader(usage = new Usage(), time?: Real, space = this.space): OperatorReader {
    return new OperatorReader(this.parameters, space, this.units, usage, time);
  }

  private build(): Operators {
    const { parameters, space, units } = this;
    const usage = new Usage();
    const reader = this.reader(usage);
    const builtIn = new OperatorReader({ space: [] }, space, units, usage).scope;
    checkPulses(reader.scope, builtIn, parameters.pulses ?? {});
    reader.scope.checkDefinitions();
    const bare = reader.read(parameters.hamiltonian ?? 0, ['parameters', 'hamiltonian'], (value) =>
      requireHermitian(asOperator(value, space), 'The Hamiltonian', this.duration),
    );
    const jumps = readJumps(reader, parameters);
    const baths = readBaths(reader, parameters, units);
    const initial =
      parameters.initial === undefined || this.startsSteady
        ? null
        : readInitialState(parameters.initial, space, (on) => this.reader(usage, 0, on), usage);
    const { observables, indices } = readObservables(reader, parameters);
    const requests = readRequests(reader, parameters);
    checkNames(parameters, Object.keys(indices));
    const formulas = readFormulas(parameters, observables, (time) => this.reader(usage, time));
    const operators = {
      hamiltonian: withCounterterms(bare, baths),
      jumps,
      baths,
      initial,
      observables,
      formulas,
      requests,
      indices,
      oscillators: space.parts.filter(
        ({ name, levels }) => levels > 2 && usage.oscillators.has(name),
      ),
      warnings: usage.allWarnings(),
    };
    checkStationary(this.needs, operators);
    return operators;
  }
}

function readJumps(reader: OperatorReader, parameters: Parameters): Tensor[] {
  return (parameters.jumps ?? [])
    .flatMap((entry, k) => reader.expand(entry, ['parameters', 'jumps', k]).instances)
    .map(({ source, path, bindings }) => {
      const roots = reader.scope.negativeRoots;
      const jump = reader.operator(source, path, bindings);
      if (reader.scope.negativeRoots === roots) return jump;
      throw new InputError('This takes the root of a negative number, so a rate is negative.', {
        path,
        hint: 'A Lindblad jump would act as if the rate were positive. Correct the rate, or write i*sqrt(…) for a phase.',
      });
    });
}

function withCounterterms(hamiltonian: Tensor, baths: readonly Bath[]): Tensor {
  const counterterms = baths
    .filter(({ counterterm }) => counterterm)
    .map(
      ({ coupling, density }) =>
        [
          scalars.scalar(density.reorganization()),
          Tensor.constant(coupling.times(coupling)),
        ] as const,
    );
  if (counterterms.length === 0) return hamiltonian;
  return requireHermitian(
    Tensor.sum([[scalars.scalar(1), hamiltonian], ...counterterms]),
    'The Hamiltonian',
  );
}

/** Steady states and spectra need a problem that does not depend on time, and spectra one that decays. */
function checkStationary(
  needs: Needs,
  { hamiltonian, jumps, baths, observables }: Operators,
): void {
  const path = needs.steadyState ?? needs.resolvent;
  if (path && [hamiltonian, ...jumps].some(({ isDriven }) => isDriven)) {
    throw new InputError(
      'Steady states and spectra need a Hamiltonian and jumps that do not depend on t.',
      {
        path,
        inKey: true,
        hint: 'Write the problem in a rotating frame, or follow it in time; a correlation takes "from: times".',
      },
    );
  }
  if (needs.resolvent && baths.length === 0 && jumps.every(({ terms }) => terms.length === 0)) {
    throw new InputError(
      'Nothing decays, so every line of the spectrum would be infinitely narrow.',
      {
        path: needs.resolvent,
        inKey: true,
        hint: 'Add "jumps" or "baths". For the positions of the lines, ask for "eigenvalues".',
      },
    );
  }
  const moving = observables.find(({ operators }) => operators.some(({ isDriven }) => isDriven));
  if (moving && needs.steadyState?.[1] === 'steadyState') {
    throw new InputError('This observable depends on t, so it has no steady value.', {
      path: ['parameters', 'observables', moving.name],
      hint: 'Remove it, or "steadyState".',
    });
  }
}
