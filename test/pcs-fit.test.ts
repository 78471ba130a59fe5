// Centres fitted back from their shifts, and the files that those come in.
import { InputError, toProblem } from '@rholab/core';
import { inlineFiles, readCube, readPdb, readShifts } from '@rholab/formats/read';
import { toNpc } from '@rholab/formats/write';
import { figureOf } from '@rholab/plot';
import { REGISTRY, solve } from '@rholab/registry';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { forAll } from './support/matrices';
import { atomLine, CHI, fit, forward, gap, measured, shell } from './support/pcs';
import { warningsOf } from './support/problems';

const metal = [{ position: [2, -1, 0.5] }];
const nuclei = shell(40, 8, 18);
const pdbOf = (positions) =>
  positions.map((position, k) => atomLine(k + 1, 'H', position)).join('\n');
const npcOf = (values) => Array.from(values, (pcs, k) => `${k + 1} HN ${pcs} 0`).join('\n');
const structure = { text: pdbOf(nuclei) };
const exact = forward({ sources: metal, nuclei }).data.pcs.re;

describe('a point fit', () => {
  test('goes from files to a tensor, a plot and the shifts of unmeasured atoms', async () => {
    const files = { 'a.pdb': structure.text, 'a.npc': npcOf(exact.slice(0, 30)) };
    const parameters = { structure: { file: 'a.pdb', chain: 'A' }, shifts: { file: 'a.npc' } };
    const { model } = REGISTRY.find((entry) => entry.model.id === 'pcs-fit');
    const open = (name) => new TextEncoder().encode(files[name]);
    const result = solve(
      (await inlineFiles(toProblem({ model: model.id, parameters }), model, open)).problem,
    );
    const { position, axial, rhombic, euler } = result.data;
    const found = [position, axial, rhombic, euler].flatMap(({ re }) => [...re]);
    expect(gap(found, [2, -1, 0.5, -45, -10, 30, 50, 110])).toBeLessThan(1e-6);
    expect(
      gap(
        exact,
        readShifts(toNpc(result, 'a.npc')).map(({ pcs }) => pcs),
      ),
    ).toBeLessThan(1e-6);
    expect(figureOf(result).panels[0].xLabel).toBe('observed (ppm)');
    expect(warningsOf(result)).toEqual([]);
  });

  test('finds a centre anywhere, with no start', () => {
    shell(3, 0, 24, 5).forEach((position, k) => {
      const places = shell(60, 0, 15, 10 + k).filter((p) => gap(p, position) > 3);
      const chi = { axial: 10, rhombic: 3, euler: [60 * k, 25 * k + 10, 100 * k] };
      const { data } = fit({ shifts: measured([{ position }], places, 0, chi) });
      expect(gap(data.position.re, position)).toBeLessThan(1e-5);
      const again = measured([{ position }], places, 0, { ...chi, euler: [...data.euler.re] });
      expect(
        gap(
          again.map(({ pcs }) => pcs),
          data.observed.re,
        ),
      ).toBeLessThan(1e-4);
    });
  });

  test('has the same uncertainties from the Jacobian, given errors and the bootstrap', () => {
    const shifts = measured(metal, shell(120, 10, 13), 0.2);
    const start = [2, -1, 0];
    const { data } = fit({ shifts, start }, { searchRadius: 0 });
    const others = [
      fit(
        { shifts: shifts.map((shift) => ({ ...shift, error: 0.2 })), start },
        { searchRadius: 0 },
      ),
      fit({ shifts, start }, { searchRadius: 0, resamples: 60 }),
    ];
    expect(Math.abs(data.axial.re[0] + 45)).toBeLessThan(3 * data.axial.stderr[0]);
    for (const other of others)
      for (const name of ['position', 'axial', 'rhombic', 'euler'])
        data[name].stderr.forEach((own, k) =>
          expect(Math.abs(Math.log(other.data[name].stderr[k] / own))).toBeLessThan(0.5),
        );
  });

  test('shares a position among metals, and averages over an ensemble', () => {
    const text = [nuclei, nuclei.map(([x, y, z]) => [x + y / 10, y, z - 1])]
      .map((positions, k) => `MODEL        ${k + 1}\n${pdbOf(positions)}\nENDMDL`)
      .join('\n');
    const ensemble = { text, model: 'all' };
    const shiftsIn = (model, chi = CHI) =>
      forward({ chi, sources: metal, structure: { text, model } }).data.pcs.re;
    const second = shiftsIn(2);
    expect(
      gap(
        shiftsIn('all'),
        exact.map((first, k) => (first + second[k]) / 2),
      ),
    ).toBeLessThan(1e-12);
    const shifts = [shiftsIn('all'), shiftsIn('all', { axial: 8 }).slice(0, 6)].map((values) => ({
      text: npcOf(values),
    }));
    const result = fit({ structure: ensemble, shifts });
    expect(result.data.chi.dims).toEqual(['set', 'i', 'j']);
    expect(gap(result.data.axial.re, [-45, 8])).toBeLessThan(1e-6);
    expect(() => toNpc(result, 'a.npc')).toThrow(/several/);
    expect(readShifts(toNpc(result, 'a.1.npc'))[0].pcs).toBeCloseTo(result.data.pcs.re[40], 7);
  });

  test('holds a fixed position, and needs as many shifts as unknowns', () => {
    const shifts = measured(metal, nuclei.slice(0, 7));
    expect(() => fit({ shifts })).toThrow(/7 shifts cannot determine 8/);
    const { data } = fit({ shifts, start: [2, -1, 0.6], fixPosition: true });
    expect([...data.position.re, ...data.position.stderr]).toEqual([2, -1, 0.6, 0, 0, 0]);
    expect(data.axial.stderr[0]).toBeGreaterThan(0);
  });

  test('names each shift that matches no atom', () => {
    const shifts = { text: `${npcOf(exact)}\n99 H 1 0\n3 CB 1 0` };
    const named = /99 H \(line 41\), 3 CB \(line 42\)/;
    expect(() => fit({ structure, shifts })).toThrow(named);
    expect(fit({ structure, shifts, unmatched: 'skip' }).diagnostics.warnings[0].message).toMatch(
      named,
    );
    expect(() => fit({ structure: { text: atomLine(1, 'N', [0, 0, 0]) }, shifts })).toThrow(
      expect.objectContaining({
        details: expect.objectContaining({ hint: expect.stringMatching(/no hydrogens/) }),
      }),
    );
    const dimer = { text: `${structure.text}\n${atomLine(1, 'H', [0, 0, 0], { chain: 'B' })}` };
    expect(() => fit({ structure: dimer, shifts })).toThrow(/2 atoms/);
  });
});

