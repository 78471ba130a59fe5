// `npm run bench [-- NAME…]` times the workloads beside QuTiP, and checks both answers.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, Source } from '@rholab/core';
import { installedPath } from '@rholab/installation';
import { plannerFor } from '@rholab/registry';
import { checkRun, loadCases, problemOf, TEST_ROOT } from '../support/cases';
import { measure, median, timeProblem } from './measure';

const REPEATS = 5;
const wanted = (name) => process.argv.length === 2 || process.argv.includes(name);
const megabytes = (bytes) => Math.round(bytes / 1e6);
const rounded = (value) => Number(value.toPrecision(3));

function peerPython() {
  if (process.env.RHOLAB_PYTHON) return process.env.RHOLAB_PYTHON;
  const prefix = installedPath('.cache', 'qutip');
  const python = join(prefix, process.platform === 'win32' ? 'python.exe' : 'bin/python');
  if (existsSync(python)) return python;
  try {
    console.error('Installing QuTiP from conda-forge…');
    execFileSync(
      'micromamba',
      ['create', '-qy', '-p', prefix, '-c', 'conda-forge', 'qutip=5.3.1'],
      { stdio: 'inherit' },
    );
    return python;
  } catch {
    console.error(
      'The benchmark needs micromamba, or RHOLAB_PYTHON set to a Python with QuTiP 5.3.1.',
    );
    process.exit(1);
  }
}

function timePeer(name) {
  // These variables hold OpenBLAS to an older, slower kernel.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([key]) => !key.startsWith('OPENBLAS_')),
  );
  const args = [
    '-W',
    'ignore',
    join(import.meta.dirname, 'peer.py'),
    name,
    join(TEST_ROOT, 'workloads', `${name}.json`),
    String(REPEATS),
  ];
  const peer = JSON.parse(execFileSync(peerPython(), args, { env, encoding: 'utf8' }));
  return { ...peer, seconds: median(peer.seconds) };
}

function compare(workload) {
  const {
    name,
    expect,
    runs: [run],
  } = workload;
  const problem = problemOf(workload, run);
  try {
    plannerFor(problem).plan();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`${name} is left out: ${error.message}`);
    return [];
  }
  const [ours, single, peer] = [
    timeProblem(problem, REPEATS),
    timeProblem(problem, REPEATS, ['--threads', '1']),
    timePeer(name),
  ];
  const checks = {
    Rholab: checkRun(ours.result, expect, run),
    QuTiP: checkRun(peer, { data: expect.data }, run),
  };
  for (const [who, { faults }] of Object.entries(checks)) {
    if (faults.length > 0) console.error(`${name}: ${who} is wrong: ${faults.join('; ')}`);
    if (faults.length > 0) process.exitCode = 1;
  }
  const row = {
    method: ours.result.method,
    seconds: rounded(ours.seconds),
    '1 thread': rounded(single.seconds),
    QuTiP: rounded(peer.seconds),
    ratio: rounded(peer.seconds / ours.seconds),
    MB: megabytes(ours.bytes),
    'QuTiP MB': megabytes(peer.bytes),
    error: checks.Rholab.error.toExponential(0),
    'QuTiP error': checks.QuTiP.error.toExponential(0),
  };
  return [[name, row]];
}

function timeCommands() {
  const env = { RHOLAB_HOME: mkdtempSync(join(tmpdir(), 'rholab-bench-')), DATABASE_URL: '' };
  measure(['list'], '', env);
  const commands = ['run jaynes-cummings --no-archive', 'run jaynes-cummings', 'list'];
  const rows = commands.map((command) => {
    const walls = Array.from({ length: REPEATS }, () => measure(command.split(' '), '', env).wall);
    return [`rholab ${command}`, { 'wall seconds': rounded(median(walls)) }];
  });
  rmSync(env.RHOLAB_HOME, { recursive: true });
  console.table(Object.fromEntries(rows));
}

/** Problems whose generator would not fit in memory as a matrix. */
function timeLargeProblems() {
  const { chain, redfield } = Object.fromEntries(
    loadCases('workloads').map((workload) => [
      workload.name,
      problemOf(workload, workload.runs[0]),
    ]),
  );
  const spins = {
    space: [{ name: 's', levels: 2, count: 10 }],
    hamiltonian: 'sum(k, 0, 8, sz(s[k])*sz(s[k+1])) + 0.7*sum(k, 0, 9, sx(s[k]))',
    jumps: [{ for: { k: [0, 9] }, each: 'sqrt(0.05)*sm(s[k])' }],
    initial: 'ket(0, 0, 0, 0, 0, 0, 0, 0, 0, 0)',
    observables: { z: 'sz(s[0])' },
  };
  const [electron, vibration] = redfield.parameters.space;
  const levels = { ...redfield.parameters, space: [electron, { ...vibration, levels: 128 }] };
  const rows = [
    ['10 spins', chain, spins],
    ['Redfield, 256 levels', redfield, levels],
  ].map(([name, problem, parameters]) => {
    const times = { to: 2, points: 21 };
    const { seconds, bytes } = timeProblem({ ...problem, parameters: { ...parameters, times } }, 1);
    return [name, { seconds: rounded(seconds), MB: megabytes(bytes) }];
  });
  console.table(Object.fromEntries(rows));
}

