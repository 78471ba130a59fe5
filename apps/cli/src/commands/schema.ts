import { problemJsonSchema } from '@rholab/formats/schema';
import { REGISTRY } from '@rholab/registry';
import { printJson } from '../terminal';

export function schema(): void {
  printJson(problemJsonSchema(REGISTRY));
}
