// The entry of the child process that solves. A solve is synchronous, so it is stopped by a kill.
import { writeFileSync } from 'node:fs';
import { serialize } from 'node:v8';
import { InputError, Planner, solveWith } from '@rholab/core';
import type { Host } from '@rholab/core';
import { describeAdapter, GpuError, planForGpu, solveOnGpuWith } from '@rholab/gpu';
import { NumericalError } from '@rholab/numerics';
import { registryWith } from '@rholab/registry/partial';
import { nodeGpu } from './dawn';
import { BULLETIN_PIPE } from './messages';
import type { Bulletin, Reply, Request } from './messages';
import { nodeThreads } from './threads';

const REPORT_EVERY_MS = 100;
const parent = process.ppid;
let reported = 0;

function onProgress(fraction: number): void {
  const now = performance.now();
  if (now - reported < REPORT_EVERY_MS) return;
  reported = now;
  // The event loop is not running, so a killed parent shows only as a change of parent.
  if (process.ppid !== parent) process.exit(1);
  process.send?.({ kind: 'progress', fraction } satisfies Reply);
}

function publish(bulletin: Bulletin): void {
  writeFileSync(BULLETIN_PIPE, `${serialize(bulletin).toString('base64')}\n`);
}

async function answer(request: Request): Promise<Reply> {
  try {
    if (request.kind === 'gpu') {
      const gpu = await nodeGpu();
      return { kind: 'done', value: { installed: !!gpu, adapter: await describeAdapter(gpu) } };
    }
    if (request.kind === 'batch') {
      const host = { backend: 'gpu', gpu: await nodeGpu() } as const;
      const registry = await registryWith(...request.problems.map(({ model }) => model));
      const replies = request.problems.map((problem) =>
        solveOnGpuWith(registry, problem, host).then(
          (value): Reply => ({ kind: 'done', value }),
          replyTo,
        ),
      );
      return { kind: 'done', value: await Promise.all(replies) };
    }
    if (request.kind === 'study') {
      const { checkStudy } = await import('@rholab/studies');
      const { REGISTRY } = await import('@rholab/registry');
      return { kind: 'done', value: checkStudy(request.study, REGISTRY) };
    }
    const registry = await registryWith(request.problem.model);
    if (request.kind === 'plan') {
      const { method, options, seed } =
        request.backend === 'gpu'
          ? planForGpu(registry, request.problem)
          : new Planner(registry, request.problem).plan();
      return {
        kind: 'done',
        value: { method: method.id, methodVersion: method.version, options, seed },
      };
    }
    reported = performance.now();
    const { problem, backend, serial, resume, checkpointSeconds, wants } = request;
    const host: Host = {
      threads: nodeThreads(request.threads),
      onProgress,
      resume,
      checkpointSeconds,
      onPartial: wants.partial ? (value) => publish({ kind: 'partial', serial, value }) : undefined,
      onCheckpoint: wants.checkpoint
        ? (value) => publish({ kind: 'checkpoint', serial, value })
        : undefined,
    };
    if (backend === 'cpu') return { kind: 'done', value: solveWith(registry, problem, host) };
    const gpu = await nodeGpu();
    return {
      kind: 'done',
      value: await solveOnGpuWith(registry, problem, { ...host, backend, gpu }),
    };
  } catch (error) {
    return replyTo(error);
  }
}

function replyTo(error: unknown): Reply {
  if (error instanceof InputError)
    return { kind: 'refused', message: error.message, details: error.details };
  if (error instanceof NumericalError || error instanceof GpuError)
    return { kind: 'failed', message: error.message };
  if (process.env.RHOLAB_DEBUG) console.error(error);
  return {
    kind: 'failed',
    message: `The solver met an internal error: ${(error as Error).message}`,
  };
}

process.on(
  'message',
  (request: Request) => void answer(request).then((reply) => process.send?.(reply)),
);
process.on('disconnect', () => process.exit(0));
// Ctrl-C reaches the whole process group. The parent decides what it means.
process.on('SIGINT', () => undefined);
