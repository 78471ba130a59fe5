// A problem's master equation as operators on wave functions, in inverse time units:
//
//   ρ′ = −i[H, ρ] + D·ρ + ρ·D† + Σ X·ρ·Y†.
//
// A jump L has X = Y = L and D = −½L†L. A bath has the two terms (K, Λ) and (Λ, K), and D = −K·Λ.
import { scalars } from '@rholab/core';
import { complex, Drive, NO_SCHEDULE, scheduleOf, signal, SparseMatrix } from '@rholab/numerics';
import type { Complex, Schedule, ScheduledMatrix, Signal } from '@rholab/numerics';
import { Redfield } from '../master/redfield/redfield';
import type { RedfieldOptions } from '../master/redfield/redfield';
import type { OpenSystem } from '../model/system';
import { Tensor } from '../model/tensor';
import { operatorNorm } from '../outputs/meter';
import { MovingBaths, secularJumps, withoutRounding } from './baths';
import type { Stack } from './sampling/channels';
import { StackBuilder } from './stack';

export interface Unraveling {
  readonly hamiltonian: ScheduledMatrix;
  /** D. */
  readonly damping: ScheduledMatrix;
  /** Each L, in the problem's basis. */
  readonly jumps: readonly ScheduledMatrix[];
  readonly stack: Stack;
  readonly schedule: Schedule;
}

/** The drive's polynomials are this much more accurate than a step. */
const SCHEDULE_MARGIN = 0.01;

/** Why a problem has no such form, or null. */
export function unravelingRefusal(system: OpenSystem, options: RedfieldOptions): string | null {
  const { needs, startsSteady, operators } = system;
  if (needs.steadyState || needs.resolvent || startsSteady)
    return 'it follows wave functions in time, and finds no steady state or spectrum.';
  if (needs.correlations) return 'it gives no two-time correlations.';
  if (!needs.evolution) return 'the problem asks for nothing that evolves in time.';
  if (operators.baths.length === 0) return null;
  const { secular, redfieldBasis } = options;
  if (typeof secular === 'number') return 'it takes secular: true or false, but no cutoff.';
  if (secular && operators.hamiltonian.isDriven && redfieldBasis === undefined)
    return 'the secular jumps of a driven Hamiltonian need a fixed basis. Set redfieldBasis.';
  return Redfield.refusal(system, options);
}

export function unravel(
  system: OpenSystem,
  options: RedfieldOptions,
  tolerance: number,
): Unraveling {
  const { dimension } = system.space;
  const { jumps, baths } = system.operators;
  const shapes = new Map<string, { shape: Signal; index: number; strength: number }>();
  /** `strengthOf` gives a term's effect in inverse time, from its norm. */
  const schedule = (
    tensor: Tensor,
    strengthOf = (norm: number): number => norm,
  ): ScheduledMatrix => ({
    constant: tensor.terms.find(({ shape }) => shape === 1)?.matrix ?? SparseMatrix.zero(dimension),
    driven: tensor.terms.flatMap(({ shape, matrix }) => {
      if (shape === 1) return [];
      const entry = shapes.get(signal.keyOf(shape)) ?? { shape, index: shapes.size, strength: 0 };
      shapes.set(signal.keyOf(shape), entry);
      entry.strength += strengthOf(operatorNorm(matrix));
      return [{ shape: entry.index, matrix }];
    }),
  });
  const hamiltonian = schedule(
    Tensor.sum([[scalars.scalar(1 / system.units.hbar), system.operators.hamiltonian]]),
  );
  const decays = jumps.map((jump) => [scalars.scalar(-0.5), jump.adjoint().times(jump)] as const);
  const damping = decays.length > 0 ? [schedule(Tensor.sum(decays))] : [];
  const redfield = Redfield.of(system, options);
  const secular = redfield && options.secular === true ? secularJumps(redfield) : null;
  const builder = new StackBuilder(dimension, secular?.basis ?? null);
  const scheduled = jumps.map((jump) => schedule(jump, (norm) => norm * norm));
  scheduled.forEach((jump, channel) => builder.addJump(channel, jump));
  const moving =
    redfield && !redfield.isFixed
      ? new MovingBaths(redfield, shapes.size, tolerance * SCHEDULE_MARGIN)
      : null;
  const list = [...shapes.values()];
  const drive = new Drive(
    list.map(({ shape }) => shape),
    list.map(({ strength }) => strength),
  );
  const sampled = {
    at: (time: number) => [...drive.at(time), ...(moving?.at(time) ?? [])],
    strength: (index: number) => list[index]?.strength ?? moving?.strength ?? 0,
  };
  const timetable =
    list.length === 0
      ? NO_SCHEDULE
      : scheduleOf(drive, system.duration, sampled, tolerance * SCHEDULE_MARGIN);
  if (secular) {
    damping.push({ constant: secular.damping, driven: [] });
    for (const { bath, entries } of secular.jumps) builder.addEntries(jumps.length + bath, entries);
  } else if (redfield) {
    const lambdas =
      moving?.operators() ??
      redfield.lambdas(0).map((lambda) => ({ constant: withoutRounding(lambda), driven: [] }));
    baths.forEach(({ coupling }, k) => {
      damping.push(mapMatrices(lambdas[k], (lambda) => coupling.times(lambda).scaled(-1)));
      builder.addPair(jumps.length + k, { constant: coupling, driven: [] }, lambdas[k]);
    });
  }
  return {
    hamiltonian,
    damping: sumOf(
      dimension,
      damping.map((each) => [complex(1), each]),
    ),
    jumps: scheduled,
    stack: builder.finish(),
    schedule: timetable,
  };
}

/** A = −iH + D. */
export function driftOf({ hamiltonian, damping }: Unraveling): ScheduledMatrix {
  return sumOf(hamiltonian.constant.rows, [
    [complex(0, -1), hamiltonian],
    [complex(1), damping],
  ]);
}

function mapMatrices(
  { constant, driven }: ScheduledMatrix,
  f: (matrix: SparseMatrix) => SparseMatrix,
): ScheduledMatrix {
  return {
    constant: f(constant),
    driven: driven.map(({ shape, matrix }) => ({ shape, matrix: f(matrix) })),
  };
}

function sumOf(
  dimension: number,
  summands: readonly (readonly [Complex, ScheduledMatrix])[],
): ScheduledMatrix {
  const byShape = new Map<number, [Complex, SparseMatrix][]>();
  for (const [factor, { driven }] of summands)
    for (const { shape, matrix } of driven)
      byShape.set(shape, [...(byShape.get(shape) ?? []), [factor, matrix]]);
  return {
    constant:
      summands.length === 0
        ? SparseMatrix.zero(dimension)
        : SparseMatrix.sum(summands.map(([factor, { constant }]) => [factor, constant])),
    driven: [...byShape].map(([shape, terms]) => ({ shape, matrix: SparseMatrix.sum(terms) })),
  };
}
