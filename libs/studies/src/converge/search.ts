// Looks for the cheapest settings whose error, summed over the knobs, is within a tolerance.
import { canonicalJson } from '@rholab/core';
import type { Problem } from '@rholab/core';
import { log } from '@rholab/numerics';
import { noiseOf, roundingOf, significantDeviation } from '../accuracy/distance';
import { turned } from '../accuracy/knobs';
import type { Knob, Solved } from '../accuracy/knobs';
import { brief } from '../labelled';
import type { Lab, Run } from '../study';

const MOST_ROUNDS = 40;
/** Notches without any change, after which a knob is taken to have no effect. */
const PLATEAU = 6;
/** Where changes do not shrink, those still to come are taken to shrink by this ratio. */
const SLOWEST_RATIO = 0.9;
/** A sampling knob answers for this many standard errors. */
const SIGMAS = 3;
/** The share of a search that tightening takes, roughly. */
const TIGHTENING_SHARE = 0.9;

/** One knob's part of the error at some settings. */
export interface Share {
  readonly knob: Knob;
  /** Infinite if it could not be measured. */
  readonly error: number;
  readonly basis: 'tightening' | 'sampling' | 'estimate' | 'no effect' | 'unknown';
  /** Why it could not be measured. */
  readonly obstacle?: string;
}

export interface Assessment {
  readonly at: Solved;
  readonly shares: readonly Share[];
  /** What no knob can remove: rounding, or the method's own estimate where nothing else is known. */
  readonly rest: number;
  readonly total: number;
}

export class Search {
  /** Each assessment, from the given settings on. */
  readonly history: Assessment[] = [];
  private readonly runs = new Map<string, Promise<Run>>();
  private spent = 0;

  constructor(
    private readonly lab: Lab,
    private readonly knobs: readonly Knob[],
    private readonly tolerance: number,
    private readonly budget: number,
  ) {}

  /** The run with its result, or why there is none. Reused runs count too, so a resumed search ends alike. */
  async solve(problem: Problem): Promise<Solved | string> {
    const key = canonicalJson(problem);
    const spent = `the budget of ${brief(this.budget)} s is spent.`;
    const isNew = !this.runs.has(key);
    if (isNew && this.spent >= this.budget) return spent;
    const run =
      this.runs.get(key) ?? this.lab.executor.run(problem, { timeLimit: this.budget - this.spent });
    this.runs.set(key, run);
    const { id, result, error, outOfTime } = await run;
    if (isNew) this.spent += outOfTime ? Infinity : (result?.diagnostics.seconds ?? 0);
    return result ? { id, problem, result } : outOfTime ? spent : `a tighter run failed. ${error}`;
  }

  /** Tightens until the tolerance is met. `obstacle` says why it was not. */
  async tighten(start: Solved): Promise<{ best: Assessment; obstacle?: string }> {
    for (let at = start; ;) {
      const found = await this.assess(at);
      this.history.push(found);
      this.reportProgress(found);
      if (found.total <= this.tolerance) return { best: found };
      const stop = (obstacle: string): { best: Assessment; obstacle: string } => ({
        best: this.history.reduce((best, next) => (next.total < best.total ? next : best)),
        obstacle,
      });
      const blocked = found.shares.find(({ obstacle }) => obstacle);
      if (blocked) return stop(`while ${blocked.knob.name} was tightened, ${blocked.obstacle}`);
      const active = found.shares.filter(({ error }) => error > 0);
      const fair = Math.max(this.tolerance - found.rest, found.rest) / active.length;
      const guilty = active.filter(({ error }) => error > fair).map(({ knob }) => knob);
      const tighter = turned(at, guilty, 'tighter');
      if (!tighter) return stop('no setting can be tightened further.');
      if (this.hasStalled()) return stop('tightening no longer reduces the error.');
      const next = await this.solve(tighter);
      if (typeof next === 'string') return stop(next);
      at = next;
    }
  }

  /** Loosens each knob in turn, while the distance from the assessed result fits in the tolerance. */
  async loosen(start: Assessment): Promise<Assessment> {
    let best = start;
    // A truncation saves the most, and comes last in the list.
    for (const [index, share] of [...start.shares.entries()].reverse()) {
      const from = best;
      for (
        let notch = 0, { at } = from;
        notch < MOST_ROUNDS && share.basis !== 'no effect';
        notch++
      ) {
        const looser = turned(at, [share.knob], 'looser');
        const next = looser && (await this.solve(looser));
        if (!next || typeof next === 'string') break;
        const added =
          share.basis === 'sampling'
            ? SIGMAS * noiseOf(next.result) - share.error
            : Math.max(
                significantDeviation(next.result, from.at.result),
                hiddenError(next, from.at),
              );
        if (!(from.total + added <= this.tolerance)) break;
        at = next;
        const shares = from.shares.with(index, { ...share, error: share.error + added });
        if (!(workOf(next) > workOf(best.at)) && next.result.digest !== best.at.result.digest)
          best = { ...from, at, shares, total: from.total + added };
      }
    }
    return best;
  }

