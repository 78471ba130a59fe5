import { createReadStream, existsSync, statSync } from 'node:fs';
import { InputError, LIMITS, nearest, quote, Source, toProblem, withValue } from '@rholab/core';
import type { Problem } from '@rholab/core';
import { exampleFiles } from './examples';

export interface ProblemFlags {
  readonly method?: string;
  readonly set?: readonly string[];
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
  const source = new Source(await readText(name), name === '-' ? 'standard input' : name);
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
    return cause ? error.at({ file: `override ${quote(cause)}` }) : source.locate(error);
  };
  try {
    const typed = source.read();
    return {
      problem: toProblem(overrides.reduce(applyOverride, typed)),
      source,
      overrides,
      locate,
    };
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

async function readText(name: string): Promise<string> {
  const pieces: Buffer[] = [];
  let length = 0;
  try {
    for await (const piece of name === '-' ? process.stdin : createReadStream(resolveFile(name))) {
      pieces.push(piece as Buffer);
      // The length is refused later, by the reader that knows its limit.
      if ((length += (piece as Buffer).length) > LIMITS.jsonLength) break;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`The file cannot be read: ${(error as Error).message}.`, { file: name });
  }
  const bytes = Buffer.concat(pieces);
  const mark = bytes.subarray(0, 2).toString('hex');
  return new TextDecoder(
    mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8',
  ).decode(bytes);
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
