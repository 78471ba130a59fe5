import type { ProblemFlags } from '../load';
import { conduct } from '../study/conduct';
import { loadStudy } from '../study/load';
import { loadSuite } from '../study/suite';
import { print, printJson } from '../terminal';
import type { RunFlags } from './run';

/** The action of a study's command, or with null that of `run` on a study file. */
export function studyAction(
  kind: string | null,
): (file: string | undefined, flags: RunFlags) => Promise<void> {
  return (file, flags) => {
    const { json, out, threads, backend, archive, reuse, method, set, server, local, ...settings } =
      flags;
    const common = { json, out, threads, backend, archive, reuse, method, set, server, local };
    if (file === undefined) return conduct(common, () => loadSuite(common, settings));
    return studyFromFile(kind, file, common, settings);
  };
}

/** Carries out a study of a problem file or study file. `settings` come from flags of the same names. */
export function studyFromFile(
  kind: string | null,
  file: string,
  flags: RunFlags,
  settings: Record<string, unknown>,
): Promise<void> {
  return conduct(flags, async () => {
    const { study, ...origin } = await loadStudy(kind, file, flags, settings);
    return { ...origin, definition: study };
  });
}

export async function checkStudyFile(
  file: string,
  flags: ProblemFlags & { json?: boolean },
): Promise<void> {
  const { study, plan } = await loadStudy(null, file, flags, {});
  if (!flags.json) return print(`The study is valid. It is ${plan}.`);
  printJson({ valid: true, model: study.problem.model, study: study.kind, plan });
}
