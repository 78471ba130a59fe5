import type { Command } from 'commander';
import { json, lazy } from './options';

export function addRegistry(program: Command): void {
  program
    .command('models')
    .description('list the models and their parameters')
    .addOption(json())
    .action(lazy(async () => (await import('../commands/catalogue')).models));

  program
    .command('methods')
    .description('list the methods and their options')
    .argument('[model]', 'only those of this model')
    .addOption(json())
    .action(lazy(async () => (await import('../commands/catalogue')).methods));

  program
    .command('examples')
    .description('list the examples, or print one')
    .argument('[name]', 'the example to print')
    .addOption(json())
    .action(lazy(async () => (await import('../commands/catalogue')).examples));

  program
    .command('devices')
    .description('list the processor and the GPU that runs can use')
    .addOption(json())
    .action(lazy(async () => (await import('../commands/devices')).devices));

  program
    .command('schema')
    .description('print the JSON Schema of problem files, for editors')
    .action(lazy(async () => (await import('../commands/schema')).schema));
}
