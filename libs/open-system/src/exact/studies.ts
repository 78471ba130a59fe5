// What the model tells the studies: its references and its truncations.
import { InputError } from '@rholab/core';
import type { Model, Truncation } from '@rholab/core';
import { expm } from '../master/methods/expm';
import type { OpenSystem } from '../model/system';

export const FOR_STUDIES = {
  equationOptions: ['lambShift', 'secular', 'redfieldBasis'],
  denseMethod: (system) => (system.isDriven ? null : expm.id),
  truncation,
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
