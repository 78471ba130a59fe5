import { differenceAt, numeric } from '@rholab/core';
import type { Context, Dataset, Method, Solution } from '@rholab/core';
import { MEBIBYTE, NumericalError } from '@rholab/numerics';
import * as z from 'zod';
import {
  correlationOf,
  DECOMPOSITION_OPTIONS,
  decompositionRefusal,
  DECOMPOSITIONS,
} from '../baths/decomposition';
import { TOKIEDA_2025 } from '../citations';
import { HEOM_OPTIONS } from '../heom/options';
import { moreTerms } from '../heom/truncation';
import { exactCorrelation, startsInfinite } from './examiner';
import type { BathTest } from './model';
import { crossCheck, DAMPED_OSCILLATOR } from './oscillator-exact';
import { outputBytes, outputsOf, scalarOf } from './outputs';
import { SCANNED_TERMS, scanOf, suitable } from './scan';
import { decomposerOf, nameOf, rangeOf, Trials } from './trials';
import type { Trial } from './trials';

const TIGHTEST_TOLERANCE = 1e-12;
/** The dense matrices of the solver, in real numbers for each entry, and its seconds divided by K³. */
const MATRICES = 24;
const CUBE_SECONDS = 1e-7;

const options = z.strictObject({
  ...DECOMPOSITION_OPTIONS,
  fitTime: DECOMPOSITION_OPTIONS.fitTime.describe(
    'The time up to which C(t) is fitted: until both C and the oscillator have relaxed.',
  ),
  terminator: HEOM_OPTIONS.shape.terminator,
  tolerance: numeric(z.number().min(TIGHTEST_TOLERANCE).max(1))
    .default(1e-3)
    .describe('The relative error to aim at in C, the variances and the spectrum of q.'),
  scan: z
    .union([z.boolean(), z.array(z.enum(DECOMPOSITIONS)).min(1)], {
      error: `true, false, or a list of ${DECOMPOSITIONS.join(', ')}`,
    })
    .default(false)
    .describe(
      `Tries these decompositions, or all that suit, with up to terms (${SCANNED_TERMS}) terms, and takes the cheapest that meets the tolerance.`,
    ),
});
type Options = z.output<typeof options>;

function sizeOf(test: BathTest, given: Options): number {
  const terms = given.terms ?? SCANNED_TERMS;
  return 2 + decomposerOf(test, given).count({ poles: terms, fitted: terms });
}

export const oscillatorHeom: Method<BathTest, Options> = {
  id: 'oscillator-heom',
  title: 'The oscillator on a decomposed bath',
  description:
    'Decomposes C(t) as heom does, solves the hierarchy of the oscillator, which closes exactly, and reports its errors against the exact solution.',
  version: 1,
  citations: [TOKIEDA_2025],
  options,
  tighten: {
    tolerance: ({ tolerance, terms }) =>
      terms === undefined && tolerance >= 10 * TIGHTEST_TOLERANCE
        ? Number((tolerance / 10).toPrecision(12))
        : undefined,
    terms: ({ terms }, { mostTerms }) =>
      terms !== undefined && moreTerms(terms, 2) <= Number(mostTerms)
        ? moreTerms(terms, 2)
        : undefined,
  },
  equation: () => DAMPED_OSCILLATOR,
  memory(test, given) {
    const size = sizeOf(test, given);
    return 32 * MEBIBYTE + 8 * MATRICES * size * size + 2 * outputBytes(test);
  },
  refusal(test, given) {
    const { scan, decomposition, terms = SCANNED_TERMS } = given;
    if (!scan) return decompositionRefusal([decomposerOf(test, given)], given);
    if (decomposition !== 'auto')
      return 'a scan names its decompositions in scan; leave out decomposition.';
    if (terms < 2) return 'a scan needs at least 2 terms.';
    const decomposerFor = (name: Options['decomposition']): ReturnType<typeof decomposerOf> =>
      decomposerOf(test, { ...given, decomposition: name });
    const named = scan === true ? [] : scan.map((name) => decomposerFor(name).refusal());
    if (decomposerFor('auto').schemes.length === 0 || suitable(scan, decomposerFor).size === 0)
      return named.find(Boolean) ?? 'this density leaves nothing to decompose.';
    return named.find(Boolean) ?? decompositionRefusal([], given);
  },
  seconds(test, given) {
    const size = sizeOf(test, given);
    const trials = given.scan ? 40 : given.terms === undefined ? 8 : 1;
    return (
      0.2 + trials * (0.05 + size * (CUBE_SECONDS * size * size + 1e-6 * test.frequencies.length))
    );
  },
  solve(test, given, context) {
    const trials = new Trials(test, given);
    const { scan, terms } = given;
    const table = scan ? scanOf(trials, scan, given, (share) => context.progress(share)) : null;
    const single = (): Trial | null =>
      terms === undefined
        ? trials.search(trials.decomposer())
        : trials.one(trials.decomposer(), terms);
    const trial = table ? table.chosen : single();
    if (!trial) {
      throw new NumericalError(
        'The oscillator is unstable on this model of the bath, and has no steady state. Change terms or the range of the fit, or try another decomposition.',
      );
    }
    const { coords, data, ...rest } = report(test, given, trials, trial, context);
    return {
      coords: { ...coords, ...table?.coords },
      data: { ...data, ...table?.data },
      sparse: Object.keys(table?.data ?? {}),
      ...rest,
    };
  },
};

