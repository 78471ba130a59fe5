// Expression graphs as a flat list of operations on registers, which any thread can run.
import { atan, cos, exp, log, pow, sin, tanh } from '../math';
import * as signal from './signal';
import type { Real, Signal } from './signal';

const FUNCTIONS: Record<string, (a: number, b: number) => number> = {
  power: pow,
  exp,
  log,
  sin,
  cos,
  tanh,
  atan,
  sqrt: Math.sqrt,
  abs: Math.abs,
  floor: Math.floor,
  step: (a) => (a >= 0 ? 1 : a < 0 ? 0 : NaN),
};
const CALLS = Object.values(FUNCTIONS);
const [ADD, MULTIPLY, DIVIDE] = [-1, -2, -3];
const CODES = new Map([
  ['add', ADD],
  ['multiply', MULTIPLY],
  ['divide', DIVIDE],
  ...Object.keys(FUNCTIONS).map((name, code) => [name, code] as const),
]);

/** True for an `input`, which stands for a further variable. */
export const isInput = (node: Signal): boolean => node.primitive?.key.startsWith('input ') ?? false;

/** Each distinct node once, after its arguments. A long sum is a deep graph, so nothing recurses. */
export function nodesOf(roots: readonly Real[]): Signal[] {
  const done = new Map<string, Signal>();
  const isDue = (node: Real): boolean => typeof node !== 'number' && !done.has(node.key);
  for (const pending = [...roots]; pending.length > 0;) {
    const node = pending[pending.length - 1];
    if (typeof node !== 'number' && isDue(node)) {
      const argument = isInput(node) ? undefined : [node.a, node.b].find(isDue);
      if (argument !== undefined) {
        pending.push(argument);
        continue;
      }
      done.set(node.key, node);
    }
    pending.pop();
  }
  return [...done.values()];
}

export interface Program {
  /** For each operation its code, and the registers of its two arguments and its result. */
  readonly code: Int32Array;
  /** The time, the variables, and then constants and results. */
  readonly registers: Float64Array;
  readonly variables: number;
  /** The register of each expression. */
  readonly outputs: Int32Array;
}

export function compile(expressions: readonly Real[], variables: readonly Signal[]): Program {
  const inputs = [signal.VARIABLE, ...variables];
  const places = new Map(inputs.map(({ key }, k) => [key, k]));
  const registers = inputs.map(() => 0);
  const placeOf = (node: Real): number => {
    const key = signal.keyOf(node);
    if (!places.has(key)) places.set(key, registers.push(typeof node === 'number' ? node : 0) - 1);
    return places.get(key)!;
  };
  const code = nodesOf(expressions).flatMap((node) => {
    if (places.has(node.key)) return [];
    const [name, exponent] = node.primitive!.key.split(' ');
    const [operation, second] =
      exponent === '2'
        ? [MULTIPLY, node.a]
        : [CODES.get(name)!, exponent ? Number(exponent) : node.b];
    return [operation, placeOf(node.a), placeOf(second), placeOf(node)];
  });
  const outputs = Int32Array.from(expressions, placeOf);
  return {
    code: Int32Array.from(code),
    registers: Float64Array.from(registers),
    variables: variables.length,
    outputs,
  };
}

export class Machine {
  private readonly registers: Float64Array;

  constructor(private readonly program: Program) {
    this.registers = program.registers.slice();
  }

  /** Returns the registers, which hold until the next call. */
  run(time: number, state: Float64Array): Float64Array {
    const { registers } = this;
    const { code, variables } = this.program;
    registers[0] = time;
    for (let k = 0; k < variables; k++) registers[k + 1] = state[k];
    for (let at = 0; at < code.length; at += 4) {
      const operation = code[at];
      const a = registers[code[at + 1]];
      const b = registers[code[at + 2]];
      const result = code[at + 3];
      // Zero wins over a factor that is not finite, as in every expression.
      if (operation === MULTIPLY) registers[result] = a === 0 || b === 0 ? 0 : a * b;
      else if (operation === ADD) registers[result] = a + b;
      else if (operation === DIVIDE) registers[result] = a / b;
      else registers[result] = CALLS[operation](a, b);
    }
    return registers;
  }
}
