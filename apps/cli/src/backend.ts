import { InputError } from '@rholab/core';
import { inform } from './terminal';

export type Backend = 'cpu' | 'auto' | 'gpu';

/** Every method computes on the processor. */
export function checkBackend(backend: Backend): void {
  if (backend === 'auto') inform('Computing on the CPU: no method has a GPU kernel.');
  if (backend === 'gpu')
    throw new InputError('No method has a GPU kernel.', {
      file: '--backend',
      hint: 'Use cpu or auto.',
    });
}
