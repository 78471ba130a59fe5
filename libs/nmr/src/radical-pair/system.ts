// From the parameters to reduced units, and from rows of numbers to a result.
import { evaluateGrid, evaluateTimes, InputError, Scope } from '@rholab/core';
import type { Coord, Dataset, Path, Variable } from '@rholab/core';
import { layoutOf, SLOT } from './pair';
import type { NuclearGroup, Pair } from './pair';
import { FREE_ELECTRON_G } from './parameters';
import type { PairParameters } from './parameters';

/** μB/ħ in rad/s for each mT, from CODATA 2018. */
const BOHR = 2 * Math.PI * 13.9962449361e6;
const AVOGADRO = 6.02214076e23;
const ANGSTROM_CM = 1e-8;
/** The deepest well or highest barrier at contact, in kT. */
const MOST_POTENTIAL = 200;
const MOST_FREQUENCY = 1e18;

function refuse(path: Path, message: string, hint: string): never {
  throw new InputError(message, { path: ['parameters', ...path], hint });
}

/** The units of length, time and reactivity, in the user's units. */
function unitsOf({ contact, diffusion }: PairParameters): [number, number, number] {
  if (contact === undefined && diffusion === undefined) return [1, 1, 1];
  if (contact === undefined || diffusion === undefined) {
    refuse(
      [contact === undefined ? 'contact' : 'diffusion'],
      'This is missing.',
      'Give both contact and diffusion, or neither for reduced units.',
    );
  }
  const d = contact * ANGSTROM_CM;
  return [contact, (d * d) / diffusion, (4 * Math.PI * d * diffusion * AVOGADRO) / 1000];
}

function checkSpins({ mixing, radicals, field, contact }: PairParameters): void {
  const either = 'Give either mixing, or radicals with field.';
  if (mixing !== undefined) {
    if (radicals || field !== undefined)
      refuse([radicals ? 'radicals' : 'field'], 'mixing already gives the Hamiltonian.', either);
    return;
  }
  if (!radicals || field === undefined)
    refuse([radicals ? 'field' : 'radicals'], 'This is missing.', either);
  if (contact === undefined) {
    refuse(
      ['contact'],
      'Fields in mT need physical units.',
      'Give contact in Å and diffusion in cm²/s, or use mixing in reduced units.',
    );
  }
  radicals.forEach(({ t1 = Infinity, t2 = t1 }, k) => {
    if (t2 > 2 * t1)
      refuse(['radicals', k, 't2'], 'T2 cannot exceed 2·T1.', `Give at most ${2 * t1}.`);
  });
}

function decayOf({ exchange }: PairParameters): number {
  if (!exchange) return 1;
  const { decay, range } = exchange;
  if (decay !== undefined && range === undefined) return decay;
  if (range !== undefined && decay === undefined) return (5 * Math.LN10) / range;
  return refuse(['exchange'], 'J needs exactly one length scale.', 'Give either decay or range.');
}

export class PairSystem {
  readonly pair: Pair;
  /** The Larmor frequencies of A and B at each field or mixing. */
  readonly larmor: readonly (readonly [number, number])[];
  /** Whether each nuclear configuration is a problem of its own. */
  readonly secular: boolean;
  private readonly groupOfNucleus: number[] = [];
  private readonly coords: Record<string, Coord> = {};
  private readonly leading: string[] = [];

