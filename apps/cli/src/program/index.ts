// Names and help only. Each command's code is loaded when it runs, which keeps the others quick.
import { currentBuild } from '@rholab/installation';
import { Command } from 'commander';
import { addArchive } from './archive';
import { addRegistry } from './registry';
import { addService } from './service';
import { addSolving } from './solving';

export function createProgram(): Command {
  const program = new Command('rholab')
    .description('Solve, archive and rerun problems in open quantum systems.')
    .version(currentBuild().version)
    .showSuggestionAfterError()
    .exitOverride();
  addSolving(program.commandsGroup('Solving:'));
  addArchive(program.commandsGroup('The archive:'));
  addService(program.commandsGroup('The queue and the server:'));
  addRegistry(program.commandsGroup('What exists:'));
  return program;
}
