#!/usr/bin/env node
import { CommanderError } from 'commander';
import { createProgram } from './program';

// A reader that stops early, such as `head`, is no fault.
process.stdout.on('error', () => undefined);

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else process.exitCode = (await import('./failure')).reportFailure(error);
}
