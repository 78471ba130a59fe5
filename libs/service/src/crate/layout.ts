// Where things lie in a crate. docs/sharing.md describes the format.
import { createHash } from 'node:crypto';
import type { Kind } from '@rholab/archive';

export const FORMAT = 1;
export const METADATA = 'ro-crate-metadata.json';

const FOLDERS = { run: 'runs', study: 'studies' };
const INPUTS = { run: 'problem', study: 'study' };

export function filesOf(kind: Kind, id: string): { input: string; output: string } {
  const folder = `${FOLDERS[kind]}/${id}`;
  return { input: `${folder}/${INPUTS[kind]}.json`, output: `${folder}/result.json` };
}

export const sha256 = (content: Uint8Array): string =>
  createHash('sha256').update(content).digest('hex');