  /** The share of the digits that have been gained, or of the budget that is spent. */
  private reportProgress({ total }: Assessment): void {
    const [{ total: first }] = this.history;
    const gained = total <= this.tolerance ? 1 : log(first / total) / log(first / this.tolerance);
    this.lab.progress(
      TIGHTENING_SHARE * Math.min(1, Math.max(gained || 0, this.spent / this.budget)),
    );
  }

  private hasStalled(): boolean {
    const totals = this.history.map(({ total }) => total);
    const [earlier, latest] = [totals.slice(0, -PLATEAU), totals.slice(-PLATEAU)];
    return totals.length >= MOST_ROUNDS || Math.min(...latest) >= Math.min(...earlier);
  }

  private async assess(at: Solved): Promise<Assessment> {
    const found = await Promise.all(this.knobs.map((knob) => this.shareOf(knob, at)));
    const shares = found.filter((share) => share !== null);
    const isMeasured = shares.some(
      ({ knob, basis }) => knob.path.startsWith('options') && basis !== 'no effect',
    );
    const isSampled = shares.some(({ basis }) => basis === 'sampling');
    const rest =
      Math.max(roundingOf(at.result), isMeasured ? 0 : (at.result.diagnostics.errorEstimate ?? 0)) +
      (isSampled ? 0 : SIGMAS * noiseOf(at.result));
    return { at, shares, rest, total: shares.reduce((sum, { error }) => sum + error, rest) };
  }

  /**
   * Tightens one knob until the result has moved twice: one small change may be a coincidence. The
   * error is the larger distance, plus the geometric tail of the changes. Null if the knob is not in use.
   */
  private async shareOf(knob: Knob, at: Solved): Promise<Share | null> {
    // What is switched off, or left to the method, has no error of its own.
    if (!at.result.options[knob.name] && knob.tighter(at) === undefined) return null;
    const chain = [at];
    let [last, still] = [at, 0];
    while (chain.length < 3 && still < PLATEAU) {
      const tighter = turned(last, [knob], 'tighter');
      if (!tighter) break;
      const next = await this.solve(tighter);
      if (typeof next === 'string')
        return { knob, error: Infinity, basis: 'unknown', obstacle: next };
      if (noiseOf(next.result) < 0.85 * noiseOf(at.result))
        return { knob, error: SIGMAS * noiseOf(at.result), basis: 'sampling' };
      if (next.result.digest !== last.result.digest) chain.push(next);
      // More work with the same result settles the matter sooner than a notch that changed nothing.
      else still += isSameWork(next, last) ? 1 : PLATEAU / 2;
      last = next;
    }
    const [first, second] = chain
      .slice(1)
      .map(({ result }) => significantDeviation(at.result, result));
    if (chain.length === 3) {
      const onward = significantDeviation(chain[1].result, chain[2].result);
      const ratio = Math.min(SLOWEST_RATIO, onward / first || 0);
      const tail = onward < 100 * roundingOf(at.result) ? onward : (onward * ratio) / (1 - ratio);
      return { knob, error: Math.max(first, second) + tail, basis: 'tightening' };
    }
    if (chain.length === 2) return { knob, error: 2 * first, basis: 'tightening' };
    if (last !== at) return { knob, error: 0, basis: 'no effect' };
    const { errorEstimate } = at.result.diagnostics;
    if (errorEstimate !== null) return { knob, error: errorEstimate, basis: 'estimate' };
    return {
      knob,
      error: Infinity,
      basis: 'unknown',
      obstacle: 'it was found to be at its limit.',
    };
  }
}

/** Sampling noise can hide a bias from a comparison, but not from the method's own estimate. */
const hiddenError = ({ result }: Solved, { result: before }: Solved): number =>
  noiseOf(result) > 0
    ? (result.diagnostics.errorEstimate ?? 0) - (before.diagnostics.errorEstimate ?? 0)
    : 0;

/** A count that does not depend on the machine. NaN if the method has none. */
const workOf = ({ result }: Solved): number => Number(result.diagnostics.applications);

const isSameWork = (a: Solved, b: Solved): boolean => workOf(a) === workOf(b);
