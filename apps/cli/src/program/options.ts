// The options that several commands share.
import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';

export function integer(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function positive(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError('Give a positive number.');
}

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
export const listed = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((item) => item.trim()),
];
export const json = (): Option => new Option('--json', 'print only JSON');
export const out = (): Option =>
  new Option(
    '--out <file>',
    'also write the result, as .json, .csv, .npz, .nc, .svg, .png, .npc or .cube',
  ).argParser(repeated);
export const server = (): Option =>
  new Option('--server <url>', 'work against this catalogue, with the token in RHOLAB_TOKEN');
export const threads = (): Option =>
  new Option('--threads <n>', 'threads to compute on; the result does not depend on it').argParser(
    integer(1, 256),
  );
export const methods = (): Option =>
  new Option('--methods <a,b>', 'only these methods').argParser(listed);
export const reference = (): Option =>
  new Option('--reference <id>', 'measure against this archived run');
export const columns = (): Option =>
  new Option('--columns <a,b>', "headings for the table's columns; - leaves one out").argParser(
    listed,
  );
export const backend = (): Option =>
  new Option('--backend <name>', 'where to compute')
    .choices(['cpu', 'auto', 'gpu'])
    .env('RHOLAB_BACKEND')
    .default('cpu');

/** Adds the argument and the options that say which problem is meant. */
export function withProblem(command: Command, argument = '<file>'): Command {
  return command
    .argument(argument, 'a problem file, the name of an example, or - for standard input')
    .option('--method <id>', "use this method instead of the file's")
    .option('--set <path=value>', 'change a value, as in parameters.constants.g=0.2', repeated);
}

/** Adds the options that `run` and every study share. */
export function withSolving(command: Command): Command {
  return command
    .addOption(json())
    .addOption(out())
    .addOption(threads())
    .addOption(backend())
    .addOption(server().conflicts(['archive', 'local']))
    .option('--local', 'solve a study here, even if the PostgreSQL server has workers')
    .option('--no-archive', 'touch no database');
}

/** An action that loads its command first. */
export function lazy<Args extends unknown[]>(
  load: () => Promise<(...args: Args) => unknown>,
): (...args: Args) => Promise<void> {
  return async (...args) => void (await (await load())(...args));
}

export const ID = 'the id of a run or a study, or the start of it';
export const IDS = 'ids of runs or studies, or the start of each';

/** A command that works on this machine's archive, or on a server's. */
export function catalogueCommand(program: Command, name: string, description: string): Command {
  return program.command(name).description(description).addOption(json()).addOption(server());
}
