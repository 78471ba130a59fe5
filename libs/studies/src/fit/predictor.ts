// Solves a model at the measured points. No model says which parameter sets a coord, so each grid
// that could is tried, and kept if the result comes back on the points. Other coords are interpolated.
import { findMethod, findModel, InputError, Planner } from '@rholab/core';
import type { Problem, Result } from '@rholab/core';
import type { Channel } from '../measured/channels';
import { Sampler } from '../measured/sample';
import { withChanges } from '../paths';
import type { Change } from '../paths';
import type { Lab, Run } from '../study';

const MOST_GRIDS_TRIED = 4;
const DEEPEST_GRID = 4;
/** A trial may be forecast to take this many times as long as the start, or this many seconds. */
const DEAREST = { factor: 100, seconds: 5 };

export interface Prediction {
  readonly id: string | null;
  readonly result: Result;
  readonly samplers: readonly Sampler[];
  /** For each channel, the model's values of each part. */
  readonly values: readonly (readonly Float64Array[])[];
}

export class Predictor {
  /** The path of each dim's grid, and its points. */
  private readonly grids = new Map<string, { path: string; points: number[] }>();
  private readonly problem: Problem;
  /** Why the last run that failed did so. */
  lastError: string | null = null;

  /** `first` is the result of `problem`. Its method is kept, since a change would make the misfit jump. */
  constructor(
    private readonly lab: Lab,
    problem: Problem,
    private readonly first: Result,
    private readonly channels: readonly Channel[],
    private readonly shifted?: string,
  ) {
    this.problem = { ...problem, method: first.method, options: first.options };
  }

  async findGrids(): Promise<void> {
    const { channels, first, grids } = this;
    for (const dim of new Set(channels.flatMap(({ dims }) => dims))) {
      const { values } = first.coords[dim];
      // A variable without this dim may depend on its ends, as a final state does.
      const wanted = channels.flatMap(({ dims, at }) =>
        Array.from(at[dims.indexOf(dim)] ?? [values[0], values[values.length - 1]]),
      );
      const points = [...new Set(wanted)].sort((a, b) => a - b);
      const paths = gridsLike(this.problem.parameters, values, ['parameters']);
      for (const path of paths.slice(0, MOST_GRIDS_TRIED)) {
        grids.set(dim, { path, points });
        const found = (await this.run([], 0)).result?.coords[dim]?.values;
        if (found?.length === points.length && points.every((x, k) => x === found[k])) break;
        grids.delete(dim);
      }
    }
  }

  /** A wild step could ask for a run of days. The forecast decides, so that no clock steers the fit. */
  canAfford(changes: readonly Change[]): boolean {
    const secondsOf = (problem: Problem): number =>
      new Planner(this.lab.registry, problem).plan().seconds;
    try {
      const seconds = secondsOf(withChanges(this.problem, changes));
      if (seconds <= DEAREST.seconds || seconds <= DEAREST.factor * secondsOf(this.problem))
        return true;
      this.lastError = `It would take over ${DEAREST.factor} times as long as the start.`;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.lastError = error.message;
    }
    return false;
  }

  /** The changes that hold the method to what it chose for this result, such as a basis. */
  pinsOf({ model, method, options, diagnostics }: Result): Change[] {
    const pinned = findMethod(findModel(this.lab.registry, model), method).pin?.(
      options,
      diagnostics,
    );
    return Object.entries(pinned ?? {}).map(([key, value]) => [`options.${key}`, value]);
  }

  /** The model, moved by `shift` along the shifted coord. Null if it cannot be solved. */
  async predict(changes: readonly Change[], shift: number): Promise<Prediction | null> {
    const { id, result, error } = await this.run(changes, shift);
    this.lastError = error ?? this.lastError;
    if (!result || this.channels.some(({ variable }) => !result.data[variable])) return null;
    const samplers = this.channels.map((channel) => {
      const at = channel.at.map((x, d) =>
        channel.dims[d] === this.shifted ? x.map((v) => v - shift) : x,
      );
      return new Sampler(result, { ...channel, at });
    });
    const values = this.channels.map(({ parts }, k) =>
      parts.map(({ part }) => samplers[k].values(part)),
    );
    return { id, result, samplers, values };
  }

  private run(changes: readonly Change[], shift: number): Promise<Run> {
    const grids = [...this.grids].map(([dim, { path, points }]): Change => [
      path,
      dim === this.shifted ? points.map((x) => x - shift) : points,
    ]);
    return this.lab.executor.run(withChanges(this.problem, [...changes, ...grids]));
  }
}

/** The paths of the grids and lists that could give these values. An expression could give any. */
function gridsLike(node: unknown, values: Float64Array, path: readonly string[]): string[] {
  if (typeof node !== 'object' || node === null || path.length > DEEPEST_GRID) return [];
  const could = (given: unknown, value: number): boolean =>
    given === value || typeof given === 'string';
  const { from = 0, to, points } = node as Record<string, unknown>;
  const isLike = Array.isArray(node)
    ? node.length === values.length &&
      node.some((item) => typeof item === 'number') &&
      node.every((item, k) => could(item, values[k]))
    : could(from, values[0]) &&
      could(to, values[values.length - 1]) &&
      could(points, values.length);
  if (isLike) return [path.join('.')];
  return Object.entries(node).flatMap(([key, item]) => gridsLike(item, values, [...path, key]));
}
