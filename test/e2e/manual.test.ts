// Runs the `rholab` commands that the manual shows, page by page, on the files that it says to save.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installedPath } from '@rholab/installation';
import { describe, expect, test } from 'vitest';
import { sandbox } from '../support/cli';
import { MANUAL_PAGES } from '../support/manual';

const FIRST_PAGES = ['README.md', 'docs/tutorial.md'];
/** Their commands need a server or a GPU, and have tests of their own. */
const OTHER_MACHINES = ['docs/server.md', 'docs/gpu.md'];
const DATA_FILE = /^[\w-]+\.(yaml|csv|txt|dat|npc|pdb|zip|DSC)$/;

function commandsIn(text) {
  return [...text.matchAll(/```sh\n([^]*?)```/g)]
    .flatMap(([, block]) => block.replaceAll('\\\n', ' ').split('\n'))
    .map((line) => /^(?:npx )?rholab (.*?)(?:\s+[#|] .*)?$/.exec(line)?.[1])
    .filter((command) => command && !command.startsWith('serve'))
    .map((command) => command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", '')));
}

const pages = (process.env.RHOLAB_FULL_TESTS ? MANUAL_PAGES : FIRST_PAGES)
  .filter((page) => !OTHER_MACHINES.includes(page))
  .map((page) => [page, readFileSync(installedPath(page), 'utf8')])
  .filter(([, text]) => commandsIn(text).length > 0);

describe.each(pages)('%s', (page, text) => {
  const { folder, json, rholab, write } = sandbox();

  test('its commands succeed', { timeout: 900_000 }, async () => {
    for (const [, name, content] of text.matchAll(/ as `([\w.-]+)`:\n\n```\w*\n([^]*?)```/g))
      write(name, content);
    const newest = async () => (await json(['list']))[0] ?? json(['run', 'jaynes-cummings']);
    for (const words of commandsIn(text)) {
      const [command, ...rest] = words;
      const isReaders = (word, k) =>
        DATA_FILE.test(word) && rest[k - 1] !== '--out' && !existsSync(join(folder, word));
      if (!FIRST_PAGES.includes(page) && (rest.includes('FILE') || rest.some(isReaders))) continue;
      const id = rest.some((word) => /^ID…?$/.test(word)) && (await newest()).id;
      const { code, stderr } = await rholab([
        command,
        ...rest.map((word) => word.replace(/^ID…?$/, id)),
      ]);
      expect(code, `${words.join(' ')}\n${stderr}`).toBe(0);
    }
  });
});
