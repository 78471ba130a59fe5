import {
  isAlias,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  parseDocument,
  visit,
} from 'yaml';
import type { Document, YAMLError } from 'yaml';
import { InputError, quote } from '../errors';
import type { InputErrorDetails, Location } from '../errors';
import { LIMITS } from '../limits';

const LINE_START = /^[ \u00a0-]*(?:\w+:[ \u00a0]+)?/gm;

/** The text of a problem file: YAML 1.2, which includes JSON. It can place an error on its line. */
export class Source {
  readonly text: string;
  private document: Document | undefined;

  constructor(
    text: string,
    readonly file?: string,
  ) {
    // Text that is pasted from a page brings a fence around it, and no-break spaces in its layout.
    this.text = text
      .replace(/^\uFEFF/, '')
      .replace(/\r(?!\n)/g, '\n')
      .replace(/^```\w*$/gm, '');
    if (text.includes('\u00a0'))
      this.text = this.text.replace(LINE_START, (start) => start.replaceAll('\u00a0', ' '));
  }

  /** The plain data that the text holds. */
  read(): unknown {
    const { text, file } = this;
    const isJson = /^\s*\{\s*"/.test(text);
    if (text.length > (isJson ? LIMITS.jsonLength : LIMITS.yamlLength)) {
      throw new InputError(`The file has ${text.length} characters, which is too long.`, {
        file,
        hint: `The limits are ${LIMITS.yamlLength} for YAML and ${LIMITS.jsonLength} for JSON.`,
      });
    }
    if (text.length > LIMITS.yamlLength) return this.readLargeJson();
    this.refuseDeepNesting();
    this.document = parseDocument(text, {
      version: '1.2',
      merge: true,
      prettyErrors: false,
      stringKeys: true,
    });
    const fault = this.document.errors[0] ?? this.document.warnings[0];
    if (fault) throw this.syntaxError(fault);
    this.refuseSplitExpressions(this.document);
    try {
      return this.document.toJS({ maxAliasCount: LIMITS.aliases });
    } catch (error) {
      throw new InputError(`The aliases cannot be expanded: ${(error as Error).message}.`, {
        file,
        hint: `An anchor must come before its alias, and be used at most ${LIMITS.aliases} times. Quote an expression that starts with *.`,
      });
    }
  }

  /** The error with its file, line and column, where the text has that place. */
  locate(error: InputError): InputError {
    if (error.details.file !== undefined) return error;
    const offset = this.offsetOf(error.details);
    return error.at({
      file: this.file,
      location: offset === undefined ? offset : this.locationOf(offset),
    });
  }

  /** Runs a task on the data of this text, and places any error that it throws. */
  guard<T>(task: () => T): T {
    try {
      return task();
    } catch (error) {
      throw error instanceof InputError ? this.locate(error) : error;
    }
  }

  private readLargeJson(): unknown {
    try {
      return JSON.parse(this.text);
    } catch (error) {
      const position = /position (\d+)/.exec((error as Error).message);
      const location = position ? this.locationOf(Number(position[1])) : undefined;
      throw new InputError('This is not valid JSON.', { file: this.file, location });
    }
  }

  /** The parser recurses, so depth is checked on the tokens first. */
  private refuseDeepNesting(): void {
    let [depth, dashes, offset] = [0, 0, 0];
    for (const token of new Lexer().lex(this.text)) {
      if (token === '[' || token === '{') depth++;
      else if (token === ']' || token === '}') depth--;
      else if (token === '-' || token === '?') dashes++;
      else if (token.endsWith('\n')) dashes = 0;
      if (depth + dashes > LIMITS.nesting) {
        throw new InputError(`Lists and maps are nested more than ${LIMITS.nesting} deep.`, {
          file: this.file,
          location: this.locationOf(offset),
        });
      }
      if (token >= ' ' || /^\s/.test(token)) offset += token.length;
    }
  }

  /** Inside { } and [ ], YAML cuts `proj(q, 1)` at its comma, and finds nothing wrong with that. */
  private refuseSplitExpressions(document: Document): void {
    visit(document, {
      Scalar: (_, { type, value, range }, ancestors) => {
        if (type !== 'PLAIN' || typeof value !== 'string' || !range) return;
        const isOpen = value.split('(').length > value.split(')').length;
        if (!isOpen || !ancestors.some((node) => isCollection(node) && node.flow)) return;
        throw new InputError(`The parentheses of ${quote(value)} are not balanced.`, {
          file: this.file,
          location: this.locationOf(range[0]),
          hint: 'Inside { } and [ ], YAML splits at commas: put this expression in quotes.',
        });
      },
    });
  }

  private syntaxError({ code, message, pos }: YAMLError): InputError {
    const location = this.locationOf(pos[0]);
    let hint =
      'Check the indentation, and put quotes around text that holds : # [ ] { } or a comma.';
    if (code === 'DUPLICATE_KEY') hint = 'Remove or rename one of them.';
    else if (code === 'TAB_AS_INDENT') hint = 'Indent with spaces.';
    else if (code === 'MULTIPLE_DOCS')
      [message, hint] = ['A file holds one problem', 'Remove the line "---".'];
    else if (/[{[].*\w[([]/.test(location.text))
      hint = 'Inside { } and [ ], put this expression in quotes.';
    return new InputError(`${message.replace(/\.$/, '')}.`, { file: this.file, location, hint });
  }

  private offsetOf({ path, offset, inKey }: InputErrorDetails): number | undefined {
    const { document } = this;
    if (!document || !path) return undefined;
    let node: unknown = document.contents;
    let keyStart = isNode(node) ? node.range?.[0] : undefined;
    for (const step of path) {
      if (isAlias(node)) node = node.resolve(document);
      if (isMap(node)) {
        const pair = node.items.find(({ key }) => isScalar(key) && key.value === String(step));
        // A missing key is shown at the map that lacks it.
        if (!pair || !isScalar(pair.key)) return keyStart;
        [node, keyStart] = [pair.value, pair.key.range?.[0]];
      } else if (isSeq(node) && isNode(node.items[Number(step)])) {
        node = node.items[Number(step)];
        keyStart = isNode(node) ? node.range?.[0] : keyStart;
      } else return keyStart;
    }
    if (inKey || !isScalar(node) || !node.range) return keyStart;
    if (offset === undefined || typeof node.value !== 'string') return node.range[0];
    // Quoting and folding change only white space and escapes, so match the other characters in turn.
    let at = node.range[0];
    if (node.type?.startsWith('BLOCK')) at = this.text.indexOf('\n', at);
    const wanted = node.value.slice(0, offset + 1).replace(/\s/g, '');
    for (const character of wanted) {
      const next = this.text.indexOf(character, at);
      if (next < 0 || next >= node.range[1]) return node.range[0];
      at = next + 1;
    }
    return offset < node.value.length && wanted ? at - 1 : at;
  }

  private locationOf(offset: number): Location {
    const { text } = this;
    const start = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
    const end = text.indexOf('\n', start);
    return {
      line: text.slice(0, start).split('\n').length,
      column: offset - start + 1,
      text: text.slice(start, end < 0 ? undefined : end).trimEnd(),
    };
  }
}
