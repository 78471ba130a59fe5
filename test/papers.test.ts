// Writes the manual's page of papers from the citations and the examples: `npx vitest run papers -u`.
import { formatCitation } from '@rholab/core';
import { installedPath } from '@rholab/installation';
import { REGISTRY } from '@rholab/registry';
import { expect, test } from 'vitest';
import { SHELF } from '../apps/cli/src/shelf';

/** The first author and year of each paper, and the page of its methods. */
const PAPERS = [
  ['Kondov', 2001, 'propagators'],
  ['Huisinga', 1999, 'propagators', 'By way of an unsigned thesis chapter on its Faber method.'],
  ['Kondov', 2003, 'trajectories'],
  ['Wilkie', 2005, 'sde'],
  ['Xu', 2009, 'heom'],
  ['Tokieda', 2025, 'bath-test'],
  ['Tokieda', 2024, 'moments'],
  ['Cai', 2022, 'inchworm'],
  ['Cai', 2023, 'inchworm'],
  ['Zhou', 2024, 'carrier-transport'],
  ['Topaler', 1993, 'reaction-rate'],
  ['Sim', 2001, 'reaction-rate'],
  ['Bose', 2021, 'reaction-rate'],
  ['Makri', 1988, 'path-propagator'],
  ['Moro', 1981, 'esr'],
  ['Schneider', 1989, 'esr'],
  ['Gupta', 2021, 'eldor'],
  ['Håkansson', 2011, 'langevin'],
  ['Kristensen', 2001, 'mas'],
  ['Allami', 2019, 'mri'],
  ['Suturina', 2016, 'pcs'],
  ['Zientara', 1979, 'radical-pair'],
];

const CITATIONS = REGISTRY.flatMap(({ methods }) => methods.flatMap(({ citations }) => citations));

function sectionOf([author, year, page, remark]) {
  const citation = CITATIONS.find((each) => each.year === year && each.authors[0].endsWith(author));
  const examples = SHELF.list().filter(({ published }) =>
    [author, year].every((part) => published?.source.includes(part)),
  );
  expect([!!citation, examples.length > 0], `${author} ${year}`).toEqual([true, true]);
  const rows = examples.map(({ name, published: { source, notReproduced = [] } }) => {
    const part = source.split(/\(\d{4}\),? ?/)[1] || source;
    return `| ${[`\`${name}\``, part, notReproduced.join(' ')].map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  });
  return [
    `## ${author} ${year}\n`,
    `${[`${formatCitation(citation)}.`, remark, `[Its methods](${page}.md).`].filter(Boolean).join(' ')}\n`,
    '| Example | Reproduces | Left out, or different |\n| --- | --- | --- |',
    `${rows.join('\n')}\n`,
  ].join('\n');
}

test('docs/papers.md is that of the examples', async () => {
  const page = [
    '# The papers\n',
    `The methods come from these ${PAPERS.length} papers. \`rholab run EXAMPLE\` sets the published values beside ours, where a paper prints any.\n`,
    ...PAPERS.map(sectionOf),
  ];
  await expect(page.join('\n')).toMatchFileSnapshot(installedPath('docs', 'papers.md'));
});
