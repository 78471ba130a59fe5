// The settings of a study that starts from the editor's problem.
import type { Schema } from '@rholab/formats/places';
import { useMemo } from 'react';
import type { ReactNode } from 'react';
import { useAction } from '../../lib/loading';
import type { BrowserSolver } from '../../lib/solver';
import { read, withEntry } from '../../lib/yaml';
import { Card } from '../common/layout';
import { Fault } from '../common/states';
import { Form } from './form';
import { Shape } from './shape';
import { readFiles, Upload } from './uploads';

/** The kinds that need only a problem, with what a newcomer must know of each. */
export const STUDY_HINTS: Record<string, string> = {
  sweep: 'Solves a grid of problems. Write each axis as PATH=FROM:TO:POINTS, or PATH=a,b,c.',
  compare:
    'Solves the problem by every method that suits it, and measures each against the best reference.',
  converge: 'Tightens each setting until the result stops moving.',
  benchmark: 'Measures error against cost, and ranks the methods.',
  fit: 'Fits parameters, each named by its path, to a table of measured data. Of a Bruker spectrum, open both the .DSC and the .DTA file.',
};

export interface StudyDraft {
  readonly kind: string;
  /** As YAML. */
  readonly settings: string;
  readonly data?: { readonly name: string; readonly columns: unknown };
}

/** A study that varies the problem's first constant, if it must vary something. */
export function draftStudy(kind: string, problem: unknown): StudyDraft {
  const constants =
    (problem as { parameters?: { constants?: object } } | undefined)?.parameters?.constants ?? {};
  const [name, value] =
    (Object.entries(constants) as [string, unknown][]).find(
      ([, each]) => typeof each === 'number',
    ) ?? [];
  const path = name ? `parameters.constants.${name}` : 'parameters.';
  const size = Number(value) || 1;
  const settings = {
    sweep: { over: [`${path}=${size / 2}:${2 * size}:7`] },
    fit: { vary: [path] },
  }[kind];
  return { kind, settings: JSON.stringify(settings ?? {}) };
}

export function StudySettings({
  draft,
  schema,
  solver,
  onChange,
}: {
  draft: StudyDraft;
  schema: Schema;
  solver: BrowserSolver;
  onChange: (draft: StudyDraft) => void;
}): ReactNode {
  const shape = useMemo(() => Shape.of(schema), [schema]);
  const { error, start } = useAction();
  const upload = async (list: File[]): Promise<void> => {
    const columns = await solver.call('columns', await readFiles(list));
    onChange({ ...draft, data: { name: list.map(({ name }) => name).join(', '), columns } });
  };
  return (
    <Card title="Settings of the study">
      <p className="muted">{STUDY_HINTS[draft.kind]}</p>
      {shape.keys.some(({ name }) => name === 'data') && (
        <p className="row">
          <Upload label="Open measured data" onFiles={(list) => start(() => upload(list))} />{' '}
          {draft.data?.name}
        </p>
      )}
      <Fault error={error} />
      <Form
        shape={shape}
        omit="data"
        value={read(draft.settings)}
        onChange={(path, value) =>
          onChange({ ...draft, settings: withEntry(draft.settings, path, value) })
        }
      />
    </Card>
  );
}