/** Wave functions in spaces too large for a density matrix, and the memory of a growing ensemble. */
function timeWaveFunctions() {
  const [workload] = loadCases('workloads').filter(({ name }) => name === 'jumps');
  const ensemble = (trajectories) =>
    problemOf(workload, { method: 'jumps', options: { trajectories } });
  const problem = (method, options, parameters) => ({
    model: 'open-system',
    method,
    options,
    parameters,
  });
  const rows = Object.entries({
    'jumps workload, 2,000 trajectories': ensemble(2000),
    'jumps workload, 50,000 trajectories': ensemble(50_000),
    'jumps, 14 spins, 100 trajectories': problem(
      'jumps',
      { trajectories: 100 },
      {
        space: [{ name: 's', levels: 2, count: 14 }],
        hamiltonian: 'sum(k, 0, 12, sz(s[k])*sz(s[k+1])) + 0.7*sum(k, 0, 13, sx(s[k]))',
        jumps: [{ for: { k: [0, 13] }, each: 'sqrt(0.05)*sm(s[k])' }],
        initial: `ket(${Array(14).fill(0).join()})`,
        observables: { z: 'sz(s[0])' },
        times: { to: 5, points: 51 },
      },
    ),
    'vwp, 2000 levels': problem(
      'vwp',
      {},
      {
        space: [{ name: 'c', levels: 2000 }],
        hamiltonian: 'n(c) + 0.0002*n(c)^2',
        jumps: ['sqrt(0.01)*a(c)'],
        initial: 'coherent(38)',
        observables: { field: 'a(c)' },
        times: { to: 2, points: 21 },
      },
    ),
    'signed-jumps, 512 states, 200 trajectories': new Source(
      readFileSync(installedPath('examples', 'transfer-two-modes.yaml'), 'utf8'),
    ).read(),
  }).map(([name, each]) => {
    const { seconds, bytes } = timeProblem(each, 1);
    return [name, { seconds: rounded(seconds), MB: megabytes(bytes) }];
  });
  console.table(Object.fromEntries(rows));
}

/** The workloads with about ten times as many numbers in their state, or as many trajectories. */
function timeGrowth() {
  const levels = (part, count) => (problem) => void (problem.parameters.space[part].levels = count);
  const growths = {
    chain({ parameters }) {
      for (const k of [8, 9]) {
        parameters.space.push({ name: `q${k}`, levels: 2 });
        parameters.hamiltonian += ` + sz(q${k - 1})*sz(q${k}) + sx(q${k})`;
        parameters.jumps.push(`sqrt(0.1)*sm(q${k})`);
      }
      parameters.initial = `ket(${Array(10).fill(0).join()})`;
    },
    driven: levels(1, 76),
    fmo: ({ options }) => void (options.depth = 6),
    jumps: ({ options }) => void (options.trajectories = 20_000),
    kerr: levels(0, 316),
    redfield: levels(1, 101),
  };
  const rows = loadCases('workloads').map((workload) => {
    const problem = structuredClone(problemOf(workload, workload.runs[0]));
    growths[workload.name](problem);
    const [all, one] = [[], ['--threads', '1']].map((flags) => timeProblem(problem, 1, flags));
    return [
      workload.name,
      { seconds: rounded(all.seconds), '1 thread': rounded(one.seconds), MB: megabytes(all.bytes) },
    ];
  });
  console.table(Object.fromEntries(rows));
}

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}; medians of ${REPEATS}`,
);
const rows = loadCases('workloads')
  .filter(({ name }) => wanted(name))
  .flatMap(compare);
if (rows.length > 0) {
  console.table(Object.fromEntries(rows));
  const product = rows.reduce((all, [, { ratio }]) => all * ratio, 1);
  console.log(`The geometric mean of the ratios is ${rounded(product ** (1 / rows.length))}.`);
}
if (wanted('growth')) timeGrowth();
if (wanted('large')) timeLargeProblems();
if (wanted('waves')) timeWaveFunctions();
if (wanted('commands')) timeCommands();
