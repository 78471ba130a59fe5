// How far a result can be trusted.
import type { ReactNode } from 'react';
import { formatNumber, formatSeconds } from '../../lib/format';
import { Card, Facts, Fold } from '../common/layout';
import { Warnings } from '../common/states';
import type { Run } from './run-page';
import { Verify } from './verify';

export function Trust({
  run,
  result,
}: {
  run: Run;
  result: NonNullable<Run['result']>;
}): ReactNode {
  const {
    equation,
    choice,
    largestStderr,
    errorEstimate: _,
    warnings: __,
    seconds: ___,
    ...rest
  } = result.diagnostics as {
    equation?: { name: string; exact: boolean };
    choice?: string;
    largestStderr?: number;
  } & Record<string, unknown>;
  const counts = Object.entries(rest).map(([name, value]) => [
    name,
    typeof value === 'number' ? formatNumber(value, 4) : JSON.stringify(value).slice(0, 300),
  ]);
  return (
    <Card title="Accuracy">
      <Facts
        facts={{
          'Largest standard error of sampling': largestStderr !== undefined && (
            <span className="figure">{formatNumber(largestStderr, 2)}</span>
          ),
          'Estimated numerical error': (
            <span className="figure">
              {result.errorEstimate === null ? 'none given' : formatNumber(result.errorEstimate, 2)}
            </span>
          ),
          Equation:
            equation &&
            `${equation.name}${equation.exact ? '' : ', an approximation whose own error is not included'}`,
          'Solved in': `${formatSeconds(result.seconds)}, by ${run.method}${choice ? `, since ${choice}` : ''}`,
        }}
      />
      <Warnings warnings={result.warnings} />
      {counts.length > 0 && (
        <Fold title="Diagnostics">
          <Facts facts={Object.fromEntries(counts) as Record<string, string>} />
        </Fold>
      )}
      <Verify run={run} />
    </Card>
  );
}
