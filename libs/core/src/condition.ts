import { InputError, quote } from './errors';

/** A test on the value at a dotted path of an archived run. */
export interface Condition {
  readonly path: string;
  readonly operator: '=' | '!=' | '<' | '<=' | '>' | '>=';
  readonly value: number | string;
}

/** Reads `PATH>VALUE` and its kin. A value in quotes is text, whatever it looks like. */
export function parseCondition(text: string): Condition {
  const [, left, sign, right] = /^([^<>=!]+)(<=|>=|!=|==|=|<|>)([^]*)$/.exec(text) ?? [];
  const [path, typed] = [left?.trim(), right?.trim()];
  if (!path || !typed || /^[<>=]/.test(typed)) {
    throw new InputError(`${quote(text)} is not a condition.`, {
      hint: "Write a path, one of = != < <= > >=, and a value: 'parameters.constants.g>0.1'. A shell needs the quotes.",
    });
  }
  const operator = (sign === '==' ? '=' : sign) as Condition['operator'];
  const value = Number.isFinite(Number(typed))
    ? Number(typed)
    : (/^(["'])([^]*)\1$/.exec(typed)?.[2] ?? typed);
  if (typeof value === 'number' || operator === '=' || operator === '!=')
    return { path, operator, value };
  throw new InputError(`${operator} needs a number, and ${quote(value)} is not one.`);
}
