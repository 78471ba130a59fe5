// What the editor needs: schemas, and a verdict on the text as it stands.
import {
  findModel,
  formatBytes,
  InputError,
  optionsOf,
  problemSchema,
  quote,
  Source,
  toProblem,
} from '@rholab/core';
import { asTable, inlineFiles, isBes3t, readBes3t, readData } from '@rholab/formats/read';
import type { InlinedProblem } from '@rholab/formats/read';
import { jsonSchemaOf } from '@rholab/formats/schema';
import { plannerFor, REGISTRY } from '@rholab/registry';
import { columnsOf, KINDS } from '@rholab/studies';
import type { Checked, Files, Schemas, Suitability } from './protocol';

export function schemas(): Schemas {
  const models = REGISTRY.map(({ model, methods }) => {
    const options = methods.map((method) => [method.id, jsonSchemaOf(optionsOf(method))] as const);
    const parameters = jsonSchemaOf(model.parameters);
    return [model.id, { parameters, options: Object.fromEntries(options) }] as const;
  });
  return {
    problem: jsonSchemaOf(problemSchema),
    models: Object.fromEntries(models),
    studies: Object.fromEntries(KINDS.map(({ id, settings }) => [id, jsonSchemaOf(settings)])),
  };
}

export async function check(text: string, files: Files): Promise<Checked> {
  const source = new Source(text);
  let inlined: InlinedProblem | undefined;
  let methods: Suitability[] = [];
  try {
    const typed = toProblem(source.read());
    inlined = await inlineFiles(typed, findModel(REGISTRY, typed.model).model, (path) => {
      const bytes = files.get(path.split(/[\\/]/).at(-1) ?? '');
      if (bytes) return bytes;
      throw new InputError(`The file ${quote(path)} has not been uploaded.`, {
        hint: 'Add it with "Open files".',
      });
    });
    const problem = toProblem(inlined.problem);
    const planner = plannerFor(problem);
    methods = [...planner.survey()].map(([{ id, title }, forecast]) =>
      typeof forecast === 'string'
        ? { id, title, refusal: forecast }
        : { id, title, seconds: forecast.seconds, memory: formatBytes(forecast.bytes) },
    );
    const { method, reason, warnings } = planner.plan();
    return { methods, plan: { problem, method: method.id, reason, warnings } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const placed = source.locate(inlined?.locate(error) ?? error);
    const { path, hint, file, location } = placed.details;
    const message = [placed.message, hint].filter(Boolean).join(' ');
    const refusal = {
      report: placed.describe(),
      message,
      path,
      location: file ? undefined : location,
    };
    return { methods, refusal };
  }
}

export function columns(files: Files): unknown {
  const [name, bytes] = [...files].find(([file]) => isBes3t(file)) ?? [...files][0];
  const parts = [...files].map(
    ([file, content]) => [file.slice(-3).toUpperCase(), content] as const,
  );
  try {
    return columnsOf(
      isBes3t(name) ? readBes3t(name, Object.fromEntries(parts)) : asTable(readData(name, bytes)),
    );
  } catch (error) {
    throw error instanceof InputError ? error.at({ file: name }) : error;
  }
}
