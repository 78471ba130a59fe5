// What the model tells the studies: its references and its truncations.
import { InputError } from '@rholab/core';
import type { Model, StateReport, Truncation } from '@rholab/core';
import { expm } from '../master/methods/expm';
import { REDFIELD_OPTIONS } from '../master/redfield/redfield';
import type { OpenSystem } from '../model/system';
import { pureDephasing } from './dephasing';
import { discreteModes } from './discrete-modes';
import { closedSystem, eigenstateJumps } from './eigenstates';
import { measuredSystem } from './measured-system';
import { dampedOscillator } from './oscillator';

export const FOR_STUDIES = {
  exactSolutions: [
    dampedOscillator,
    closedSystem,
    eigenstateJumps,
    pureDephasing,
    discreteModes,
    measuredSystem,
  ],
  equationOptions: Object.keys(REDFIELD_OPTIONS),
  denseMethod: (system) => (system.isDriven ? null : expm.id),
  truncation,
  stateReport,
} satisfies Partial<Model<OpenSystem>>;

/** Alike parts share their number of levels, so `s` and `s[2]` mean the same. */
function truncation({ parameters, space, operators }: OpenSystem, name: string): Truncation {
  const index = parameters.space.findIndex((entry) => entry.name === name.replace(/\[\d+\]$/, ''));
  const isGroup = parameters.space[index]?.count !== undefined && !name.includes('[');
  const part = space.part(isGroup ? `${name}[0]` : name);
  if (part.levels > 2 && !operators.oscillators.includes(part)) {
    throw new InputError(
      `No oscillator operator acts on ${name}, so its levels are no truncation.`,
      {
        hint: 'Name a part on which a, n, x or p acts.',
      },
    );
  }
  return { path: `space.${index}.levels`, levels: part.levels };
}

/** Null if ρ(t) is not all that the problem's results come from. */
function stateReport({ parameters, space, times, needs }: OpenSystem): StateReport | null {
  if (!needs.evolution || times.length === 0 || needs.correlations || needs.resolvent) return null;
  const size = times.length * space.dimension * space.dimension;
  const { states = {}, observables, measures, derived } = parameters;
  const whole = Object.keys(states).find(
    (name) => states[name].at === 'times' && !states[name].parts?.length,
  );
  if (whole !== undefined) return { variable: whole, parameters: {}, size };
  const taken = Object.keys({ ...states, ...observables, ...measures, ...derived });
  let variable = 'rho';
  while (taken.some((name) => name.startsWith(variable))) variable += '_';
  return { variable, parameters: { states: { ...states, [variable]: { at: 'times' } } }, size };
}
