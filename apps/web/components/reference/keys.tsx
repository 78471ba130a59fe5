import type { ReactNode } from 'react';
import type { KeyFragment } from '../../generated/operations';
import { Table } from '../common/layout';

/** A declaration's text, in which backticks mark code. */
export function Prose({ text }: { text: string }): ReactNode {
  return text.split('`').map((piece, k) => (k % 2 === 1 ? <code key={k}>{piece}</code> : piece));
}

export function KeyTable({ keys }: { keys: readonly KeyFragment[] }): ReactNode {
  return (
    <Table
      columns={['Key', 'Meaning', 'Default']}
      rows={keys.map(({ name, description, required, defaultValue }) => [
        <code>{name}</code>,
        <div className="prose">
          <Prose text={description} />
        </div>,
        required
          ? 'required'
          : defaultValue !== null && <code>{JSON.stringify(defaultValue)}</code>,
      ])}
    />
  );
}