function report(
  test: BathTest,
  { tolerance, terminator, scan }: Options,
  { equilibrium, examiner }: Trials,
  { decomposer, terms, stretch, decomposition, exponentials, marks }: Trial,
  context: Context,
): Solution {
  const { deltaC, deltaQ2, deltaP2, deltaSpectrum, worst } = marks;
  const modelled = (time: number): ReturnType<typeof correlationOf> =>
    correlationOf(decomposition.terms, time);
  const { coords, data } = outputsOf(test, marks.found, modelled);
  const [correlation, isInfinite] = [exactCorrelation(test), startsInfinite(test)];
  const exact = outputsOf(test, examiner.exact, (time) =>
    time === 0 && isInfinite ? modelled(time) : correlation(time),
  );
  const errorEstimates = missesOf({ coords, data }, exact);
  const check = crossCheck(equilibrium, test.v0, 1e-8);
  for (const warning of [...decomposition.warnings, ...(check.warning ? [check.warning] : [])])
    context.warn(warning);
  if (isInfinite && test.times[0] === 0)
    context.warn({
      code: 'infinite-exact',
      message: 'The exact C(0) is infinite; only its model is finite.',
    });
  if (deltaSpectrum.some(Number.isNaN))
    context.warn({
      code: 'infinite-exact',
      message: 'The exact qSpectrum is infinite at ω = 0; only its model is finite.',
    });
  const converged = worst <= tolerance;
  const verdict = `${nameOf(decomposer)} with ${terms} terms (${exponentials} exponentials), whose largest relative error is ${worst.toPrecision(2)}`;
  if (!converged) {
    context.warn({
      code: 'not-converged',
      message: `The tolerance of ${tolerance} is not met by ${verdict}. Raise terms, widen the range of the fit, or try another decomposition.`,
    });
  }
  const pairs = (key: 'amplitude' | 'rate'): number[][] =>
    decomposition.terms.map((term) => [term[key].re, term[key].im]);
  return {
    coords,
    data: {
      ...data,
      ...(deltaC !== undefined && { deltaC: scalarOf(deltaC) }),
      deltaQ2: scalarOf(deltaQ2),
      deltaP2: scalarOf(deltaP2),
      ...(deltaSpectrum.length > 0 && { deltaSpectrum: { dims: ['omega'], re: deltaSpectrum } }),
    },
    errorEstimate: Math.max(...Object.values(errorEstimates)) + (check.error ?? 0),
    statistics: {
      ...{ decomposition: nameOf(decomposer), terms, exponentials, converged, errorEstimates },
      ...(decomposer.schemes.length > 0 && { mostTerms: rangeOf(decomposer)[1] }),
      ...(stretch > 1 && { fitTimeFactor: stretch }),
      spectrumError: marks.worstSpectrum,
      reorganization: test.density.reorganization(),
      density: { kind: 'exponentials', c: pairs('amplitude'), rate: pairs('rate') },
      terminator: terminator ? decomposition.remainder : 0,
      remarks: { [scan ? (converged ? 'cheapest' : 'best') : 'bath']: verdict },
    },
  };
}

/** The largest finite difference of each variable. */
function missesOf(found: Dataset, exact: Dataset): Record<string, number> {
  return Object.fromEntries(
    Object.entries(found.data).map(([name, variable]) => [
      name,
      variable.re
        .map((_, k) => differenceAt(variable, exact.data[name], k))
        .reduce((most, miss) => (miss > most && miss < Infinity ? miss : most), 0),
    ]),
  );
}