test('a multipole fit recovers the moments', () => {
  const sources = [
    [1, 0, 0.5],
    [-0.5, 1, 0],
    [0, -1, -0.5],
  ].map((position) => ({ position }));
  const places = shell(60, 8, 12);
  const { moment } = forward({ sources, nuclei: places, momentRank: 3 }).data;
  const { data } = fit({ shifts: measured(sources, places), start: [0, 0, 0] }, { rank: 3 });
  expect(gap(data.position.re, [1 / 6, 0, 0])).toBeLessThan(0.005);
  for (const part of ['re', 'im']) expect(gap(data.moment[part], moment[part])).toBeLessThan(0.05);
});

describe('a reconstruction', () => {
  const sources = [{ position: [0.4, 0, -0.3], sigma: [1, 1, 1.2] }];
  const region = { center: [0, 0, 0], size: 6 };
  const shifts = measured(sources, shell(100, 0.5, 5), 1);

  test('is the same with each operator', () => {
    const [direct, ...others] = ['direct', 'fft', 'finite-difference'].map((operator) =>
      fit({ shifts, region, chi: CHI }, { operator, regularization: 1000 }),
    );
    const peak = Math.max(...direct.data.density.re);
    for (const { data } of others) {
      expect(gap(data.density.re, direct.data.density.re)).toBeGreaterThan(0);
      expect(gap(data.density.re, direct.data.density.re)).toBeLessThan(0.03 * peak);
    }
  });

  test('finds λ, and holds the size of a tensor that no nucleus sees from outside', () => {
    const result = fit({ shifts, region });
    const { position, axial, rmsd, integral, misfit, roughness } = result.data;
    expect(warningsOf(result)).toEqual(['tensor-size']);
    expect(gap(position.re, [0.4, 0, -0.3])).toBeLessThan(0.1);
    expect(Math.abs(axial.re[0] + 45)).toBeLessThan(4);
    expect(rmsd.re[0]).toBeLessThan(3);
    expect(integral.re[0]).toBeCloseTo(1, 8);
    expect(misfit.re[0]).toBeLessThan(misfit.re.at(-1));
    expect(roughness.re[0]).toBeGreaterThan(roughness.re.at(-1));
  });

  test('fits the tensors of two metals from outside', () => {
    const places = shell(40, 5, 10);
    const sets = [CHI, { axial: 12 }].map((chi) => measured(sources, places, 0, chi));
    const { data } = fit({ shifts: sets, region: { ...region, size: 4 } }, { regularization: 1 });
    expect(gap(data.axial.re, [-45, 12])).toBeLessThan(0.2);
  });

  test('refuses a coarse grid', () =>
    expect(() => fit({ shifts, region }, { spacing: 5 })).toThrow(/too coarse/));
});

