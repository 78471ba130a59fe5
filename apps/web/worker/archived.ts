import { mapArrays } from '@rholab/core';
import type { Result } from '@rholab/core';
import type { Archived } from './protocol';

export function resultOf(archived: Archived): Result {
  const { digest, methodVersion } = archived.provenance;
  const arrays = mapArrays<(number | null)[], Float64Array>(archived, (values) =>
    Float64Array.from(values, (value) => value ?? NaN),
  );
  return { ...archived, ...arrays, digest, methodVersion };
}
