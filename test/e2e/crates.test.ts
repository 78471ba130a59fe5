import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { beforeAll, expect, test } from 'vitest';
import { describeOnPostgres } from '../support/on-postgres';
import { qubit } from '../support/problems';

const METADATA = 'ro-crate-metadata.json';
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

describeOnPostgres('crates', (box) => {
  const { json, rholab, write, serve, env, folder } = box;
  let run, copy, sweep, zip, listed;
  const switchTo = async (name) => (env.DATABASE_URL = await box.postgres.create(name));

  beforeAll(async () => {
    const file = write(
      'q.json',
      JSON.stringify(
        qubit(
          { constants: { g: 1 }, jumps: ['sqrt(g - t/9)*sm(q)'] },
          { title: '50% of {it} \\input' },
        ),
      ),
    );
    run = await json(['run', file]);
    copy = await json(['rerun', run.id]);
    await json(['tag', run.id, 'kept']);
    await rholab(['sweep', file, '--over', 'parameters.constants.g=0.1,2,3']);
    [sweep] = await json(['list', '--studies']);
    await json(['export', copy.id, sweep.id, '--out', 'all.zip']);
    [zip, listed] = [readFileSync(join(folder, 'all.zip')), await json(['list'])];
  });

  test('the metadata is a flat graph that names and hashes every file, and every link resolves', () => {
    const files = unzipSync(zip);
    const graph = JSON.parse(strFromU8(files[METADATA]))['@graph'];
    const entities = new Map(graph.map((entity) => [entity['@id'], entity]));
    expect(entities.get(METADATA)).toMatchObject({
      about: { '@id': './' },
      conformsTo: { '@id': 'https://w3id.org/ro/crate/1.1' },
    });
    expect(Object.keys(entities.get('./'))).toEqual(
      expect.arrayContaining(['name', 'description', 'datePublished', 'license']),
    );
    const parts = entities.get('./').hasPart.map((part) => part['@id']);
    expect([METADATA, ...parts].sort()).toEqual(Object.keys(files).sort());
    for (const part of parts) expect(entities.get(part).sha256).toBe(sha256(files[part]));
    const links = graph
      .flatMap(Object.values)
      .flat()
      .filter((value) => typeof value === 'object');
    expect(
      links.filter((link) => !entities.has(link['@id']) && !link['@id'].startsWith('http')),
    ).toEqual([]);
    expect(entities.get(`runs/${copy.id}/result.json`).isBasedOn).toEqual([
      { '@id': `runs/${run.id}/result.json` },
    ]);
  });

  test('a citation keeps a title as text, and names the method', async () => {
    const { bibtex } = await json(['cite', run.id]);
    expect(bibtex).toContain(
      '50\\% of \\textbraceleft{}it\\textbraceright{} \\textbackslash{}input',
    );
    expect(bibtex).toContain(run.provenance.digest);
    expect(bibtex).toMatch(/@(book|article)\{/);
  });

  test('an archive is copied whole, and audited', async () => {
    const to = await box.postgres.create('copied');
    const summary = await json(['show', sweep.id]);
    expect((await json(['copy', '--to', to])).runs).toHaveLength(listed.length);
    env.DATABASE_URL = to;
    expect([await json(['list']), await json(['show', sweep.id])]).toEqual([listed, summary]);
    expect((await json(['rerun', '--all'])).counts).toEqual({
      identical: 3,
      'within-tolerance': 0,
      different: 0,
      failed: 0,
    });
  });

  test('a corrupt crate is refused, and changes nothing', async () => {
    await switchTo('empty');
    const result = `runs/${run.id}/result.json`;
    const edited = (edit) => {
      const files = unzipSync(zip);
      edit(
        files,
        (name, from, to) => (files[name] = strToU8(strFromU8(files[name]).replace(from, to))),
      );
      return zipSync(files);
    };
    const flipped = Buffer.from(zip);
    flipped[flipped.length >> 1] ^= 0x55;
    const bomb = Buffer.from(zipSync({ a: new Uint8Array(10) }, { level: 0 }));
    bomb.writeUInt32LE(4e9, bomb.lastIndexOf('PK\x01\x02') + 24);
    const faults = [
      [zip.subarray(0, -200), 'zip'],
      [flipped, /zip|corrupt|JSON|lacks/],
      [bomb, 'at most'],
      [edited((files) => delete files[result]), 'lacks'],
      [edited((_, swap) => swap(result, '"re":[1,', '"re":[2,')), 'SHA-256'],
      [edited((_, swap) => swap(METADATA, 'rholab-crate/1', 'rholab-crate/99')), 'newer'],
      [
        edited((files, swap) =>
          swap(METADATA, sha256(files[result]), sha256(swap(result, '"re":[1,', '"re":[2,'))),
        ),
        'their digest',
      ],
    ];
    for (const [bytes, cause] of faults) {
      const { code, stderr } = await rholab(['import', write('bad.zip', bytes)]);
      expect([code, stderr]).toEqual([2, expect.stringMatching(cause)]);
    }
    expect(await json(['list'])).toEqual([]);
  });

  test('a crate brings its runs back whole, with their lineage, also through a server', async () => {
    await switchTo('imported');
    const remote = ['--server', (await serve('--no-worker')).url];
    expect((await json(['import', 'all.zip', ...remote])).studies).toEqual([sweep.id]);
    expect([await json(['list']), await json(['show', run.id])]).toEqual([listed, run]);
    const inFolder = Object.entries(unzipSync(zip)).map(([name, file]) => [
      `fig/${name}`.replaceAll('/', '\\'),
      file,
    ]);
    write('rezipped.zip', zipSync(Object.fromEntries(inFolder)));
    expect((await json(['import', 'rezipped.zip'])).known).toBe(listed.length + 1);
    await json(['export', sweep.id, '--out', 'again.zip', ...remote]);
    expect(await json(['import', 'again.zip'])).toMatchObject({ runs: [], studies: [] });
  });
});
