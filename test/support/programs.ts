// Finds the outside programs that some tests need.
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, test } from 'vitest';

function find(names, folders = []) {
  const candidates = [...(process.env.PATH ?? '').split(delimiter), ...folders].flatMap((folder) =>
    names.flatMap((name) => [join(folder, name), join(folder, `${name}.exe`)]),
  );
  return candidates.find((file) => existsSync(file));
}

const DEBIAN_POSTGRES = '/usr/lib/postgresql';
const postgresFolders = existsSync(DEBIAN_POSTGRES)
  ? readdirSync(DEBIAN_POSTGRES).map((version) => join(DEBIAN_POSTGRES, version, 'bin'))
  : [];

const LIBRARIES = ['x86_64', 'aarch64'].map((machine) => `/usr/lib/${machine}-linux-gnu`);

const ROOT = join(import.meta.dirname, '../..');
const NODE_24 = '.cache/node24';

const INSTALLATIONS = {
  node24: `micromamba create -y -p ./${NODE_24} -c conda-forge nodejs=24`,
  swiftshader: 'sudo apt-get install chromium libvulkan1',
};

export const PROGRAMS = {
  chromium:
    process.env.RHOLAB_CHROMIUM ??
    find(
      ['chromium', 'chromium-browser', 'google-chrome', 'Google Chrome'],
      ['/Applications/Google Chrome.app/Contents/MacOS'],
    ),
  node24: process.env.RHOLAB_NODE24 ?? [join(ROOT, NODE_24, 'bin/node')].find(existsSync),
  postgresql: find(['initdb'], postgresFolders),
  strace: find(['strace']),
  // Chromium's software Vulkan driver, for Dawn. It needs the Vulkan loader.
  swiftshader:
    process.env.RHOLAB_VULKAN_ICD ??
    (find(['libvulkan.so.1'], LIBRARIES) &&
      find(['vk_swiftshader_icd.json'], ['/usr/lib/chromium'])),
};

/** A suite that needs a program. Without it the suite is skipped, or fails where no skip is allowed. */
export function describeWith(program, title, suite) {
  if (PROGRAMS[program]) return describe(title, suite);
  const advice = `needs ${program}: ${INSTALLATIONS[program] ?? `sudo apt-get install ${program}`}`;
  if (!process.env.RHOLAB_NO_SKIPS) process.stderr.write(`Skipped "${title}", which ${advice}\n`);
  return test(title, (context) => {
    if (process.env.RHOLAB_NO_SKIPS) throw new Error(advice);
    context.skip(advice);
  });
}
