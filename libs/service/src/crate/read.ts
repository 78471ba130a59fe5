import { setImmediate as pause } from 'node:timers/promises';
import { checkAnnotation } from '@rholab/archive';
import type { FinishedRun, Holdings, Kind, StoredStudy } from '@rholab/archive';
import { digestOf, InputError, quote, toProblem, validate } from '@rholab/core';
import type { Dataset } from '@rholab/core';
import * as z from 'zod';
import { filesOf, FORMAT, METADATA, sha256 } from './layout';
import * as records from './records';
import { unpack } from './zip';
import type { Files } from './zip';

const metadataSchema = z.object({
  '@graph': z.array(
    z.object({
      '@id': z.string(),
      sha256: z.unknown().optional(),
      schemaVersion: z.unknown().optional(),
    }),
  ),
});

/** A crate that was unpacked and zipped again may lie in a folder, and have the separators of Windows. */
function fromRoot(files: Files): Files {
  const entries = [...files].map(
    ([name, content]) => [name.replaceAll('\\', '/'), content] as const,
  );
  const inFolder = entries.find(([name]) => name.endsWith(`/${METADATA}`))?.[0];
  const root = files.has(METADATA) || !inFolder ? '' : inFolder.slice(0, -METADATA.length);
  return new Map(
    entries
      .filter(([name]) => name.startsWith(root))
      .map(([name, content]) => [name.slice(root.length), content]),
  );
}

/** Reads a whole crate, with each file checked against its hash and each result against its digest. */
export async function readCrate(zip: Uint8Array): Promise<Holdings> {
  const files = fromRoot(await unpack(zip));
  const hashes = new Map<string, unknown>();
  const read = <T>(file: string, convert: (json: unknown) => T): T => {
    try {
      const content = files.get(file);
      if (!content) throw new InputError('The crate lacks this file.');
      if (file !== METADATA && sha256(content) !== hashes.get(file))
        throw new InputError(
          'The file does not match its SHA-256 digest, so the crate is corrupt.',
        );
      return convert(parse(content));
    } catch (error) {
      throw error instanceof InputError ? error.at({ file }) : error;
    }
  };
  const graph = read(METADATA, (json) => validate(metadataSchema, json, [])['@graph']);
  checkFormat(graph.find((entity) => entity['@id'] === './')?.schemaVersion);
  for (const entity of graph) hashes.set(entity['@id'], entity.sha256);

  // Both the list and the zip are searched, so that neither can lose an entry unseen.
  const paths = [...hashes.keys(), ...files.keys()];
  const readAll = async <Input, T extends { id: string }>(
    kind: Kind,
    toInput: (json: unknown) => Input,
    convert: (input: Input, json: unknown) => T,
  ): Promise<T[]> => {
    const ids = paths.flatMap((path) => {
      const [, id = ''] = path.split('/');
      return Object.values(filesOf(kind, id)).includes(path) ? [id] : [];
    });
    const items: T[] = [];
    for (const id of new Set(ids)) {
      const { input, output } = filesOf(kind, id);
      const asked = read(input, toInput);
      const item = read(output, (json) => convert(asked, json));
      if (item.id !== id) throw new InputError('The file has another id.', { file: output });
      items.push(item);
      await pause();
    }
    return items;
  };
  return {
    runs: await readAll('run', toProblem, toRun),
    studies: await readAll(
      'study',
      (json) => validate(records.definitionSchema, json, []),
      toStudy,
    ),
  };
}

function parse(content: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(content));
  } catch {
    throw new InputError('The file is not JSON.');
  }
}

function checkFormat(stated: unknown): void {
  const format = Number(/^rholab-crate\/(\d+)$/.exec(String(stated))?.[1]);
  if (!format) throw new InputError('This crate was not made by Rholab.');
  if (format <= FORMAT) return;
  throw new InputError(`The crate has the format ${quote(String(stated))}, of a newer Rholab.`, {
    hint: 'Upgrade Rholab to import it.',
  });
}

function toDataset(json: unknown, digest: string): Dataset {
  const dataset = validate(records.datasetSchema, json, []);
  if (digestOf(dataset) === digest) return dataset;
  throw new InputError('The numbers do not match their digest, so the crate is corrupt.');
}

function toRun(problem: FinishedRun['problem'], json: unknown): FinishedRun {
  const { digest, ...run } = validate(records.runSchema, json, []);
  checkAnnotation({ note: run.note, addTags: run.tags });
  if ((digest === undefined) === (run.error === null))
    throw new InputError('A run has either a result or an error.');
  if (digest === undefined) return { ...run, problem, result: null };
  const { method, options, seed } = run;
  const result = {
    ...validate(records.resultSchema, json, []),
    ...toDataset(json, digest),
    ...{ model: problem.model, method, options, seed, digest },
  };
  return { ...run, problem, result };
}

function toStudy(definition: StoredStudy['definition'], json: unknown): StoredStudy {
  const { digest, ...study } = validate(records.studySchema, json, []);
  checkAnnotation({ title: study.title, note: study.note, addTags: study.tags });
  if (digest === undefined) return { ...study, definition, summary: null };
  const report = validate(records.reportSchema, (json as { report: unknown }).report, ['report']);
  const summary = { dataset: toDataset(json, digest), report: JSON.stringify(report) };
  return { ...study, definition, summary };
}
