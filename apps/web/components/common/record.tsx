// What the page of a run and that of a study share: progress, remarks, provenance and downloads.
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import {
  ANNOTATE_RUN,
  ANNOTATE_STUDY,
  BIBTEX,
  CANCEL_RUN,
  CANCEL_STUDY,
  DELETE_RUN,
  DELETE_STUDY,
} from '../../generated/operations';
import type { AnnotateRunMutationVariables, RunQuery, RunStatus } from '../../generated/operations';
import { address } from '../../lib/addresses';
import type { Kind } from '../../lib/addresses';
import { formatDate, isPending, shortId } from '../../lib/format';
import { useAction, useQuery } from '../../lib/loading';
import { download, request } from '../../lib/server';
import { Card, Code, Facts, Fold } from './layout';
import { Tags } from './links';
import { Await, Fault } from './states';

type Shared = Pick<
  NonNullable<RunQuery['run']>,
  'id' | 'createdAt' | 'owner' | 'provenance' | 'tags' | 'note' | 'progress'
>;

interface Props {
  readonly kind: Kind;
  readonly of: Shared & { status: RunStatus };
}

const FORMATS = ['json', 'csv', 'npz', 'nc', 'svg', 'png'];

export function Progress({ kind, of }: Props): ReactNode {
  const { busy, error, start } = useAction();
  if (!isPending(of)) return null;
  const { id, status, progress } = of;
  const cancel = (): void =>
    start(() => (kind === 'run' ? request(CANCEL_RUN, { id }) : request(CANCEL_STUDY, { id })));
  return (
    <Card
      title={
        status === 'QUEUED' ? 'Waiting for a worker' : `Solving: ${Math.floor(100 * progress)}%`
      }
    >
      <div className="row">
        <progress aria-label="Progress" value={progress || undefined} />
        <button disabled={busy} onClick={cancel}>
          Cancel
        </button>
      </div>
      <Fault error={error} />
    </Card>
  );
}

export function Remarks({
  kind,
  of: { id, tags, note },
  onChange,
}: Props & { onChange: () => void }): ReactNode {
  const router = useRouter();
  const { busy, error, start } = useAction();
  const save = (form: FormData): void => {
    const text = (name: string): string => form.get(name) as string;
    const wanted =
      text('tags') === tags.join(', ')
        ? tags
        : text('tags')
            .split(',')
            .map((tag) => tag.trim())
            .filter(Boolean);
    const change: AnnotateRunMutationVariables = {
      id,
      note: text('note'),
      addTags: wanted,
      removeTags: tags.filter((tag) => !wanted.includes(tag)),
    };
    start(() =>
      (kind === 'run' ? request(ANNOTATE_RUN, change) : request(ANNOTATE_STUDY, change)).then(
        onChange,
      ),
    );
  };
  const remove = async (): Promise<void> => {
    if (!confirm(`Delete this ${kind} for good?`)) return;
    await (kind === 'run' ? request(DELETE_RUN, { id }) : request(DELETE_STUDY, { id }));
    router.push(address(kind === 'run' ? 'runs' : 'studies'));
  };
  return (
    <Card title="Tags and note">
      {tags.length > 0 && (
        <p>
          <Tags tags={tags} />
        </p>
      )}
      {note && <p className="note">{note}</p>}
      <Fold title="Edit">
        <form
          className="stack"
          onSubmit={(event) => (event.preventDefault(), save(new FormData(event.currentTarget)))}
        >
          <label>
            <span>Tags, with commas between</span>
            <input name="tags" defaultValue={tags.join(', ')} />
          </label>
          <label>
            <span>Note</span>
            <textarea name="note" rows={3} defaultValue={note ?? ''} />
          </label>
          <div className="row">
            <button disabled={busy}>Save</button>
            <button type="button" className="danger" onClick={() => start(remove)}>
              Delete the {kind}
            </button>
          </div>
        </form>
      </Fold>
      <Fault error={error} />
    </Card>
  );
}

export function Provenance({
  of,
  facts,
}: Pick<Props, 'of'> & { facts: Record<string, ReactNode> }): ReactNode {
  const { id, createdAt, owner, provenance: p } = of;
  return (
    <Card title="Provenance">
      <Facts
        facts={{
          Id: <code>{id}</code>,
          ...facts,
          Created: `${formatDate(createdAt)}${owner ? `, for ${owner}` : ''}`,
          'Solved by': p && `${p.user} on ${p.host}`,
          Code: p && `Rholab ${p.version}, ${p.runtime}, ${p.platform}`,
          Commit: p?.commit && <code>{p.commit}</code>,
          Device: p && `${p.device} (${p.backend}, ${p.precision}, threads: ${p.threads})`,
        }}
      />
    </Card>
  );
}

export function Downloads({ kind, of: { id } }: Props): ReactNode {
  const { busy, error, start } = useAction();
  const files = [
    ...FORMATS.map((format) => [format, `/download/${id}.${format}`]),
    ['crate.zip', `/export?id=${id}`],
  ];
  const arrays = `${kind === 'run' ? 'result' : 'summary'} {\n      coords { name values }\n      variables { name dims shape re im }\n    }`;
  return (
    <Card title="Download and cite">
      <div className="row">
        {files.map(([format, path]) => (
          <button
            key={format}
            disabled={busy}
            onClick={() => start(() => download(path, `rholab-${shortId(id)}.${format}`))}
          >
            {format === 'crate.zip' ? 'RO-Crate' : `.${format}`}
          </button>
        ))}
      </div>
      <Fault error={error} />
      <Fold title="BibTeX">
        <Citation id={id} />
      </Fold>
      <Fold title="Command">
        <Code text={`rholab show ${id} --server ${location.origin} --out result.npz`} />
      </Fold>
      <Fold title="GraphQL">
        <Code text={`{\n  ${kind}(id: "${id}") {\n    ${arrays}\n  }\n}`} />
      </Fold>
    </Card>
  );
}

function Citation({ id }: { id: string }): ReactNode {
  return (
    <Await of={useQuery(BIBTEX, { ids: [id] })}>{({ bibtex }) => <Code text={bibtex} />}</Await>
  );
}
