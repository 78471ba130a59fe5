// A form for any document: its rows come from the values, and what may be added from the schema.
import type { Path } from '@rholab/core';
import { isMap } from '@rholab/formats/places';
import { createContext, use, useId, useState } from 'react';
import type { ReactNode } from 'react';
import { fromLine, toLine } from '../../lib/yaml';
import type { Refusal } from '../../worker/protocol';
import { Prose } from '../reference/keys';
import type { Shape } from './shape';

/** A longer list is data, and is edited as one line. */
const MOST_ITEMS = 12;

interface Editing {
  /** `undefined` removes the entry. */
  readonly onChange: (path: Path, value: unknown) => void;
  readonly refusal?: Refusal;
}

interface Place {
  readonly path: Path;
  readonly value: unknown;
  readonly shape: Shape;
}

const FormContext = createContext<Editing>({ onChange: () => undefined });

export function Form({
  value,
  shape,
  omit,
  ...editing
}: Omit<Place, 'path'> & Editing & { omit?: string }): ReactNode {
  return (
    <FormContext value={editing}>
      <div className="form">
        <Entries path={[]} value={value} shape={shape} omit={omit} />
      </div>
    </FormContext>
  );
}

function Entries({ path, value, shape, omit }: Place & { omit?: string }): ReactNode {
  const { onChange } = use(FormContext);
  const where = path.join('.') || 'the top';
  if (Array.isArray(value)) {
    const add = (): void => onChange([...path, value.length], shape.inside(value.length).blank());
    return (
      <>
        {value.map((item: unknown, k) => (
          <Entry key={k} path={[...path, k]} value={item} shape={shape.inside(k)} removable />
        ))}
        <div className="row">
          <button aria-label={`Add an item to ${where}`} onClick={add}>
            Add an item
          </button>
        </div>
      </>
    );
  }
  const given = value as Record<string, unknown>;
  const { keys, isOpen } = shape.given(given);
  const absent = keys.filter(({ name }) => !Object.hasOwn(given, name) && name !== omit);
  const add = (name: string): void => {
    if (name && !Object.hasOwn(given, name))
      onChange([...path, name], shape.given(given).inside(name).blank());
  };
  return (
    <>
      {Object.entries(given).map(([name, item]) => {
        const key = keys.find((each) => each.name === name);
        return (
          <Entry
            key={name}
            path={[...path, name]}
            value={item}
            shape={shape.inside(name)}
            description={key?.description}
            removable={!key?.required}
          />
        );
      })}
      <div className="row">
        {absent.length > 0 && (
          <select
            aria-label={`Add a key to ${where}`}
            value=""
            onChange={({ target }) => add(target.value)}
          >
            <option value="">Add a key…</option>
            {absent.map(({ name, description, required }) => (
              <option key={name} value={name} title={description}>
                {name}
                {required && ' (required)'}
              </option>
            ))}
          </select>
        )}
        {isOpen && (
          <form className="row" action={(form) => add((form.get('name') as string).trim())}>
            <input
              name="name"
              aria-label={`A new name in ${where}`}
              placeholder="A new name"
              size={12}
              required
            />
            <button aria-label={`Add to ${where}`}>Add</button>
          </form>
        )}
      </div>
    </>
  );
}

function Entry({
  description,
  removable,
  ...place
}: Place & { description?: string; removable: boolean }): ReactNode {
  const { onChange, refusal } = use(FormContext);
  const { path, value } = place;
  const [id, dotted, name] = [useId(), path.join('.'), path.at(-1)];
  const isNested =
    isMap(value) ||
    (Array.isArray(value) &&
      value.length <= MOST_ITEMS &&
      (value.length === 0 || value.some((item) => isMap(item) || typeof item === 'string')));
  const faulty = refusal?.path?.join('.');
  const fault =
    (faulty === dotted || (!isNested && faulty?.startsWith(`${dotted}.`))) && refusal?.message;
  const remove = removable && (
    <button
      className="remove"
      aria-label={`Remove ${dotted}`}
      onClick={() => onChange(path, undefined)}
    >
      ×
    </button>
  );
  const remarks = (
    <>
      {description && (
        <small className="muted">
          <Prose text={description} />
        </small>
      )}
      {fault && <small className="invalid">{fault}</small>}
    </>
  );
  if (isNested) {
    return (
      <fieldset>
        <legend>
          {name} {remove}
        </legend>
        {remarks}
        <Entries {...place} />
      </fieldset>
    );
  }
  return (
    <div className="entry">
      <label htmlFor={id}>{name}</label>
      <Field id={id} invalid={Boolean(fault)} {...place} />
      {remove}
      {remarks}
    </div>
  );
}

function Field({
  id,
  invalid,
  path,
  value,
  shape,
}: Place & { id: string; invalid: boolean }): ReactNode {
  const { onChange } = use(FormContext);
  // "1." is on its way to "1.5", so what is being typed stands until the field is left.
  const [typed, setTyped] = useState<string>();
  const line = typed ?? toLine(value);
  const common = { id, value: line, 'aria-label': path.join('.'), 'aria-invalid': invalid };
  const take = (text: string): void => onChange(path, shape.isText ? text : fromLine(text));
  if (shape.isClosed) {
    return (
      <select {...common} onChange={({ target }) => take(target.value)}>
        {[...new Set([...shape.words, line])].map((word) => (
          <option key={word}>{word}</option>
        ))}
      </select>
    );
  }
  return (
    <input
      {...common}
      spellCheck={false}
      onChange={({ target: { value: text } }) => {
        setTyped(text);
        // A list or a map would turn the field into rows, so it waits until it is finished.
        if (!/^\s*[[{]/.test(text)) take(text);
      }}
      onBlur={() => (typed !== undefined && take(typed), setTyped(undefined))}
    />
  );
}
