// The solver's own code, in a Web Worker that loads at its first use. It is stopped by ending it.
import { useEffect, useState } from 'react';
import type { Jobs, Message } from '../worker/protocol';

export class BrowserSolver {
  private idle: Worker | undefined;

  call<Name extends keyof Jobs>(
    job: Name,
    input: Parameters<Jobs[Name]>[0],
    signal?: AbortSignal,
    onProgress?: (fraction: number) => void,
  ): ReturnType<Jobs[Name]> {
    const worker = this.idle ?? new Worker('/worker/main.js', { type: 'module' });
    this.idle = undefined;
    return new Promise((resolve, reject) => {
      // A job that is no longer wanted gets a moment to end, since starting a worker costs more.
      let timer: ReturnType<typeof setTimeout> | undefined;
      const abandon = (): void => void (timer = setTimeout(() => worker.terminate(), 1000));
      signal?.addEventListener('abort', abandon);
      worker.onerror = () => reject(new Error('The solver could not run in this browser.'));
      worker.onmessage = ({ data }: MessageEvent<Message>) => {
        if ('progress' in data) return onProgress?.(data.progress);
        signal?.removeEventListener('abort', abandon);
        clearTimeout(timer);
        this.close();
        this.idle = worker;
        if ('error' in data) reject(new Error(data.error));
        else resolve(data.value);
      };
      worker.postMessage({ job, input });
    }) as ReturnType<Jobs[Name]>;
  }

  close(): void {
    this.idle?.terminate();
    this.idle = undefined;
  }
}

export function useSolver(): BrowserSolver {
  const [solver] = useState(() => new BrowserSolver());
  useEffect(() => () => solver.close(), [solver]);
  return solver;
}
