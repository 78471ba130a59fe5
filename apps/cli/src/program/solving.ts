import { launchAhead } from '@rholab/runner/launch';
import type { Command } from 'commander';
import {
  columns,
  json,
  lazy,
  listed,
  methods,
  out,
  reference,
  repeated,
  server,
  withProblem,
  withSolving,
} from './options';

/** A command for one kind of study. Each option that is added to it is the setting of that name. */
function studyCommand(
  program: Command,
  kind: string,
  description: string,
  argument?: string,
): Command {
  return withSolving(withProblem(program.command(kind).description(description), argument))
    .option('--reuse', 'take runs that the archive already has (the default)')
    .option('--no-reuse', 'solve every run afresh')
    .action(lazy(async () => (await import('../commands/study')).studyAction(kind)));
}

export function addSolving(program: Command): void {
  withSolving(withProblem(program.command('run')))
    .description('solve a problem, or carry out a study file, and archive it')
    .option('--reuse', 'take an archived run of the same problem and settings, if there is one')
    .option('--no-reuse', 'solve every run of a study file afresh')
    .hook('preAction', (command) => void (command.opts().server ?? launchAhead()))
    .action(lazy(async () => (await import('../commands/run')).run));

  studyCommand(program, 'compare', 'solve a problem by every method that suits it')
    .addOption(methods())
    .addOption(reference())
    .option('--over <path=values>', 'repeat it along this path, as sweep does', repeated)
    .option('--budget <seconds>', 'the time allowed for each method; 60 unless given');

  studyCommand(program, 'converge', 'tighten each setting until the result stops moving')
    .option('--tolerance <x>', 'the error allowed in any reported value; 1e-6 unless given')
    .option('--levels <part>', "also raise this part's truncation", listed)
    .option('--budget <seconds>', 'the solving time allowed in all; 600 unless given');

  studyCommand(
    program,
    'benchmark',
    'measure error against cost; with no file, run the suite',
    '[file]',
  )
    .addOption(methods())
    .addOption(reference())
    .option('--norm <name>', 'how to measure error: frobenius, kondov, max or rms')
    .option('--tolerance <x>', 'the error at which methods are ranked; 1e-6 unless given')
    .option('--repeats <n>', 'timings of each run; 3 unless given')
    .option('--size <path=values>', 'also measure cost against this size')
    .option('--budget <seconds>', 'the solving time for each method; 10 unless given');

  studyCommand(program, 'sweep', 'solve a grid of problems, and gather them into one result')
    .option('--over <path=values>', 'FROM:TO:POINTS, FROM:TO:POINTS:log or a,b,c', repeated)
    .option('--zip', 'vary the paths together')
    .option('--diagnostics <a,b>', "also gather these numbers of each run's diagnostics", listed)
    .option('--show <a,b>', 'put only these variables in the table and the plot', listed);

  studyCommand(program, 'fit', 'fit parameters to measured data by least squares')
    .option('--data <file>', 'a table whose columns are headed with a coord and variables')
    .option(
      '--vary <path>',
      'PATH, PATH=START or PATH=LOW:HIGH; add :log for a log scale',
      repeated,
    )
    .addOption(columns())
    .option(
      '--weights <kind>',
      'take a column of errors as absolute (the default), relative or none',
    )
    .option('--amplitude', 'also fit a factor on each variable')
    .option('--phase', 'make that factor complex, for data with both parts')
    .option('--baseline [degree]', 'also fit a constant, or a polynomial, beneath each variable')
    .option('--shift', "also fit an offset of the data's coord")
    .option('--log', 'fit the logarithm of the data')
    .option('--iterations <n>', 'the most steps to take; 100 unless given');

  program
    .command('score')
    .description("measure the error of another program's output against an archived run")
    .argument('<data>', 'a table whose columns are headed with a coord and variables, or -')
    .requiredOption('--against <id>', "a run's id, or the start of it")
    .addOption(columns())
    .option('--tolerance <x>', 'fail if the error is larger')
    .addOption(json())
    .addOption(out())
    .addOption(server())
    .action(lazy(async () => (await import('../commands/against')).score));

  program
    .command('diff')
    .description('show how two archived runs differ, in what was asked and in their results')
    .argument('<first>', "a run's id, or the start of it")
    .argument('<second>', 'the run to hold against it')
    .addOption(json())
    .addOption(out())
    .addOption(server())
    .action(lazy(async () => (await import('../commands/against')).diff));

  withProblem(
    program.command('check').description('check a problem, and list the methods that suit it'),
  )
    .addOption(json())
    .action(lazy(async () => (await import('../commands/check')).check));
}
