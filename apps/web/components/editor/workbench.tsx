// A problem as a form and as text, kept in step, and checked by the solver's own code as it is typed.
import { decodeText } from '@rholab/core/text';
import { isMap } from '@rholab/formats/places';
import { useRouter, useSearchParams } from 'next/navigation';
import { useMemo, useRef, useState } from 'react';
import type { ReactNode } from 'react';
import { SUBMIT_RUN, SUBMIT_STUDY, WORKER_BACKENDS } from '../../generated/operations';
import { address } from '../../lib/addresses';
import { useAction, useLoad, useQuery } from '../../lib/loading';
import { request } from '../../lib/server';
import { useSolver } from '../../lib/solver';
import type { BrowserSolver } from '../../lib/solver';
import { read, withEntry } from '../../lib/yaml';
import type { Checked, Files, Schemas } from '../../worker/protocol';
import { Card, Choice, Heading } from '../common/layout';
import { RunLink } from '../common/links';
import { Await, Empty, Fault, Warnings } from '../common/states';
import { keepDraft, loadDraft } from './draft';
import { Form } from './form';
import { Methods } from './methods';
import { Shape } from './shape';
import { draftStudy, STUDY_HINTS, StudySettings } from './study-settings';
import { TextEditor } from './text-editor';
import { readFiles, Upload } from './uploads';

const PAUSE_MS = 200;

export function Workbench(): ReactNode {
  const [query, solver] = [useSearchParams(), useSolver()];
  const start = useLoad(String(query), () =>
    Promise.all([loadDraft(query), solver.call('schemas', null)]),
  );
  return (
    <Await of={start}>
      {([draft, schemas]) => <Bench key={String(query)} {...{ draft, schemas, solver }} />}
    </Await>
  );
}

/** The verdict on the text, once typing pauses. Until then the last one stands. */
function useCheck(
  solver: BrowserSolver,
  text: string,
  files: Files,
  uploads: number,
): { checked?: Checked; error?: Error } {
  const last = useRef<Checked>(undefined);
  const { data, error } = useLoad(`${uploads} ${text}`, async (signal) => {
    await new Promise((resolve) => setTimeout(resolve, last.current ? PAUSE_MS : 0));
    signal.throwIfAborted();
    return solver.call('check', { text, files }, signal);
  });
  return { checked: (last.current = data ?? last.current), error };
}

function Bench({
  draft,
  schemas,
  solver,
}: {
  draft: string;
  schemas: Schemas;
  solver: BrowserSolver;
}): ReactNode {
  const [router, query] = [useRouter(), useSearchParams()];
  const [text, setText] = useState(draft);
  const [{ files, uploads }, setFiles] = useState<{ files: Files; uploads: number }>({
    files: new Map(),
    uploads: 0,
  });
  const problem = useMemo(() => read(text), [text]);
  const kind = query.get('study') ?? '';
  const [study, setStudy] = useState(() =>
    Object.hasOwn(STUDY_HINTS, kind) ? draftStudy(kind, problem) : undefined,
  );
  const { checked, error: crash } = useCheck(solver, text, files, uploads);
  const { busy, error, start } = useAction();
  const [model, method] = ['model', 'method'].map(
    (key) =>
      new RegExp(`^${key}: *([\\w-]+)`, 'm').exec(text)?.[1] ?? (isMap(problem) && problem[key]),
  );
  const shape = useMemo(
    () => Shape.ofProblem(schemas, { model, method }),
    [schemas, model, method],
  );
  const [backend, setBackend] = useState('cpu');
  const hasGpu = useQuery(WORKER_BACKENDS, {}).data?.workers.some(({ backends }) =>
    backends.includes('gpu'),
  );
  const forkOf = query.get('fork');

  const edit = (next: string): void => (setText(next), keepDraft(query, next));
  const open = async (list: File[]): Promise<void> => {
    const opened = [...(await readFiles(list))];
    const main = opened.find(([name]) => /\.(ya?ml|json)$/i.test(name));
    if (main) edit(decodeText(main[1]).replaceAll('\r\n', '\n'));
    setFiles({
      files: new Map([...files, ...opened.filter((file) => file !== main)]),
      uploads: uploads + 1,
    });
  };
  const submit = async (): Promise<void> => {
    const { plan, refusal } = await solver.call('check', { text, files });
    if (!plan) throw new Error(`Nothing was started. ${refusal?.message}`);
    if (study) {
      const settings = { ...(read(study.settings) as object), data: study.data?.columns };
      const definition = { kind: study.kind, problem: plan.problem, settings };
      return router.push(
        address('study', (await request(SUBMIT_STUDY, { study: definition })).submitStudy),
      );
    }
    const { submitRun } = await request(SUBMIT_RUN, {
      problem: plan.problem,
      source: text,
      forkOf,
      backend,
    });
    keepDraft(query, null);
    router.push(address('run', submitRun));
  };
  const { plan, refusal } = checked ?? {};
  return (
    <>
      <Heading
        title={study ? 'New study' : 'New run'}
        above={
          forkOf && (
            <>
              A fork of <RunLink id={forkOf} />
            </>
          )
        }
      >
        <Upload label="Open files" onFiles={(list) => start(() => open(list))} />
        <div className="row controls">
          {hasGpu && !study && (
            <Choice label="On" value={backend} options={['cpu', 'gpu']} onChange={setBackend} />
          )}
          <Choice
            label="Do"
            none="one run"
            value={study?.kind ?? ''}
            options={Object.keys(STUDY_HINTS)}
            onChange={(kind) => setStudy(kind ? draftStudy(kind, problem) : undefined)}
          />
        </div>
        <button className="primary" disabled={busy} onClick={() => start(submit)}>
          {study ? 'Start the study' : 'Run'}
        </button>
      </Heading>
      <Fault error={error ?? crash} />
      {files.size > 0 && (
        <p className="muted">
          Name these files as <code>{'{ file: NAME }'}</code>: {[...files.keys()].join(', ')}
        </p>
      )}
      {study && (
        <StudySettings
          draft={study}
          schema={schemas.studies[study.kind]}
          solver={solver}
          onChange={setStudy}
        />
      )}
      <div className="halves">
        <div>
          <Card title="Problem file">
            <TextEditor text={text} shape={shape} refusal={refusal} onChange={edit} />
            <div role="status">
              {refusal && <pre className="notice fault">{refusal.report}</pre>}
              {plan && (
                <p className="notice sound">
                  The problem is valid. It would be solved by {plan.method}
                  {plan.reason && `, since ${plan.reason}`}.
                </p>
              )}
              {plan && <Warnings warnings={plan.warnings} />}
            </div>
          </Card>
          {checked && (
            <Methods
              checked={checked}
              onChoose={(id) => isMap(problem) && edit(withEntry(text, ['method'], id))}
            />
          )}
        </div>
        <Card title="Form">
          {isMap(problem) ? (
            <Form
              value={problem}
              shape={shape}
              refusal={refusal}
              onChange={(path, value) => edit(withEntry(text, path, value))}
            />
          ) : (
            <Empty>The form needs a text that is sound YAML, and not too long.</Empty>
          )}
        </Card>
      </div>
    </>
  );
}
