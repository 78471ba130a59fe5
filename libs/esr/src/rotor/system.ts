import {
  asRealSignal,
  expression,
  grid,
  identifier,
  InputError,
  scalars,
  Scope,
} from '@rholab/core';
import type { Expression, Path } from '@rholab/core';
import { signal, Tape } from '@rholab/numerics';
import * as z from 'zod';
import { gridOf, refuse } from '../model/grids';
import { between } from '../model/schema';
import { whole } from '../truncation/options';

export const rotorSchema = z.strictObject({
  friction: between(1e-100, 1e100).describe('The rate β at which the angular velocity relaxes.'),
  thermalFrequency: between(1e-100, 1e100).default(1).describe('√(kT/I), in the unit of friction.'),
  potential: z
    .array(
      z.strictObject({
        n: whole(1, 50),
        cos: between(-100, 100).default(0),
        sin: between(-100, 100).default(0),
      }),
    )
    .max(50)
    .default([])
    .describe('The terms cos·cos(n·angle) + sin·sin(n·angle) of the potential, in kT.'),
  frequencies: grid.describe('The angular frequencies, in the unit of friction.'),
  correlations: z
    .record(identifier, z.tuple([expression, expression]))
    .describe(
      'For each name, [f, h]: the spectrum of ⟨δf(t)·δh(0)⟩. Both are real expressions in angle and velocity.',
    ),
});

export type RotorParameters = z.output<typeof rotorSchema>;

export type PhaseFunction = (angle: number, velocity: number) => number;

export class RotorSystem {
  readonly frequencies: Float64Array;
  readonly correlations: readonly { name: string; functions: PhaseFunction[] }[];

  constructor(readonly parameters: RotorParameters) {
    this.frequencies = gridOf(parameters.frequencies, 'frequencies', -1e100, 1e100);
    const named = Object.entries(parameters.correlations);
    if (named.length === 0)
      refuse(
        'correlations',
        'There is nothing to report.',
        'Add one, such as spin: [velocity, velocity].',
      );
    if (named.some(([name]) => name === 'omega'))
      refuse('correlations', 'The name "omega" is that of the coord.', 'Choose another.');
    this.correlations = named.map(([name, pair]) => ({
      name,
      functions: pair.map((source, k) => compile(source, ['parameters', 'correlations', name, k])),
    }));
  }
}

function compile(source: Expression, path: Path): PhaseFunction {
  const scope = new Scope(undefined, NaN);
  const point = { angle: 0, velocity: 0 };
  for (const name of ['angle', 'velocity'] as const)
    scope.defineValue(name, scalars.scalar(signal.input(name, () => point[name])));
  const [tape, out] = [new Tape([scope.get(source, path, asRealSignal)]), new Float64Array(1)];
  return (angle, velocity) => {
    point.angle = angle;
    point.velocity = velocity;
    const [value] = tape.evaluate(0, out);
    if (Number.isFinite(value)) return value;
    throw new InputError(
      `This is undefined at angle = ${angle.toPrecision(3)}, velocity = ${velocity.toPrecision(3)}.`,
      {
        path,
        hint: 'It must be real and finite at every angle from −π to π, and at every velocity.',
      },
    );
  };
}
