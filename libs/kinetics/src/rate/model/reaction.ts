import { evaluateTimes, InputError, resolveUnits } from '@rholab/core';
import type { Scope, Units } from '@rholab/core';
import { signal } from '@rholab/numerics';
import { readDensity } from '@rholab/open-system/baths/density';
import type { SpectralDensity } from '@rholab/open-system/baths/density';
import { Usage } from '@rholab/open-system/model/functions';
import { numberScope, OperatorReader } from '@rholab/open-system/model/reader';
import { buildSpace } from '@rholab/open-system/model/space';
import type { Space } from '@rholab/open-system/model/space';
import type { Tensor } from '@rholab/open-system/model/tensor';
import { readFluxData } from './flux-data';
import type { FluxData } from './flux-data';
import { readParticle } from './particle';
import type { Particle } from './particle';
import type { RateParameters } from './schema';
import { readSolvent } from './solvent';
import type { Solvent } from './solvent';
import { readStates } from './states';
import type { DiscreteStates } from './states';

/** Discrete states are held in dense matrices. */
const MOST_STATES = 512;
const STATE_KEYS = ['space', 'hamiltonian', 'reactant'] as const;

export interface RateBath {
  readonly density: SpectralDensity;
  /** The reorganisation energy. */
  readonly lambda: number;
  readonly counterterm: boolean;
}

/** A `reaction-rate` problem. Energies are in the energy unit, and `times` in the time unit. */
export class Reaction {
  readonly units: Units;
  readonly kT: number;
  /** Empty if only the partition functions are wanted. */
  readonly times: Float64Array;
  readonly baths: readonly RateBath[];
  readonly system: Particle | DiscreteStates | FluxData;
  readonly solvent?: Solvent;

  constructor(readonly parameters: RateParameters) {
    const { particle, fluxData, solvent, constants, operators, times } = parameters;
    checkKeys(parameters);
    const units = (this.units = resolveUnits(parameters.units));
    const names = { space: [], constants, operators };
    // Nothing here depends on time, so `t` has no value.
    const scope = numberScope(
      names,
      units,
      signal.input('t', () => NaN),
    );
    scope.checkDefinitions();
    const temperature = scope.real(parameters.temperature, ['parameters', 'temperature']);
    if (!(temperature > 0)) {
      throw new InputError(`Found ${temperature}.`, {
        path: ['parameters', 'temperature'],
        hint: 'A thermal rate needs a temperature above 0.',
      });
    }
    this.kT = units.kB * temperature;
    this.times = times ? evaluateTimes(scope, times, ['parameters', 'times']) : new Float64Array(0);
    this.baths = readBaths(parameters, scope, units);
    if (fluxData) this.system = readFluxData(fluxData, scope);
    else if (particle) this.system = readParticle(particle, parameters, this.baths, scope);
    else {
      const reader = new OperatorReader(names, readSpace(parameters, scope), units, new Usage());
      reader.scope.checkDefinitions();
      this.system = readStates(parameters, this.baths, reader);
      this.solvent = solvent && readSolvent(solvent, parameters, this.system, scope);
    }
  }
}

/** Why a method for a system in harmonic baths does not suit, or null. */
export function harmonicRefusal({ system, solvent }: Reaction): string | null {
  if (system.kind === 'data') return 'it needs a system; "fluxData" is for the method stacem.';
  return solvent ? 'a "solvent" is only for the method near-equilibrium-qcpi.' : null;
}

export const NEEDS_TIMES = 'it follows the rate in time, so it needs "times" that go beyond 0.';

/** Why a method that takes steps in real time does not suit the times, or null. */
export function stepRefusal({ times }: Reaction, step = 0): string | null {
  const last = times.at(-1);
  if (!last) return NEEDS_TIMES;
  return step <= last ? null : `a step of ${step} is longer than the times, which end at ${last}.`;
}

function checkKeys(parameters: RateParameters): void {
  if (parameters.fluxData) {
    const keys = [...STATE_KEYS, 'particle', 'operators', 'baths', 'solvent'] as const;
    const extra = keys.find((key) => parameters[key] !== undefined);
    if (!extra) return;
    throw new InputError('"fluxData" takes the place of the system and its baths.', {
      path: ['parameters', extra],
      inKey: true,
      hint: 'Remove this key, or "fluxData".',
    });
  }
  if ((parameters.particle ?? parameters.solvent) && parameters.constants?.x !== undefined) {
    throw new InputError('The name "x" is the position of the particle.', {
      path: ['parameters', 'constants', 'x'],
      inKey: true,
      hint: 'Choose another.',
    });
  }
  const hint = 'Give either "particle", or "space", "hamiltonian" and "reactant".';
  if (!parameters.particle) {
    const missing = parameters.space
      ? STATE_KEYS.find((key) => parameters[key] === undefined)
      : 'particle';
    if (missing)
      throw new InputError(`The key "${missing}" is missing.`, { path: ['parameters'], hint });
    return;
  }
  const extra = ([...STATE_KEYS, 'operators', 'solvent'] as const).find(
    (key) => parameters[key] !== undefined,
  );
  if (extra)
    throw new InputError('This key is for discrete states, and not for a particle.', {
      path: ['parameters', extra],
      inKey: true,
      hint,
    });
}

function readSpace(parameters: RateParameters, scope: Scope<Tensor>): Space {
  const space = buildSpace(scope, parameters.space ?? []);
  if (space.dimension <= MOST_STATES) return space;
  throw new InputError(`The system has ${space.dimension} states.`, {
    path: ['parameters', 'space'],
    hint: `Use at most ${MOST_STATES}. A harmonic mode is cheaper as a bath of kind modes.`,
  });
}

function readBaths(
  { baths = [] }: RateParameters,
  scope: Scope<Tensor>,
  { energy }: Units,
): RateBath[] {
  return baths.map(({ density: source, counterterm = false }, k) => {
    const density = readDensity(
      source,
      ['parameters', 'baths', k, 'density'],
      scope,
      undefined,
      energy,
    );
    const fitted = density.parts.find(({ kind }) => kind === 'exponentials');
    if (fitted) {
      throw new InputError(
        'A density of kind exponentials has no J(ω), which an equilibrium needs.',
        {
          path: fitted.path,
          hint: 'Give the spectral density itself.',
        },
      );
    }
    try {
      return { density, lambda: density.reorganization(), counterterm };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(error.message, {
        ...error.details,
        hint: 'J must fall to zero at ω = 0, and at high frequencies.',
      });
    }
  });
}
