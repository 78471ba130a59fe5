import type { ReactNode } from 'react';
import { formatSeconds } from '../../lib/format';
import type { Checked } from '../../worker/protocol';
import { Card, Fold, Table } from '../common/layout';
import { Empty } from '../common/states';

/** The methods that suit a problem, the cheapest first, and why the others do not. */
export function Methods({
  checked: { methods, plan },
  onChoose,
}: {
  checked: Checked;
  onChoose: (id: string) => void;
}): ReactNode {
  const suitable = methods
    .filter((method) => 'seconds' in method)
    .sort((a, b) => a.seconds - b.seconds);
  const others = methods.filter((method) => 'refusal' in method);
  return (
    <Card title="Methods that suit it">
      {suitable.length === 0 ? (
        <Empty>None, as the problem stands.</Empty>
      ) : (
        <Table
          columns={['Method', 'Name', 'Time', 'Memory']}
          rows={suitable.map(({ id, title, seconds, memory }) => [
            <button aria-pressed={plan?.method === id} onClick={() => onChoose(id)}>
              {id}
            </button>,
            <div className="wraps">{title}</div>,
            `≈ ${formatSeconds(Math.max(1e-3, seconds))}`,
            memory,
          ])}
        />
      )}
      {others.length > 0 && (
        <Fold title={`${others.length} that do not`}>
          <Table
            columns={['Method', 'Why not']}
            rows={others.map(({ id, refusal }) => [id, refusal])}
          />
        </Fold>
      )}
    </Card>
  );
}
