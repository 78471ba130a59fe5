// Without a potential, ⟨v(t)·v(0)⟩ = w²·exp(−βt), and ⟨cos γ(t)·cos γ(0)⟩ = ½·exp[−a·(βt − 1 + e^(−βt))]
// with a = (w/β)². The transform of that is Σ aⁿ/(s·(s + 1)…(s + n))/2β, with s = a + iω/β.
import type { ExactSolution } from '@rholab/core';
import { cAbs, cAdd, cDiv, complex, cScale, maxAbs } from '@rholab/numerics';
import type { Complex } from '@rholab/numerics';
import type { RotorParameters, RotorSystem } from './system';

type Spectrum = (parameters: RotorParameters, omega: number) => Complex;

/** Below this β/w the series is too long. */
const LEAST_FRICTION = 1e-3;

const spin: Spectrum = ({ friction, thermalFrequency: w }, omega) =>
  cDiv(complex(w * w), complex(friction, omega));

const dipole: Spectrum = ({ friction, thermalFrequency: w }, omega) => {
  const a = (w / friction) * (w / friction);
  let term = cDiv(complex(0.5 / friction), complex(a, omega / friction));
  let sum = term;
  for (let n = 1; cAbs(term) > 1e-20 * cAbs(sum); n++) {
    term = cDiv(cScale(term, a), complex(a + n, omega / friction));
    sum = cAdd(sum, term);
  }
  return sum;
};

/** Expressions are recognised as typed, but for spaces. */
const KNOWN = new Map([
  ['velocity,velocity', spin],
  ['cos(angle),cos(angle)', dipole],
  ['sin(angle),sin(angle)', dipole],
]);

export const freeRotor: ExactSolution<RotorSystem> = {
  name: 'the free rotor',
  version: 1,
  memory: ({ frequencies, correlations }) => 64 * frequencies.length * correlations.length,
  recognise({ parameters, frequencies }) {
    const { potential, friction, thermalFrequency, correlations } = parameters;
    const named = Object.entries(correlations).map(
      ([name, pair]) => [name, KNOWN.get(pair.join().replace(/\s/g, ''))] as const,
    );
    const isFree = potential.every((term) => term.cos === 0 && term.sin === 0);
    if (
      !isFree ||
      friction < LEAST_FRICTION * thermalFrequency ||
      named.some(([, spectrum]) => !spectrum)
    )
      return null;
    return () => {
      const variables = named.map(([name, spectrum]) => {
        const values = Array.from(frequencies, (omega) => spectrum!(parameters, omega));
        const [re, im] = (['re', 'im'] as const).map((part) =>
          Float64Array.from(values, (value) => value[part]),
        );
        return [name, { dims: ['omega'], re, im }] as const;
      });
      return {
        coords: { omega: { values: frequencies } },
        data: Object.fromEntries(variables),
        errorEstimate:
          1e-14 * Math.max(...variables.flatMap(([, { re, im }]) => [maxAbs(re), maxAbs(im)])),
      };
    };
  },
};
