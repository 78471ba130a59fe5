// Writes the manual's reference page from the declarations: `npx vitest run reference -u`.
import { COMMON_OPTIONS, describeKeys } from '@rholab/core';
import { installedPath } from '@rholab/installation';
import { REGISTRY } from '@rholab/registry';
import { expect, test } from 'vitest';
import * as z from 'zod';

const code = (text) => `\`${text}\``;
const escaped = (text) => text.replace(/[|*_<]/g, '\\$&');
const row = (cells) => `| ${cells.join(' | ')} |\n`;
const table = (headings, rows) => [headings, headings.map(() => '---'), ...rows].map(row).join('');

const cellsOf = ({ name, required, defaultValue, description }) => [
  code(name),
  required ? 'required' : defaultValue === undefined ? '' : code(JSON.stringify(defaultValue)),
  escaped(description),
];

/** One row for each option, with all the methods that declare it alike. */
function optionRows(methods) {
  const takers = new Map();
  for (const { id, options } of methods) {
    for (const cells of describeKeys(options).map(cellsOf))
      takers.set(cells.join('\t'), [...(takers.get(cells.join('\t')) ?? []), id]);
  }
  return [...takers]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([cells, ids]) => [
      ...cells.split('\t'),
      ids.length === methods.length ? 'all' : ids.join(', '),
    ]);
}

function sectionOf({ model, methods }) {
  const options = optionRows(methods);
  const sourceOf = ({ authors, year }) => `${authors[0].split(' ').at(-1)} ${year}`;
  return [
    `## ${model.id}\n`,
    `${escaped(model.description)}\n`,
    table(['Parameter', 'Default', 'Meaning'], describeKeys(model.parameters).map(cellsOf)),
    table(
      ['Method', 'Version', 'Title', 'Sources'],
      methods.map(({ id, version, title, citations }) => [
        code(id),
        version,
        escaped(title),
        citations.map(sourceOf).join(', '),
      ]),
    ),
    ...(options.length > 0 ? [table(['Option', 'Default', 'Meaning', 'Methods'], options)] : []),
  ].join('\n');
}

test('docs/reference.md is that of the declarations', async () => {
  const page = [
    '# Reference\n',
    'This page is written from the declarations, as `rholab models` and `rholab methods` are. Every method takes:\n',
    table(['Option', 'Default', 'Meaning'], describeKeys(z.object(COMMON_OPTIONS)).map(cellsOf)),
    `The models are ${REGISTRY.map(({ model: { id } }) => `[${id}](#${id})`).join(', ')}.\n`,
    ...REGISTRY.map(sectionOf),
  ];
  await expect(page.join('\n')).toMatchFileSnapshot(installedPath('docs', 'reference.md'));
});
