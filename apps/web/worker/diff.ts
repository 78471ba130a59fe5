import { inProcessLab, runStudy, toStudy } from '@rholab/studies';
import type { Executor, Summary } from '@rholab/studies';
import { resultOf } from './archived';
import type { Recalled } from './protocol';

/** The study `diff`, which solves nothing and so needs no registry. */
export function diff(runs: readonly [Recalled, Recalled]): Promise<Summary> {
  const lab = inProcessLab([]);
  const ids = runs.map(({ archived }) => archived.id);
  const recall: Executor['recall'] = (id) => {
    const { problem, archived } = runs[ids.indexOf(id)];
    return Promise.resolve({ id, problem, result: resultOf(archived) });
  };
  const study = toStudy('diff', runs[0].problem, { runs: ids });
  return runStudy(study, { ...lab, executor: { ...lab.executor, recall } });
}
