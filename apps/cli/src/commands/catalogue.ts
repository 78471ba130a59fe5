// The commands that show what exists. All of it comes from the declarations.
import { readFileSync } from 'node:fs';
import {
  describeKeys,
  findModel,
  formatCitation,
  InputError,
  optionsOf,
  quote,
  Source,
  suggest,
} from '@rholab/core';
import type { KeyDescription } from '@rholab/core';
import { REGISTRY } from '@rholab/registry';
import { exampleFiles } from '../examples';
import { SHELF } from '../shelf';
import { print, printJson, table } from '../terminal';

interface Flags {
  readonly json?: boolean;
}

function keyTable(keys: readonly KeyDescription[]): string {
  const remark = ({ required, defaultValue }: KeyDescription): string =>
    required ? 'required' : defaultValue === undefined ? '' : JSON.stringify(defaultValue);
  return table(
    keys.map((key) => [key.name, remark(key), key.description]),
    '    ',
  );
}

export function models(flags: Flags): void {
  const entries = REGISTRY.map(({ model: { id, title, description, parameters }, methods }) => ({
    id,
    title,
    description,
    parameters: describeKeys(parameters),
    methods: methods.map((method) => method.id),
  }));
  if (flags.json) return printJson(entries);
  for (const { id, title, description, parameters, methods } of entries) {
    print(
      `${id}: ${title}\n  ${description}\n  Methods: auto, ${methods.join(', ')}\n${keyTable(parameters)}\n`,
    );
  }
}

export function methods(model: string | undefined, flags: Flags): void {
  const entries = (model === undefined ? REGISTRY : [findModel(REGISTRY, model)]).flatMap((entry) =>
    entry.methods.map((method) => {
      const { id, title, description, version, citations } = method;
      return {
        id,
        model: entry.model.id,
        title,
        description,
        version,
        citations,
        options: describeKeys(optionsOf(method)),
      };
    }),
  );
  if (flags.json) return printJson(entries);
  print('auto: picks one of the methods below, and says why.\n');
  for (const { id, model, title, description, version, citations, options } of entries) {
    const sources = citations.map((citation) => `  ${formatCitation(citation)}\n`).join('');
    print(
      `${id}: ${title} (${model}, version ${version})\n  ${description}\n${sources}${keyTable(options)}\n`,
    );
  }
}

export function examples(name: string | undefined, flags: Flags): void {
  const files = exampleFiles();
  const read = (file: string): Source => new Source(readFileSync(file, 'utf8'));
  if (name !== undefined) {
    const file = files.get(name);
    if (!file)
      throw new InputError(`There is no example ${quote(name)}.`, {
        hint: suggest(name, files.keys(), 'examples'),
      });
    return flags.json ? printJson(read(file).read()) : print(read(file).text.trimEnd());
  }
  const entries = SHELF.list().map(({ name, model, title, study }) => ({
    name,
    model,
    title,
    study,
  }));
  if (flags.json) return printJson(entries);
  print(table(entries.map(({ name, model, study, title }) => [name, study ?? model, title])));
  print('\n`rholab run NAME` solves one, and `rholab examples NAME > mine.yaml` copies it.');
}
