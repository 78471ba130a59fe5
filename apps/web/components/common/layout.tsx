// The parts from which every page is laid out.
import { useEffect, useState } from 'react';
import type { ReactNode } from 'react';

export function Heading({
  title,
  above,
  children,
}: {
  title: string;
  above?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  useEffect(() => void (document.title = `${title} · Rholab`), [title]);
  return (
    <div className="heading">
      <div>
        {above && <div className="muted">{above}</div>}
        <h1>{title}</h1>
      </div>
      {children && <div className="row">{children}</div>}
    </div>
  );
}

export function Card({
  title,
  hidden,
  children,
}: {
  title: string;
  hidden?: boolean;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="card" aria-label={title}>
      <h2 className={hidden ? 'unseen' : undefined}>{title}</h2>
      {children}
    </section>
  );
}

/** Its content is made, and loads its data, only once it is opened. */
export function Fold({
  title,
  opened = false,
  children,
}: {
  title: string;
  opened?: boolean;
  children: ReactNode;
}): ReactNode {
  const [open, setOpen] = useState(opened);
  return (
    <details open={open} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{title}</summary>
      {open && children}
    </details>
  );
}

export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  const given = Object.entries(facts).filter(
    ([, value]) => value !== null && value !== undefined && value !== false,
  );
  return (
    <dl>
      {given.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Code({ text }: { text: string }): ReactNode {
  const [copied, setCopied] = useState(false);
  const copy = (): void => void navigator.clipboard.writeText(text).then(() => setCopied(true));
  return (
    <div className="code">
      <pre tabIndex={0}>{text}</pre>
      {isSecureContext && (
        <button onClick={copy} onBlur={() => setCopied(false)}>
          {copied ? 'Copied' : 'Copy'}
        </button>
      )}
    </div>
  );
}

export function Table({
  caption,
  columns,
  rows,
}: {
  caption?: string | null;
  columns: readonly ReactNode[];
  rows: readonly (readonly ReactNode[])[];
}): ReactNode {
  return (
    <div className="scrolls" tabIndex={0}>
      <table>
        {caption && <caption>{caption}</caption>}
        <thead>
          <tr>
            {columns.map((column, k) =>
              column === '' ? (
                <td key={k} />
              ) : (
                <th key={k} scope="col">
                  {column}
                </th>
              ),
            )}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells, row) => (
            <tr key={row}>
              {cells.map((cell, k) => (
                <td
                  key={k}
                  className={typeof cell === 'string' && cell.length > 40 ? 'prose' : undefined}
                >
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Choice({
  label,
  value,
  options,
  none,
  onChange,
}: {
  label: string;
  value: string;
  options: readonly string[];
  /** The text of the choice of nothing, if there is one. */
  none?: string;
  onChange: (value: string) => void;
}): ReactNode {
  return (
    <label>
      <span>{label}</span>
      <select value={value} onChange={({ target }) => onChange(target.value)}>
        {none && <option value="">{none}</option>}
        {[...new Set([...options, value])].filter(Boolean).map((option) => (
          <option key={option}>{option}</option>
        ))}
      </select>
    </label>
  );
}
