// Completes keys and words from the schema. The text may be unfinished, so only its indentation is read.
import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import type { Path } from '@rholab/core';
import type { Shape } from './shape';

/** The path of the place at which the text ends, and whether a value is due there. */
export function placeAtEnd(text: string): { path: Path; isValue: boolean } {
  const blocks: { indent: number; step: string | number }[] = [];
  const enter = (indent: number, step?: string | number): void => {
    // A list may stand at the indentation of its own key.
    const holds = ({ indent: own, step: above }: (typeof blocks)[number]): boolean =>
      own < indent || (own === indent && step === 0 && above !== 0);
    while (blocks.length > 0 && !holds(blocks[blocks.length - 1])) blocks.pop();
    if (step !== undefined) blocks.push({ indent, step });
  };
  const lines = text.split('\n');
  let [rest, key]: [string, string | undefined] = ['', undefined];
  lines.forEach((line, number) => {
    if (number < lines.length - 1 && /^\s*(#|$)/.test(line)) return;
    const [all, lead, name] = /^( *(?:- +)*)(?:([\w$-]+):(?: |$))?/.exec(line) as RegExpExecArray;
    for (const { index } of lead.matchAll(/-/g)) enter(index, 0);
    enter(lead.length, name);
    [rest, key] = [line.slice(all.length), name];
  });
  const open: { isMap: boolean; step?: string | number }[] = [];
  for (const [token, name] of rest.matchAll(/"[^"]*"|'[^']*'|\([^()]*\)|([\w$-]+): |[[\]{},]/g)) {
    const inner = open.at(-1);
    if (token === '{' || token === '[')
      open.push({ isMap: token === '{', step: token === '[' ? 0 : undefined });
    else if (token === '}' || token === ']') open.pop();
    else if (inner?.isMap && (name || token === ',')) inner.step = name;
  }
  const path = [...blocks, ...open].flatMap(({ step }) => step ?? []);
  return { path, isValue: open.length > 0 ? open.at(-1)?.step !== undefined : key !== undefined };
}

export function complete(context: CompletionContext, shape: Shape): CompletionResult | null {
  const word = context.matchBefore(/(?:[\w$][\w-]*)?/);
  if (!word || (word.text === '' && !context.explicit)) return null;
  const { path, isValue } = placeAtEnd(context.state.sliceDoc(0, word.from));
  const { keys, words } = shape.at(path);
  const options = [
    ...(isValue ? [] : keys).map(({ name, description }) => ({
      label: name,
      apply: `${name}: `,
      info: description || undefined,
      type: 'property',
    })),
    ...words.map((label) => ({ label, type: 'enum' })),
  ];
  return { from: word.from, options, validFor: /^[\w-]*$/ };
}
