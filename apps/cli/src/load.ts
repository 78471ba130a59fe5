import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import {
  decodeText,
  findModel,
  InputError,
  LIMITS,
  nearest,
  quote,
  Source,
  toProblem,
  withValue,
} from '@rholab/core';
import type { Problem } from '@rholab/core';
import { mentionsFile } from '@rholab/formats';
import type { InlinedProblem } from '@rholab/formats/read';
import { exampleFiles } from './examples';
import { readInput, readStream } from './input';

export interface ProblemFlags {
  readonly method?: string;
  readonly set?: readonly string[];
  /** Files that will be written, and so must not be among those read. */
  readonly out?: readonly string[];
}

export interface LoadedProblem {
  readonly problem: Problem;
  readonly source: Source;
  readonly overrides: readonly string[];
  /** Places an error on its line of the file, or on the flag that caused it. */
  readonly locate: (error: unknown) => unknown;
}

/** Reads a problem from a file, an example or standard input, and applies the flags to it. */
export async function loadProblem(name: string, flags: ProblemFlags = {}): Promise<LoadedProblem> {
  const file = name === '-' ? undefined : resolveFile(name);
  const source = await readSource(file, file ? name : 'standard input', flags.out);
  let inlined: InlinedProblem | undefined;
  const overrides = [
    ...(flags.set ?? []),
    ...(flags.method === undefined ? [] : [`method=${flags.method}`]),
  ];
  const locate = (error: unknown): unknown => {
    if (!(error instanceof InputError)) return error;
    const { path = [] } = error.details;
    const cause = overrides.findLast((override) =>
      override
        .split('=')[0]
        .split('.')
        .every((step, k) => k < path.length && (step === '*' || step === String(path[k]))),
    );
    const placed = inlined?.locate(error) ?? error;
    return cause ? placed.at({ file: `override ${quote(cause)}` }) : source.locate(placed);
  };
  try {
    const typed = toProblem(overrides.reduce(applyOverride, source.read()));
    if (!mentionsFile(typed.parameters)) return { problem: typed, source, overrides, locate };
    const [{ inlineFiles }, { REGISTRY }] = await Promise.all([
      import('@rholab/formats/read'),
      import('@rholab/registry'),
    ]);
    inlined = await inlineFiles(typed, findModel(REGISTRY, typed.model).model, (data) => {
      const beside = resolve(dirname(file ?? '.'), data);
      // A name from the command line may also be meant as the shell completes it.
      const isFlagged =
        !existsSync(beside) && existsSync(data) && overrides.some((one) => one.includes(data));
      return readInput(isFlagged ? data : beside, LIMITS.fileBytes, flags.out);
    });
    return { problem: toProblem(inlined.problem), source, overrides, locate };
  } catch (error) {
    throw locate(error);
  }
}

function applyOverride(problem: unknown, override: string): unknown {
  const match = /^([^=]+)=(.*)$/s.exec(override);
  if (!match) {
    throw new InputError(`${quote(override)} is not PATH=VALUE.`, {
      file: '--set',
      hint: 'For example: --set parameters.constants.g=0.2',
    });
  }
  const value = new Source(match[2], `--set ${match[1]}`).read();
  return new Source('', '--set').guard(() => withValue(problem, match[1], value));
}

async function readSource(
  file: string | undefined,
  name: string,
  out?: readonly string[],
): Promise<Source> {
  try {
    const limit = LIMITS.jsonLength;
    return new Source(
      decodeText(await (file ? readInput(file, limit, out) : readStream(process.stdin, limit))),
      name,
    );
  } catch (error) {
    throw error instanceof InputError ? error.at({ file: name }) : error;
  }
}

function resolveFile(name: string): string {
  if (existsSync(name) && !statSync(name).isDirectory()) return name;
  const examples = exampleFiles();
  const example = examples.get(name);
  if (example) return example;
  const near = nearest(name, examples.keys());
  throw new InputError(`There is no file or example ${quote(name)}.`, {
    hint: near ? `Did you mean the example "${near}"?` : '`rholab examples` lists the examples.',
  });
}
