import { readFileSync } from 'node:fs';
import type { Example, Examples } from '@rholab/api';
import { Source, toProblem } from '@rholab/core';
import { exampleFiles } from './examples';
import { loadProblem } from './load';
import { readStudyFile } from './study/file';

let listed: Example[] | undefined;

function describe(name: string, file: string, files: Map<string, string>): Example {
  const source = readFileSync(file, 'utf8');
  const study = readStudyFile(file)?.content;
  const problem = readFileSync(files.get(study?.problem ?? name) ?? file, 'utf8');
  const { title = '', model } = toProblem(new Source(problem).read());
  const published = study?.published as Example['published'];
  return { name, model, title: study?.title ?? title, source, study: study?.study, published };
}

/** The examples that come with Rholab. */
export const SHELF: Examples = {
  list() {
    const files = exampleFiles();
    return (listed ??= [...files].map(([name, file]) => describe(name, file, files)));
  },

  async load({ name, study }) {
    const file = exampleFiles().get(name) ?? '';
    if (!study) return loadProblem(file);
    return {
      definition: (await (await import('./study/load')).loadStudy(null, file, {}, {})).study,
    };
  },
};
