// The entry of the Web Worker. Each job loads only the code that it needs.
import { InputError } from '@rholab/core';
import type { Jobs, Message } from './protocol';

const REPORT_EVERY_MS = 100;
const post = (message: Message): void => postMessage(message);
let reported = 0;

function onProgress(progress: number): void {
  if (performance.now() - reported < REPORT_EVERY_MS) return;
  reported = performance.now();
  post({ progress });
}

const JOBS: Jobs = {
  schemas: async () => (await import('./check')).schemas(),
  check: async ({ text, files }) => (await import('./check')).check(text, files),
  columns: async (files) => (await import('./check')).columns(files),
  verify: async (run) => (await import('./verify')).verify(run, onProgress),
  diff: async (runs) => (await import('./diff')).diff(runs),
};

addEventListener('message', ({ data }: MessageEvent<{ job: keyof Jobs; input: never }>) => {
  JOBS[data.job](data.input).then(
    (value) => post({ value }),
    (error: Error) =>
      post({ error: error instanceof InputError ? error.describe() : error.message }),
  );
});
