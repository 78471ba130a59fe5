// sum     = product (("+" | "-") product)*
// product = signed (("*" | "/") signed)*
// signed  = ("+" | "-") signed | atom ("^" signed)?
// atom    = number | name | name "[" sum "]" | name "(" (sum ("," sum)*)? ")" | "(" sum ")"
import { InputError, quote } from '../errors';
import { LIMITS } from '../limits';

/** A node of the syntax tree. `at` is its position in the text. */
export type Node = { readonly at: number } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name'; readonly name: string; readonly index?: Node }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Node[] }
  | { readonly kind: 'power'; readonly base: Node; readonly exponent: Node }
  | { readonly kind: 'sum' | 'product'; readonly operands: readonly Operand[] }
);

/** An inverted operand is subtracted, or divided by. */
export interface Operand {
  readonly node: Node;
  readonly inverted: boolean;
}

interface Token {
  readonly kind: 'number' | 'name' | 'symbol' | 'end';
  readonly text: string;
  readonly at: number;
}

const TOKEN = /\s*(?:((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|([\p{L}_][\p{L}\p{N}_]*)|(\*\*|\S))/uy;
const SYMBOL_HINTS = new Map([
  ['**', 'Write a power with ^.'],
  ['.', 'There are no methods or modules: write dag(X) for an adjoint, and sqrt(x) for a root.'],
  ['†', 'Write dag(X) for an adjoint.'],
  ["'", 'Write dag(X) for an adjoint.'],
  ['@', 'The operator product is *.'],
  ['·', 'Write a product with *.'],
  ['×', 'Write a product with *.'],
  [',', 'Write decimals with a point.'],
  [')', 'It closes nothing.'],
]);

export function parseExpression(text: string): Node {
  if (text.length > LIMITS.expressionLength) {
    throw new InputError(`The expression is longer than ${LIMITS.expressionLength} characters.`, {
      hint: 'Use sum(k, from, to, term), or name its pieces.',
    });
  }
  return new Parser(text.replaceAll('\u2212', '-')).whole();
}

class Parser {
  private token!: Token;
  private previous: Token | undefined;
  private position = 0;
  private depth = 0;

  constructor(private readonly text: string) {
    this.advance();
  }

  whole(): Node {
    const node = this.sum();
    if (this.token.kind !== 'end') this.unexpected();
    return node;
  }

  private sum(): Node {
    return this.chain('sum', '+', '-', () => this.chain('product', '*', '/', () => this.signed()));
  }

  private chain(
    kind: 'sum' | 'product',
    direct: string,
    inverse: string,
    operand: () => Node,
  ): Node {
    const { at } = this.token;
    const operands = [{ node: operand(), inverted: false }];
    for (let inverted; (inverted = this.take(inverse)) || this.take(direct);) {
      operands.push({ node: operand(), inverted });
    }
    return operands.length === 1 ? operands[0].node : { kind, operands, at };
  }

  private signed(): Node {
    const { at } = this.token;
    if (++this.depth > LIMITS.expressionNesting) {
      this.fail(
        `The expression is nested more than ${LIMITS.expressionNesting} deep.`,
        at,
        'Name its pieces.',
      );
    }
    let node: Node;
    if (this.take('-'))
      node = { kind: 'sum', operands: [{ node: this.signed(), inverted: true }], at };
    else if (this.take('+')) node = this.signed();
    else {
      node = this.atom();
      if (this.take('^')) node = { kind: 'power', base: node, exponent: this.signed(), at };
    }
    this.depth--;
    return node;
  }

  private atom(): Node {
    const { kind, text, at } = this.token;
    if (this.take('(')) return this.closed(this.sum(), ')');
    if (kind !== 'number' && kind !== 'name') this.unexpected();
    this.advance();
    if (kind === 'number') return { kind, value: Number(text), at };
    if (this.take('['))
      return { kind: 'name', name: text, index: this.closed(this.sum(), ']'), at };
    if (!this.take('(')) return { kind: 'name', name: text, at };
    const args = this.token.text === ')' ? [] : [this.sum()];
    while (this.take(',')) args.push(this.sum());
    return this.closed({ kind: 'call', name: text, args, at }, ')');
  }

  private closed(node: Node, bracket: string): Node {
    if (this.take(bracket)) return node;
    if (this.token.kind !== 'end') this.unexpected();
    return this.fail(`A closing "${bracket}" is missing.`, this.token.at, 'Add it.');
  }

  private take(symbol: string): boolean {
    const found = this.token.kind === 'symbol' && this.token.text === symbol;
    if (found) this.advance();
    return found;
  }

  private advance(): void {
    this.previous = this.token;
    TOKEN.lastIndex = this.position;
    const match = TOKEN.exec(this.text);
    if (!match) {
      this.token = { kind: 'end', text: '', at: this.text.length };
      return;
    }
    const text = match[1] ?? match[2] ?? match[3];
    this.position = TOKEN.lastIndex;
    const kind = match[1] ? 'number' : match[2] ? 'name' : 'symbol';
    this.token = { kind, text, at: this.position - text.length };
  }

  private unexpected(): never {
    const { kind, text, at } = this.token;
    if (kind === 'end') this.fail('The expression ends too early.', at, 'Add the missing operand.');
    let hint = SYMBOL_HINTS.get(text) ?? 'The operators are + - * / and ^.';
    if (kind !== 'symbol' || text === '(') hint = 'A product needs a *.';
    if (text === ')' && this.previous?.kind === 'symbol' && this.previous.text !== ')')
      hint = 'Add the missing operand.';
    if (this.previous?.kind === 'number' && /^[ij]$/i.test(text)) {
      hint = `Write an imaginary number as ${this.previous.text}*i.`;
    }
    return this.fail(`Unexpected ${quote(text)}.`, at, hint);
  }

  private fail(message: string, offset: number, hint: string): never {
    throw new InputError(message, { offset, hint });
  }
}
