import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import {
  backend,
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
  withProblem,
} from './options';

const DAYS_IN = { s: 1 / 86_400, m: 1 / 1440, h: 1 / 24, d: 1, y: 365 };
const LONGEST_DAYS = 3650;

function days(text: string): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?)([smhdy]?)$/.exec(text) ?? [];
  const length = Number(count) * DAYS_IN[(unit || 'd') as 'd'];
  if (length > 0 && length <= LONGEST_DAYS) return length;
  throw new InvalidArgumentError('Give a time of up to ten years, such as 12h, 30d or 2y.');
}

function withWorker(command: Command): Command {
  return command
    .addOption(threads())
    .option('--concurrency <n>', 'runs at once; one for each thread, unless given', integer(1, 256))
    .option('--time-limit <seconds>', 'give a run up after this long', positive)
    .option('--memory-limit <MiB>', 'give a run up if its process grows past this', positive)
    .option(
      '--grace <seconds>',
      'when told to stop, let runs go on for this long',
      integer(0, 1e6),
      0,
    );
}

export function addService(program: Command): void {
  const queue = (): Promise<typeof import('../commands/queue')> => import('../commands/queue');
  const tokens = (): Promise<typeof import('../commands/token')> => import('../commands/token');

  withProblem(
    catalogueCommand(program, 'submit', 'queue a problem or a study file, and print its id'),
  )
    .addOption(backend())
    .option('--time-limit <seconds>', 'give the run up after this long', positive)
    .option('--reuse', 'take an archived run of the same problem and settings, if there is one')
    .option('--no-reuse', 'solve every run of a study file afresh')
    .action(lazy(async () => (await queue()).submit));

  catalogueCommand(program, 'wait', 'wait for queued runs or studies to end')
    .argument('<ids...>', IDS)
    .addOption(out())
    .action(lazy(async () => (await queue()).wait));

  catalogueCommand(program, 'cancel', 'stop a queued or running run or study')
    .argument('<id>', ID)
    .action(lazy(async () => (await queue()).cancel));

  withWorker(
    program
      .command('serve')
      .description('serve the catalogue and GraphQL, with a worker')
      .option(
        '--port <n>',
        'the port; the first free one from 4000, unless given',
        integer(0, 65535),
      )
      .option(
        '--host <address>',
        'the address to listen on; any but loopback needs tokens',
        '127.0.0.1',
      )
      .option('--public', 'let anyone read; writing needs a token')
      .option(
        '--origin <url>',
        "a proxy's address for this server; tokens are then needed",
        repeated,
      )
      .option(
        '--rate <n>',
        'requests a second for each token, or each address without one',
        positive,
        100,
      )
      .option(
        '--backlog <n>',
        'the runs and studies that one token may have waiting',
        integer(1, 1e9),
        1000,
      )
      .option('--examples', 'run three examples first, if the archive is empty')
      .option('--no-worker', 'leave the solving to `rholab worker`'),
  ).action(lazy(async () => (await import('../commands/serve')).serve));

  withWorker(program.command('worker').description('take runs and studies from the queue')).action(
    lazy(async () => (await import('../commands/worker')).work),
  );

  const token = program.command('token').description('create, list and revoke API tokens');
  const named = (name: string, description: string): Command =>
    token
      .command(name)
      .description(description)
      .argument('[name]', 'its name, which runs record as their owner')
      .option('--name <name>', 'the same')
      .addOption(json());
  named('create', 'create a token, and print it once')
    .addOption(
      new Option('--role <role>', 'what it may do')
        .choices(['read', 'write', 'admin'])
        .default('write'),
    )
    .addOption(
      new Option('--expires <time>', 'how long it lasts, such as 12h, 30d or 2y')
        .argParser(days)
        .default(365, '1y'),
    )
    .action(lazy(async () => (await tokens()).create));
  token
    .command('list')
    .description('list the tokens, without their secrets')
    .addOption(json())
    .action(lazy(async () => (await tokens()).list));
  named('revoke', 'revoke a token at once').action(lazy(async () => (await tokens()).revoke));
}
