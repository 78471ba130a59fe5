// Names and help only. Each command's code is loaded when it runs, which keeps the others quick.
import { currentBuild } from '@rholab/installation';
import { Command, InvalidArgumentError, Option } from 'commander';

export function integer(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
const listed = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((item) => item.trim()),
];
const json = (): Option => new Option('--json', 'print only JSON');
const out = (): Option =>
  new Option(
    '--out <file>',
    'also write the result, as .json, .csv, .npz, .nc, .svg or .png',
  ).argParser(repeated);
const threads = (): Option =>
  new Option('--threads <n>', 'threads to compute on; the result does not depend on it').argParser(
    integer(1, 256),
  );
const methods = (): Option => new Option('--methods <a,b>', 'only these methods').argParser(listed);
const reference = (): Option => new Option('--reference <id>', 'measure against this archived run');
const columns = (): Option =>
  new Option('--columns <a,b>', "headings for the table's columns; - leaves one out").argParser(
    listed,
  );
const backend = (): Option =>
  new Option('--backend <name>', 'where to compute')
    .choices(['cpu', 'auto', 'gpu'])
    .env('RHOLAB_BACKEND')
    .default('cpu');

/** Adds the argument and the options that say which problem is meant. */
function withProblem(command: Command, argument = '<file>'): Command {
  return command
    .argument(argument, 'a problem file, the name of an example, or - for standard input')
    .option('--method <id>', "use this method instead of the file's")
    .option('--set <path=value>', 'change a value, as in parameters.constants.g=0.2', repeated);
}

/** Adds the options that `run` and every study share. */
function withSolving(command: Command): Command {
  return command
    .addOption(json())
    .addOption(out())
    .addOption(threads())
    .addOption(backend())
    .option('--no-archive', 'touch no database');
}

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
    .action(lazy(async () => (await import('./commands/study')).studyAction(kind)));
}

/** An action that loads its command first. */
function lazy<Args extends unknown[]>(
  load: () => Promise<(...args: Args) => unknown>,
): (...args: Args) => Promise<void> {
  return async (...args) => void (await (await load())(...args));
}

export function createProgram(): Command {
  const program = new Command('rholab')
    .description('Solve, archive and rerun problems in open quantum systems.')
    .version(currentBuild().version)
    .showSuggestionAfterError()
    .exitOverride();

  withSolving(withProblem(program.command('run')))
    .description('solve a problem, or carry out a study file, and archive it')
    .option('--reuse', 'take an archived run of the same problem and settings, if there is one')
    .option('--no-reuse', 'solve every run of a study file afresh')
    .action(lazy(async () => (await import('./commands/run')).run));

  studyCommand(program, 'compare', 'solve a problem by every method that suits it')
    .addOption(methods())
    .addOption(reference())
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
    .action(lazy(async () => (await import('./commands/against')).score));

  program
    .command('diff')
    .description('show how two archived runs differ, in what was asked and in their results')
    .argument('<first>', "a run's id, or the start of it")
    .argument('<second>', 'the run to hold against it')
    .addOption(json())
    .addOption(out())
    .action(lazy(async () => (await import('./commands/against')).diff));

  withProblem(
    program.command('check').description('check a problem, and list the methods that suit it'),
  )
    .addOption(json())
    .action(lazy(async () => (await import('./commands/check')).check));

  program
    .command('rerun')
    .description('solve an archived run again, and say whether the result is the same')
    .argument('<id>', "a run's id, or the start of it")
    .addOption(json())
    .addOption(threads())
    .action(lazy(async () => (await import('./commands/rerun')).rerun));

  program
    .command('list')
    .description('list archived runs and studies, newest first')
    .option('--limit <n>', 'how many; 20 in a table and all in JSON, unless given', integer(1, 1e9))
    .option('--model <id>', 'only runs of this model')
    .option('--method <id>', 'only runs of this method')
    .option('--study <id>', 'only the runs of this study')
    .option('--studies', 'only studies')
    .addOption(json())
    .action(lazy(async () => (await import('./commands/list')).list));

  program
    .command('show')
    .description('show an archived run or study')
    .argument('<id>', 'its id, or the start of it')
    .option('--problem', 'print only the problem, as a file that can be run')
    .addOption(json())
    .addOption(out())
    .action(lazy(async () => (await import('./commands/show')).show));

  program
    .command('models')
    .description('list the models and their parameters')
    .addOption(json())
    .action(lazy(async () => (await import('./commands/catalogue')).models));

  program
    .command('methods')
    .description('list the methods and their options')
    .argument('[model]', 'only those of this model')
    .addOption(json())
    .action(lazy(async () => (await import('./commands/catalogue')).methods));

  program
    .command('examples')
    .description('list the examples, or print one')
    .argument('[name]', 'the example to print')
    .addOption(json())
    .action(lazy(async () => (await import('./commands/catalogue')).examples));

  program
    .command('schema')
    .description('print the JSON Schema of problem files, for editors')
    .action(lazy(async () => (await import('./commands/schema')).schema));

  program
    .command('serve')
    .description('serve the catalogue and GraphQL, with a worker')
    .option('--port <n>', 'the port; the first free one from 4000, unless given', integer(0, 65535))
    .option('--host <address>', 'a loopback address to listen on', '127.0.0.1')
    .option('--examples', 'run two examples first, if the archive is empty')
    .addOption(threads())
    .action(lazy(async () => (await import('./commands/serve')).serve));

  program
    .command('worker')
    .description('take runs from the queue')
    .addOption(threads())
    .action(lazy(async () => (await import('./commands/serve')).work));

  return program;
}
