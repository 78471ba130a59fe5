import { readdirSync } from 'node:fs';
import { installedPath } from '@rholab/installation';

export const MANUAL_PAGES = [
  'README.md',
  ...readdirSync(installedPath('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
