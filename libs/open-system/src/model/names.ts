import { InputError, quote } from '@rholab/core';
import type { Path } from '@rholab/core';
import type { Parameters } from './schema';

export const steadyName = (name: string): string => `${name}Steady`;

/** Refuses a problem in which two variables or coords would get one name. */
export function checkNames(parameters: Parameters, indices: readonly string[]): void {
  const { steadyState, correlations, spectra, absorption, wigner, eigenvalues } = parameters;
  const owners = new Map<string, string>([['t', 'a coordinate']]);
  const reserve = (asked: unknown, owner: string, ...names: string[]): void => {
    if (asked !== undefined) for (const name of names) owners.set(name, owner);
  };
  reserve(correlations, 'a coordinate', 'tau');
  reserve(spectra ?? absorption, 'a coordinate', 'omega');
  reserve(wigner, 'a coordinate of the Wigner function', 'tWigner', 'x', 'p');
  reserve(eigenvalues, 'a coordinate', 'level');
  reserve(parameters.countJumps || undefined, 'the key countJumps', 'jumpCount', 'channel');
  for (const [name, asked] of Object.entries({ absorption, wigner, eigenvalues }))
    reserve(asked, `the key ${name}`, name);
  const claim = (name: string, owner: string, path: Path): void => {
    const taken = owners.get(name);
    if (taken === undefined) return void owners.set(name, owner);
    throw new InputError(`The name ${quote(name)} is taken by ${taken}.`, {
      path,
      inKey: true,
      hint: 'Choose another.',
    });
  };
  for (const index of indices) claim(index, 'a coordinate', ['parameters', 'observables']);
  const values = ['observables', 'measures', 'derived'] as const;
  for (const key of [...values, 'states', 'correlations', 'spectra'] as const) {
    for (const name of Object.keys(parameters[key] ?? {})) {
      const names = key === 'states' ? [name, `${name}Row`, `${name}Column`] : [name];
      if (steadyState && values.some((each) => each === key)) names.push(steadyName(name));
      for (const each of names) claim(each, `${key}.${name}`, ['parameters', key, name]);
    }
  }
}