describe('files', () => {
  test('a PDB file has insertion codes, ligands and alternate locations', () => {
    const text = [
      atomLine(5, 'N', [1, 0, 0], { alt: 'A', occupancy: 0.3 }),
      atomLine(5, 'N', [2, 0, 0], { alt: 'B', occupancy: 0.7 }),
      atomLine(5, 'N', [-100.5, -200.25, -300], { code: 'A' }),
      atomLine(77, 'CA', [4, 0, 0], { record: 'HETATM' }),
    ].join('\r\n');
    const found = readPdb(text)[0].atoms.map(({ residue, position }) => [residue, position[0]]);
    expect(found).toEqual([
      ['5', 2],
      ['5A', -100.5],
      ['77', 4],
    ]);
  });

  test.each([
    '# Er\n12 H -0.35 0.02 # weak',
    'Erbium\nResidue;Atom;PCS (ppm);Error\n12;H;-0,35;0,02\n;;;',
    '\uFEFF"pcs","error","atom","residue"\r\n-3.5E-1,0.02,"H",12',
  ])('shifts are read from %j', (text) =>
    expect(readShifts(text)).toMatchObject([{ residue: '12', atom: 'H', pcs: -0.35, error: 0.02 }]),
  );

  test.each([
    [{ shifts: { text: '1 H 0.5 0\n\n2 H oops 0' } }, /Line 3: "oops"/],
    [{ shifts: { text: '1 H 0.5 0\n2 0.5 0' } }, /Line 2/],
    [{ shifts: { text: 'x,y,z,pcs\n1,2,3,4\n1,2,3,4,5' } }, /Line 3/],
    [{ shifts: { text: 'x (nm),y,z,pcs\n1,2,3,4' } }, /Line 1: x is in "nm"/],
    [{ structure: { text: `REMARK\n${structure.text.slice(0, 45)}` } }, /Line 2/],
  ])('a malformed line is refused by its number: %#', (change, message) =>
    expect(() => fit({ structure, shifts: { text: npcOf(exact) }, ...change })).toThrow(message),
  );

  const cube =
    'a\nb\n1 0 0 0\n2 1 0 0\n1 0 1 0\n2 0 0 1\n1 0 0 0 0\n1.0E-01 2.0E-01\n3.0E-01 4.0E-01\n';
  test.each([
    [readPdb, pdbOf(nuclei.slice(0, 2))],
    [readShifts, 'x,y,z,pcs\n1,2,3,4\n5,6,7,8'],
    [readShifts, '1 H 0.5 0\n2 N -1 0.1'],
    [readCube, cube],
  ])('a damaged file gives finite numbers or a refusal: %#', (read, text) =>
    forAll(
      [fc.nat(text.length), fc.nat(9), fc.string({ maxLength: 3 })],
      (at, cut, piece) => {
        let outcome;
        try {
          outcome = JSON.stringify(read(text.slice(0, at) + piece + text.slice(at + cut)));
        } catch (error) {
          outcome = error instanceof InputError ? 'refused' : null;
        }
        expect(String(outcome)).not.toContain('null');
      },
      200,
    ),
  );
});
