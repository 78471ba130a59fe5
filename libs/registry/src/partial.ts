// For a process that must start quickly: only as much of the registry as its problems need.
import type { Registry } from '@rholab/core';
import { OPEN_SYSTEM_MODELS } from '@rholab/open-system';

const OTHER_FAMILIES: readonly (() => Promise<Registry>)[] = [
  async () => (await import('@rholab/sde')).SDE_MODELS,
  async () => (await import('@rholab/kinetics')).KINETICS_MODELS,
  async () => (await import('@rholab/esr')).ESR_MODELS,
  async () => (await import('@rholab/nmr')).NMR_MODELS,
];

/** A start of the registry that holds these models. It is whole if one of them is unknown. */
export async function registryWith(...ids: string[]): Promise<Registry> {
  const registry = [...OPEN_SYSTEM_MODELS];
  for (const load of OTHER_FAMILIES) {
    if (ids.every((id) => registry.some(({ model }) => model.id === id))) break;
    registry.push(...(await load()));
  }
  return registry;
}
