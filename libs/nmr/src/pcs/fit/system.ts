// Measured shifts, matched to their atoms.
import type { Path, Warning } from '@rholab/core';
import { readShifts } from '@rholab/formats/read';
import type { Shift } from '@rholab/formats/read';
import { fieldOf, reading, refusal, sitesOf, Structure, tensorOf } from '../input';
import type { Sites } from '../input';
import type { Lattice } from '../lattice';
import type { FitParameters, GivenShifts } from '../parameters';
import { anisotropyOf } from '../tensor';
import type { Tensor } from '../tensor';

/** All sets of shifts, one after the other. This is plain data, which other threads can take. */
export interface Observations {
  readonly nuclei: Sites;
  readonly values: Float64Array;
  /** 1/error, or all 1. */
  readonly weights: Float64Array;
  /** The set of each shift. */
  readonly setOf: Int32Array;
  readonly sets: number;
}

export interface FitSystem
  extends Observations, Pick<FitParameters, 'fixPosition' | 'region' | 'probes'> {
  /** Whether the shifts were given as a list of sets, so that tensors have the dim `set`. */
  readonly hasSets: boolean;
  readonly hasErrors: boolean;
  readonly start?: readonly number[];
  /** The positions among which to look for the centre. */
  readonly extent: Float64Array;
  /** The atoms whose shifts are predicted. */
  readonly atoms?: Sites;
  readonly field?: Lattice;
  readonly chi?: Tensor;
  readonly warnings: readonly Warning[];
}

type Row = Shift & { readonly set: number; readonly path: Path };

function rowsOf(given: GivenShifts, set: number, path: Path): Row[] {
  const shifts = Array.isArray(given)
    ? given
    : reading(path, () => readShifts(given.text, given.format));
  if (shifts.every(({ pcs }) => pcs === 0))
    throw refusal(path, 'Every shift is 0.', 'Give the paramagnetic less the diamagnetic shifts.');
  return shifts.map((shift) => ({ ...shift, set, path }));
}

function startOf(
  { start, fixPosition }: FitParameters,
  structure?: Structure,
): readonly number[] | undefined {
  if (!start && fixPosition)
    throw refusal(['fixPosition'], 'There is no position to fix.', 'Give "start".');
  if (!start || Array.isArray(start)) return start;
  if (!structure)
    throw refusal(['start'], 'An atom is named, but there is no structure.', 'Give a position.');
  const atom = structure.find(String(start.residue), start.atom, start.chain?.toString(), [
    'start',
  ]);
  if (!atom)
    throw refusal(
      ['start'],
      `The structure has no atom ${start.residue} ${start.atom}.`,
      'Name one that it has, or give a position.',
    );
  const track = structure.trackOf(atom);
  return atom.position.map((_, a) =>
    track.reduce((sum, position) => sum + position[a] / track.length, 0),
  );
}

export function buildFitSystem(parameters: FitParameters): FitSystem {
  const { shifts, fixPosition, region, probes } = parameters;
  const hasSets = Array.isArray(shifts) && !('pcs' in shifts[0]);
  const sets = (hasSets ? shifts : [shifts]) as GivenShifts[];
  const rows = sets.flatMap((given, k) => rowsOf(given, k, hasSets ? ['shifts', k] : ['shifts']));
  const structure = parameters.structure && new Structure(parameters.structure);
  const warnings = [...(structure?.warnings ?? [])];
  const inSet = ({ set }: Row): string => (hasSets ? `set ${set}: ` : '');

  const missing: Row[] = [];
  const matched = rows.flatMap((row, k) => {
    if (row.position) return [{ ...row, track: [row.position], label: `${inSet(row)}${k}` }];
    if (!structure)
      throw refusal(
        row.path,
        'The shifts name atoms, but there is no structure.',
        'Give "structure: { file: NAME.pdb }".',
      );
    const atom = structure.find(row.residue!, row.atom!, row.chain, row.path);
    if (!atom) missing.push(row);
    return atom
      ? [{ ...row, track: structure.trackOf(atom), label: inSet(row) + structure.labelOf(atom) }]
      : [];
  });
  if (missing.length > 0) {
    const names = missing.map(
      (row) =>
        `${inSet(row)}${row.chain ? `${row.chain}/` : ''}${row.residue} ${row.atom} (line ${row.line})`,
    );
    const message = `${missing.length} of the ${rows.length} shifts ${missing.length === 1 ? 'matches' : 'match'} no atom of the structure: ${names.join(', ')}.`;
    const cause = structure!.lackOfHydrogens(missing.map(({ atom }) => atom!));
    if (parameters.unmatched === 'refuse' || matched.length === 0)
      throw refusal(
        ['shifts'],
        message,
        `${cause ?? 'Check the numbering and the names.'} To fit without them, give "unmatched: skip".`,
      );
    warnings.push({
      code: 'unmatched-shifts',
      message: `${message} The fit is without them.${cause ? ` ${cause}` : ''}`,
    });
  }

  const seen = new Set<string>();
  const repeated = matched.filter(({ label }) => seen.size === seen.add(label).size);
  if (repeated.length > 0)
    warnings.push({
      code: 'repeated-shifts',
      message: `Some atoms have several shifts, and each counts: ${repeated.map(({ label, line }) => `${label} (line ${line})`).join(', ')}.`,
    });
  const hasErrors = matched.every(({ error }) => error > 0);
  if (!hasErrors && matched.some(({ error }) => error > 0))
    warnings.push({
      code: 'equal-weights',
      message: 'Some shifts have no error, so all have equal weights.',
    });

  if (parameters.atoms && !structure)
    throw refusal(['atoms'], 'Atoms are named, but there is no structure.', 'Give one.');
  if (parameters.chi && sets.length > 1)
    throw refusal(
      ['chi'],
      'One tensor cannot serve several metals.',
      'Leave it out, and each is fitted.',
    );
  const names = [...new Set(matched.flatMap(({ atom }) => atom ?? []))];
  const nuclei = sitesOf(
    matched.map(({ track }) => track),
    names.length > 0 || hasSets ? matched.map(({ label }) => label) : undefined,
  );
  return {
    ...{ nuclei, sets: sets.length, hasSets, hasErrors, fixPosition, region, probes, warnings },
    values: Float64Array.from(matched, ({ pcs }) => pcs),
    weights: Float64Array.from(matched, ({ error }) => (hasErrors ? 1 / error : 1)),
    setOf: Int32Array.from(matched, ({ set }) => set),
    start: startOf(parameters, structure),
    extent:
      structure && names.length > 0
        ? Float64Array.from(structure.atoms.flatMap(({ position }) => position))
        : nuclei.points,
    atoms: structure?.select(parameters.atoms ?? (names.length > 0 ? names : undefined)),
    field: fieldOf(parameters.field),
    chi: parameters.chi && anisotropyOf(tensorOf(parameters.chi)),
  };
}
