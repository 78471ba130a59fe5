import type { Plottable } from '@rholab/plot';
import type { Operation } from './graphql';

export type Status = 'QUEUED' | 'RUNNING' | 'SUCCEEDED' | 'FAILED' | 'CANCELLED';

export interface RunRow {
  readonly id: string;
  readonly title: string | null;
  readonly status: Status;
  readonly model: string;
  readonly method: string;
  readonly createdAt: string;
  readonly comparison: { verdict: string; maxDifference: number | null } | null;
}

export interface RunResult {
  readonly digest: string;
  readonly seconds: number;
  readonly errorEstimate: number | null;
  readonly warnings: readonly { code: string; message: string }[];
  readonly coords: readonly (Plottable['coords'][string] & { name: string })[];
  readonly variables: readonly (Plottable['data'][string] & { name: string })[];
}

export interface RunDetail extends RunRow {
  readonly methodVersion: number | null;
  readonly options: object;
  readonly seed: number;
  readonly progress: number;
  readonly error: string | null;
  readonly problem: object;
  readonly source: string | null;
  readonly overrides: readonly string[];
  readonly parent: { id: string } | null;
  readonly children: readonly RunRow[];
  readonly provenance:
    | (Record<
        'version' | 'backend' | 'precision' | 'device' | 'runtime' | 'platform' | 'user' | 'host',
        string
      > & {
        commit: string | null;
        threads: number;
      })
    | null;
  readonly result: RunResult | null;
}

export const isPending = ({ status }: RunRow): boolean =>
  status === 'QUEUED' || status === 'RUNNING';

const ROW = 'id title status model method createdAt comparison { verdict maxDifference }';

export const RUNS: Operation<{
  runs: {
    totalCount: number;
    nodes: RunRow[];
    pageInfo: { endCursor: string | null; hasNextPage: boolean };
  };
}> = {
  text: `query Runs($after: String) {
    runs(first: 50, after: $after) { totalCount nodes { ${ROW} } pageInfo { endCursor hasNextPage } }
  }`,
  isLive: ({ runs }) => runs.nodes.some(isPending),
};

export const RUN: Operation<{ run: RunDetail | null }> = {
  text: `query Run($id: ID!) {
    run(id: $id) {
      ${ROW} methodVersion options seed progress error problem source overrides
      parent { id }
      children { ${ROW} }
      provenance { version commit backend precision device threads runtime platform user host }
      result {
        digest seconds errorEstimate
        warnings { code message }
        coords { name unit values }
        variables { name dims unit re im stderr }
      }
    }
  }`,
  isLive: ({ run }) => run !== null && isPending(run),
};

export const RERUN: Operation<{ rerun: { id: string } }> = {
  text: 'mutation Rerun($id: ID!) { rerun(id: $id) { id } }',
};

export const CANCEL: Operation<unknown> = {
  text: 'mutation Cancel($id: ID!) { cancelRun(id: $id) { status } }',
};