  constructor(parameters: PairParameters) {
    const [length, time, reactivity] = unitsOf(parameters);
    checkSpins(parameters);
    const { radicals = [], reaction, separation = length, onsager, contact } = parameters;
    if (separation < length)
      refuse(['separation'], 'The pair is born inside contact.', `Give at least ${length}.`);
    if (Math.abs(onsager) > MOST_POTENTIAL * length) {
      refuse(
        ['onsager'],
        `The potential at contact exceeds ${MOST_POTENTIAL} kT.`,
        `Keep its size within ${MOST_POTENTIAL * length}.`,
      );
    }
    const scope = new Scope(undefined, NaN);
    this.larmor = Array.from(this.readAxis(parameters), (x) =>
      radicals.length > 0
        ? [radicals[0].g * BOHR * x * time, radicals[1].g * BOHR * x * time]
        : [x * time, -x * time],
    );
    const times =
      parameters.times && evaluateTimes(scope, parameters.times, ['parameters', 'times']);
    if (times) this.coords.t = { values: times, ...(contact && { unit: 's' }) };
    if (times?.some((t) => t > 0 && !(t > 1e-20 * time && t < 1e20 * time)))
      refuse(['times'], 'A time is out of range.', 'Keep each within a factor 1e20 of d²/D.');
    this.pair = {
      groups: this.groupNuclei(radicals, FREE_ELECTRON_G * BOHR * time),
      relaxation: radicals.map(({ t1 = Infinity, t2 = t1 }) => ({ r1: time / t1, r2: time / t2 })),
      initial: parameters.initial,
      reaction: {
        singlet: (reaction?.singlet ?? 0) / reactivity,
        triplet: (reaction?.triplet ?? 0) / reactivity,
        form: reaction?.form ?? 'haberkorn',
      },
      j0: (parameters.exchange?.j0 ?? 0) * time,
      decay: decayOf(parameters) * length,
      separation: separation / length,
      onsager: onsager / length,
      scavenging: parameters.scavenging * time,
      times: times?.map((t) => t / time) ?? new Float64Array(0),
    };
    this.secular = parameters.highField || this.pair.groups.length === 0;
  }

  private readAxis({ mixing, field, contact }: PairParameters): Float64Array {
    const [name, given = 0] = mixing === undefined ? ['field', field] : ['mixing', mixing];
    const [scope, path] = [new Scope(undefined, NaN), ['parameters', name]];
    const isGrid = typeof given === 'object';
    const values = isGrid
      ? evaluateGrid(scope, given, path)
      : Float64Array.of(scope.real(given, path));
    if (values.some((value) => Math.abs(value) > MOST_FREQUENCY))
      refuse(
        [name],
        'This is too large.',
        `Keep its size within ${MOST_FREQUENCY.toExponential()}.`,
      );
    if (isGrid) {
      this.coords[name] = { values, ...(contact && { unit: name === 'field' ? 'mT' : 'rad/s' }) };
      this.leading.push(name);
    }
    return values;
  }

  private groupNuclei(
    radicals: NonNullable<PairParameters['radicals']>,
    perMillitesla: number,
  ): NuclearGroup[] {
    const groups: NuclearGroup[] = [];
    radicals.forEach(({ nuclei }, radical) => {
      for (const { spin, hyperfine: coupling } of nuclei) {
        const hyperfine = coupling * perMillitesla;
        let at = groups.findIndex(
          (group) =>
            group.radical === radical && group.spin === spin && group.hyperfine === hyperfine,
        );
        if (at < 0) at = groups.length;
        groups[at] = { radical, spin, hyperfine, count: (groups.at(at)?.count ?? 0) + 1 };
        this.groupOfNucleus.push(at);
      }
    });
    if (groups.length > 0)
      this.coords.nucleus = { values: Float64Array.from(this.groupOfNucleus, (_, k) => k) };
    return groups;
  }

  /** The result, from one row for each field or mixing. */
  dataset(rows: readonly Float64Array[]): Dataset {
    const layout = layoutOf(this.pair);
    const variable = (slots: number[], ...dims: string[]): Variable => ({
      dims: [...this.leading, ...dims],
      re: Float64Array.from(rows.flatMap((row) => slots.map((slot) => row[slot]))),
    });
    const data: Record<string, Variable> = {};
    for (const [name, slot] of Object.entries(SLOT)) data[name] = variable([slot]);
    if (this.groupOfNucleus.length > 0) {
      const slots = this.groupOfNucleus.map((group) => layout.nuclei + group);
      data.nuclearPolarization = variable(slots, 'nucleus');
    }
    if (this.pair.times.length > 0) {
      for (const name of ['survival', 'polarizationTrace'] as const)
        data[name] = variable(
          Array.from(this.pair.times, (_, k) => layout[name] + k),
          't',
        );
    }
    return { coords: this.coords, data };
  }
}
