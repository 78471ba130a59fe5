import { evaluateGrid, evaluateTimes, InputError, resolveUnits } from '@rholab/core';
import type { Path, Scope, Units } from '@rholab/core';
import { signal } from '@rholab/numerics';
import { numberScope } from '@rholab/open-system/model/reader';
import type { Tensor } from '@rholab/open-system/model/tensor';
import { readFormula, readMass, readPoints, readRange } from '../../rate/model/particle';
import type { Motion } from './motion';
import { formOf } from './potential';
import type { PotentialForm } from './potential';
import type { PropagatorParameters } from './schema';

const at = (...keys: Path): Path => ['parameters', ...keys];

/** A `path-propagator` problem. */
export interface Propagation {
  readonly motion: Motion;
  readonly units: Units;
  /** The unit of length, if the problem has units. */
  readonly length?: string;
  /** In the time unit. */
  readonly times: Float64Array;
  /** The times over ħ. */
  readonly durations: Float64Array;
  /** Empty if no density is wanted. */
  readonly positions: Float64Array;
}

export function readPropagation(parameters: PropagatorParameters): Propagation {
  checkKeys(parameters);
  const units = resolveUnits(parameters.units);
  // Nothing here depends on time, so `t` has no value.
  const noTime = signal.input('t', () => NaN);
  const scope = numberScope({ space: [], constants: parameters.constants }, units, noTime);
  scope.checkDefinitions();
  const range = readRange(parameters.range, at('range'), scope);
  const motion = {
    mass: readMass(parameters.mass, at('mass'), parameters, scope),
    potential: readForm(parameters, range, scope),
    range,
    ends: readEnds(parameters, range, scope),
  };
  const times = evaluateTimes(scope, parameters.times, at('times'));
  if (parameters.kernel && times[0] === 0) {
    throw new InputError('At t = 0 the kernel is a delta function, and has no value.', {
      path: at('times'),
      hint: 'Start at a later time; a grid takes "from".',
    });
  }
  return {
    motion,
    units,
    length: parameters.units && (parameters.units.length ?? 'bohr'),
    times,
    durations: times.map((time) => time / units.hbar),
    positions: parameters.positions
      ? evaluateGrid(scope, parameters.positions, at('positions'))
      : new Float64Array(0),
  };
}

function checkKeys({ initial, kernel, positions, constants }: PropagatorParameters): void {
  const hint = 'Give either "initial", for a packet, or "kernel".';
  if (!initial && !kernel)
    throw new InputError('The key "initial" is missing.', { path: at(), hint });
  if (kernel && (initial ?? positions)) {
    throw new InputError('This key is for a packet, and not for a kernel.', {
      path: at(initial ? 'initial' : 'positions'),
      inKey: true,
      hint,
    });
  }
  if (constants?.x !== undefined) {
    throw new InputError('"x" is the position, and cannot be a constant.', {
      path: at('constants', 'x'),
      inKey: true,
      hint: 'Choose another name.',
    });
  }
}

function readForm(
  { potential }: PropagatorParameters,
  range: Motion['range'],
  scope: Scope<Tensor>,
): PotentialForm {
  const path = at('potential');
  if (typeof potential === 'object')
    return { kind: 'table', ...readPoints(potential, path, at('range'), range, scope) };
  return formOf(readFormula(potential, path, range, scope).formula, (range[0] + range[1]) / 2);
}

function readEnds(
  { initial, kernel }: PropagatorParameters,
  [left, right]: Motion['range'],
  scope: Scope<Tensor>,
): Motion['ends'] {
  const position = (source: string | number, path: Path): number => {
    const x = scope.real(source, path);
    if (left < x && x < right) return x;
    throw new InputError(`The position ${x} does not lie inside the range.`, {
      path,
      hint: `Give one between ${left} and ${right}, or widen "range".`,
    });
  };
  if (kernel) {
    const [from, to] = (['from', 'to'] as const).map((key) =>
      position(kernel[key], at('kernel', key)),
    );
    return { kind: 'kernel', from, to };
  }
  const alpha = scope.real(initial!.alpha, at('initial', 'alpha'));
  if (!(alpha > 0))
    throw new InputError(`Found ${alpha}.`, {
      path: at('initial', 'alpha'),
      hint: 'Give more than 0.',
    });
  return {
    kind: 'packet',
    center: position(initial!.center, at('initial', 'center')),
    alpha,
    momentum: scope.real(initial!.momentum ?? 0, at('initial', 'momentum')),
  };
}

/** Why a method that differentiates the potential does not suit, or null. */
export function pathRefusal({ motion: { potential }, positions }: Propagation): string | null {
  if (potential.kind === 'formula' && !potential.isSmooth)
    return 'it needs a smooth potential, without abs, step or mod. Round the edges with tanh.';
  return positions.length > 0 ? 'it gives no density. Remove "positions".' : null;
}
