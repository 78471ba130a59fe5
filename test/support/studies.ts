import { InputError, toProblem } from '@rholab/core';
import { REGISTRY } from '@rholab/registry';
import { checkStudy, inProcessLab, runStudy, toStudy } from '@rholab/studies';

/** The summary of a study that is carried out in this process. */
export async function studied(kind, problem, settings = {}, registry = REGISTRY) {
  const study = toStudy(kind, toProblem(problem), settings);
  checkStudy(study, registry);
  return runStudy(study, inProcessLab(registry));
}

/** The report of a study that is refused before it starts, or null if it is not. */
export function refusalOfStudy(kind, problem, settings = {}) {
  try {
    checkStudy(toStudy(kind, toProblem(problem), settings), REGISTRY);
    return null;
  } catch (error) {
    if (error instanceof InputError) return error.describe();
    throw error;
  }
}
