import { asComplex, asRealSignal, evaluateGrid, InputError, scalars } from '@rholab/core';
import type { Compound, Path, Scope } from '@rholab/core';
import { PiecewiseCubic, signal } from '@rholab/numerics';
import type { PulseSource } from './schema';

/** The real and imaginary parts of a wave form. Null is zero. */
type Curves = readonly (PiecewiseCubic | null)[];

const known = new WeakMap<PulseSource, Curves>();

/** Makes each sampled wave form a function. Its samples are read on first use. */
export function definePulses<V extends Compound>(
  scope: Scope<V>,
  pulses: Record<string, PulseSource>,
): void {
  for (const [name, pulse] of Object.entries(pulses)) {
    const path = ['parameters', 'pulses', name];
    scope.defineFunction(`${name}(t)`, (call) => {
      const x = call.get(0, asRealSignal);
      const [re, im] = curvesOf(scope, pulse, path).map((c) => (c ? signal.interpolate(c, x) : 0));
      return scalars.scalar(re, im);
    });
  }
}

/** Refuses a pulse that is faulty, or named like a function of `builtIn`, even if it is unused. */
export function checkPulses<V extends Compound>(
  scope: Scope<V>,
  builtIn: Scope<V>,
  pulses: Record<string, PulseSource>,
): void {
  for (const [name, pulse] of Object.entries(pulses)) {
    const path = ['parameters', 'pulses', name];
    if (builtIn.hasFunction(name)) {
      throw new InputError(`The name "${name}" is taken by a function.`, {
        path,
        inKey: true,
        hint: 'Choose another.',
      });
    }
    curvesOf(scope, pulse, path);
  }
}

function curvesOf<V extends Compound>(scope: Scope<V>, pulse: PulseSource, path: Path): Curves {
  let curves = known.get(pulse);
  if (!curves) known.set(pulse, (curves = readCurves(scope, pulse, path)));
  return curves;
}

function readCurves<V extends Compound>(
  scope: Scope<V>,
  { t, value, interpolation = 'spline' }: PulseSource,
  path: Path,
): Curves {
  const knots = evaluateGrid(scope, t, [...path, 't']);
  if (knots.length !== value.length) {
    throw new InputError(`There are ${value.length} values for ${knots.length} times.`, {
      path: [...path, 'value'],
      hint: 'Give one value for each time.',
    });
  }
  const fault = knots.findIndex((knot, k) => k > 0 && !(knot > knots[k - 1]));
  if (fault >= 0) {
    throw new InputError(`The time ${knots[fault]} does not come after ${knots[fault - 1]}.`, {
      path: Array.isArray(t) ? [...path, 't', fault] : [...path, 't'],
      hint: 'Sort the samples. For jumps in the value, write "interpolation: hold".',
    });
  }
  const samples = value.map((entry, k) => {
    const place = [...path, 'value', k];
    return scope.get(0, place, () => asComplex(scope.scalar(entry, place)));
  });
  return (['re', 'im'] as const).map((part) => {
    const values = Float64Array.from(samples, (sample) => sample[part]);
    return values.some(Boolean) ? new PiecewiseCubic(knots, values, interpolation) : null;
  });
}
