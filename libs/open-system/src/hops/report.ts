// How a mean row becomes a model's variables.
import type { Context, Dataset, Ensemble, Moments } from '@rholab/core';
import type { OpenSystem } from '../model/system';
import { lowestEigenvalues } from '../outputs/eigenvalues';
import { joinOutputs } from '../outputs/outputs';
import type { Outputs } from '../outputs/outputs';
import type { Columns } from '../trajectories/columns';

export interface Report {
  /** The variables that are linear in ρ. */
  summarise(moments: Moments): Dataset;
  readonly derived?: Ensemble<unknown>['derived'];
  /** What the model reports in the end, with the errors that an error of ρ in the trace norm causes. */
  finish(dataset: Dataset, mean: Float64Array, stateError: number, context: Context): Outputs;
}

export const openSystemReport = (system: OpenSystem, columns: Columns): Report => ({
  summarise: (moments) => ({
    coords: { ...columns.coords },
    data: Object.fromEntries(
      columns.fields.map(({ name, dims, column, length, complex }) => [
        name,
        moments.variable(dims, column, length, complex),
      ]),
    ),
  }),
  ...(system.operators.formulas.length > 0 && {
    derived: { columns: columns.formulaColumns, evaluate: (row) => columns.formulas(row) },
  }),
  finish: (dataset, mean, stateError, context) =>
    joinOutputs([
      lowestEigenvalues(system),
      { ...dataset, errors: columns.finish(mean, stateError, context) },
    ]),
});
