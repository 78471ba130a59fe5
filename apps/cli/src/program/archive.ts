import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import {
  catalogueCommand,
  ID,
  IDS,
  integer,
  json,
  lazy,
  out,
  positive,
  repeated,
  threads,
} from './options';

function date(text: string): Date {
  if (/^\d{4}-\d\d-\d\d/.test(text) && !Number.isNaN(Date.parse(text))) return new Date(text);
  throw new InvalidArgumentError('Give a date such as 2025-03-01, or 2025-03-01T12:00Z.');
}

function withFilters(command: Command): Command {
  return command
    .option(
      '--where <condition>',
      "only runs that meet it, as in 'parameters.constants.g>0.1'",
      repeated,
    )
    .option('--model <id>', 'only runs of this model')
    .option('--method <id>', 'only runs of this method')
    .option('--study <id>', 'only the runs of this study')
    .option('--tag <tag>', 'only runs with this tag', repeated)
    .option('--owner <name>', 'only the runs of this token')
    .option('--text <words>', 'only runs with these words in their title or note')
    .option('--since <date>', 'only runs from then on', date)
    .option('--before <date>', 'only earlier runs', date);
}

export function addArchive(program: Command): void {
  const command = (name: string, description: string): Command =>
    catalogueCommand(program, name, description);
  const curate = (): Promise<typeof import('../commands/curate')> => import('../commands/curate');
  const transfer = (): Promise<typeof import('../commands/transfer')> =>
    import('../commands/transfer');

  withFilters(command('list', 'list archived runs and studies, newest first'))
    .addOption(
      new Option('--status <status>', 'only runs that stand there').choices([
        'queued',
        'running',
        'succeeded',
        'failed',
        'cancelled',
      ]),
    )
    .option('--order <key>', 'order by created, title, model, method, status, tag, owner or a path')
    .option('--descending', 'with --order, the largest first')
    .option('--limit <n>', 'how many; 20 in a table and all in JSON, unless given', integer(1, 1e9))
    .addOption(
      new Option('--studies', 'only studies').conflicts([
        'where',
        'model',
        'method',
        'study',
        'owner',
        'since',
        'before',
        'order',
      ]),
    )
    .action(lazy(async () => (await import('../commands/list')).list));

  command('show', 'show an archived run or study')
    .argument('<id>', ID)
    .option('--problem', 'print only the problem, as a file that can be run')
    .addOption(out())
    .action(lazy(async () => (await import('../commands/show')).show));

  withFilters(
    command('rerun', 'solve an archived run again, and say whether the result is the same')
      .argument('[id]', "a run's id, or the start of it")
      .addOption(threads())
      .option('--all', 'audit the archive: rerun every run, or those that the options below pick'),
  ).action(lazy(async () => (await import('../commands/rerun')).rerun));

  command('extend', 'add trajectories to an archived ensemble, or finish one that was stopped')
    .argument('<id>', "a run's id, or the start of it")
    .option('--trajectories <n>', 'how many to have in all', integer(1, Number.MAX_SAFE_INTEGER))
    .option('--target-stderr <x>', 'go on until no standard error is above this', positive)
    .addOption(out())
    .addOption(threads())
    .action(lazy(async () => (await import('../commands/extend')).extend));

  command('tag', 'add tags to a run or a study, or show them')
    .argument('<id>', ID)
    .argument('[tags...]', 'the tags')
    .option('--remove', 'remove them instead')
    .action(lazy(async () => (await curate()).tag));

  command('note', 'write the note of a run or a study, or show it')
    .argument('<id>', ID)
    .argument('[text...]', 'the note, which replaces the old one; "" removes it')
    .option('--title <text>', 'change its title')
    .action(lazy(async () => (await curate()).note));

  command('delete', 'delete runs or studies for good')
    .argument('<ids...>', IDS)
    .action(lazy(async () => (await curate()).remove));

  command('cite', 'print BibTeX for runs or studies, and for the methods that they used')
    .argument('<ids...>', IDS)
    .action(lazy(async () => (await curate()).cite));

  command('export', 'write runs or studies, with their inputs and lineage, as an RO-Crate')
    .argument('<ids...>', IDS)
    .requiredOption('--out <file>', 'the zip file to write')
    .action(lazy(async () => (await transfer()).exportCrate));

  command('import', 'check an exported RO-Crate, and add it to the archive')
    .argument('<file>', 'the zip file')
    .action(lazy(async () => (await transfer()).importCrate));

  program
    .command('copy')
    .description('copy the whole archive into another, as a backup or to move it')
    .requiredOption('--to <place>', 'a postgres:// address, or the folder of an embedded database')
    .addOption(json())
    .action(lazy(async () => (await transfer()).copy));
}
