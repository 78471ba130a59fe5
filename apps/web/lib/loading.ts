// Hooks that hold the state of whatever takes time.
import { useEffect, useEffectEvent, useState } from 'react';
import { request } from './server';
import type { Operation } from './server';

const POLL_MS = 500;

/** Both `data` and `error` are missing while it loads. A failed reload keeps the data. */
export interface Loading<Data> {
  readonly data?: Data;
  readonly error?: Error;
  readonly reload: () => void;
}

/** Loads again whenever `key` changes, and for as long as the data `isLive`. A null key loads nothing. */
export function useLoad<Data>(
  key: string | null,
  load: (signal: AbortSignal) => Promise<Data>,
  isLive?: (data: Data) => boolean,
): Loading<Data> {
  const [state, setState] = useState<{ key: string; data?: Data; error?: Error }>();
  const [round, setRound] = useState(0);
  const reload = (): void => setRound((count) => count + 1);
  const start = useEffectEvent(load);
  const current = state?.key === key ? state : undefined;
  useEffect(() => {
    if (key === null) return;
    const stop = new AbortController();
    start(stop.signal).then(
      (data) => stop.signal.aborted || setState({ key, data }),
      (error: Error) =>
        stop.signal.aborted ||
        setState((old) => ({ key, error, data: old?.key === key ? old.data : undefined })),
    );
    return () => stop.abort();
  }, [key, round]);
  const live = current?.data !== undefined && isLive?.(current.data);
  useEffect(() => {
    const timer = live ? setTimeout(reload, POLL_MS) : undefined;
    return () => clearTimeout(timer);
  }, [live, current]);
  return { data: current?.data, error: current?.error, reload };
}

export function useQuery<Data, Variables>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  isLive?: (data: Data) => boolean,
): Loading<Data> {
  return useLoad(
    operation + JSON.stringify(variables),
    () => request(operation, variables),
    isLive,
  );
}

export interface Action {
  readonly busy: boolean;
  readonly error?: Error;
  readonly start: (task: () => Promise<unknown>) => void;
}

/** For what a button does. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'start'>>({ busy: false });
  const start: Action['start'] = (task) => {
    setState({ busy: true });
    task().then(
      () => setState({ busy: false }),
      (error: Error) => setState({ busy: false, error }),
    );
  };
  return { ...state, start };
}
