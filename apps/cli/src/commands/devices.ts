import { localProvenance } from '@rholab/archive/deposit';
import { formatBytes } from '@rholab/core';
import { REGISTRY } from '@rholab/registry';
import { defaultThreads, findGpu } from '@rholab/runner';
import { print, printJson, table } from '../terminal';

export async function devices(flags: { readonly json?: boolean }): Promise<void> {
  const { adapter, installed } = await findGpu();
  const { device, threads } = localProvenance(defaultThreads());
  const methods = REGISTRY.flatMap(({ model, methods }) =>
    methods.filter(({ gpu }) => gpu).map(({ id }) => ({ model: model.id, method: id })),
  );
  if (flags.json) {
    return printJson([
      { backend: 'cpu', name: device, precision: 'f64', threads },
      ...(adapter ? [{ backend: 'gpu', precision: 'f32', ...adapter, methods }] : []),
    ]);
  }
  const absence = installed
    ? 'WebGPU finds no adapter. On Linux it needs a Vulkan driver.'
    : 'the optional package webgpu is missing, or does not load.';
  const software = adapter?.software ? '; software, which only --backend gpu takes' : '';
  print(
    table([
      ['cpu', `${device}, f64, threads: ${threads}`],
      [
        'gpu',
        adapter
          ? `${adapter.name}, f32, buffers of ${formatBytes(adapter.bufferBytes)}${software}`
          : `none: ${absence}`,
      ],
      ['kernels', [...new Set(methods.map(({ method }) => method))].join(', ')],
    ]),
  );
}
