// CodeMirror, with completion from the schema and the solver's refusal marked in place.
import { yaml, yamlLanguage } from '@codemirror/lang-yaml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import type { CompletionContext } from '@codemirror/autocomplete';
import { tags } from '@lezer/highlight';
import { basicSetup, EditorView } from 'codemirror';
import { useEffect, useRef } from 'react';
import type { ReactNode } from 'react';
import type { Refusal } from '../../worker/protocol';
import { complete } from './completion';
import type { Shape } from './shape';

const COLOURS = HighlightStyle.define([
  { tag: tags.definition(tags.propertyName), color: 'var(--accent)' },
  { tag: [tags.comment, tags.meta], color: 'var(--muted)', fontStyle: 'italic' },
  { tag: tags.string, color: 'var(--good)' },
]);

interface Props {
  readonly text: string;
  readonly shape: Shape;
  readonly refusal?: Refusal;
  readonly onChange: (text: string) => void;
}

export function TextEditor(props: Props): ReactNode {
  const { text, refusal } = props;
  const holder = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const latest = useRef(props);
  /** Texts that were typed here, and are yet to come back as a prop. */
  const echoes = useRef<string[]>([]);
  useEffect(() => void (latest.current = props));
  useEffect(() => {
    const editor = new EditorView({
      parent: holder.current as HTMLDivElement,
      doc: latest.current.text,
      extensions: [
        ...[basicSetup, yaml(), syntaxHighlighting(COLOURS), lintGutter(), EditorView.lineWrapping],
        EditorView.contentAttributes.of({ 'aria-label': 'The problem as YAML', tabindex: '0' }),
        yamlLanguage.data.of({
          autocomplete: (context: CompletionContext) => complete(context, latest.current.shape),
        }),
        EditorView.updateListener.of(({ docChanged, state, transactions }) => {
          if (!docChanged || transactions.some((change) => change.isUserEvent('form'))) return;
          echoes.current.push(state.doc.toString());
          latest.current.onChange(state.doc.toString());
        }),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, []);
  useEffect(() => {
    const editor = view.current as EditorView;
    const echo = echoes.current.lastIndexOf(text);
    echoes.current = echo < 0 ? [] : echoes.current.slice(echo + 1);
    if (echo >= 0 || editor.state.doc.toString() === text) return;
    editor.dispatch({
      changes: { from: 0, to: editor.state.doc.length, insert: text },
      userEvent: 'form',
    });
  }, [text]);
  useEffect(() => {
    const editor = view.current as EditorView;
    const { doc } = editor.state;
    const marks = [refusal ?? []].flat().flatMap(({ location, message }) => {
      if (!location || location.line > doc.lines) return [];
      const line = doc.line(location.line);
      const from = Math.min(line.to, line.from + location.column - 1);
      const length = /^\w*/.exec(doc.sliceString(from, line.to))?.[0].length || 1;
      return { from, to: Math.min(line.to, from + length), severity: 'error' as const, message };
    });
    editor.dispatch(setDiagnostics(editor.state, marks));
  }, [refusal]);
  return <div className="editor" ref={holder} />;
}
