import type { Method } from '@rholab/core';
import type { OpenSystem } from '../model/system';
import { starTrain } from './generator';
import { hopsMethods } from './methods';
import { openSystemReport } from './report';

export const HOPS_METHODS: readonly Method<OpenSystem, never>[] = hopsMethods<OpenSystem>({
  onRequest: true,
  expand: (system) => system,
  report: openSystemReport,
  train: ({ operators }) => ({
    build: starTrain,
    channels: 2 + Math.ceil(operators.baths.length / 2),
    tensors: 1,
  }),
});
