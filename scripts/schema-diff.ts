import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { DiffTarget, SchemaEngine } from '@prisma/schema-engine-wasm';
import * as glue from '@prisma/schema-engine-wasm/schema_engine_bg';

/** The SQL that turns one Prisma schema (or nothing) into another. It needs no database or binary. */
export async function schemaDiff(from: string | null, to: string): Promise<string> {
  const folder = dirname(createRequire(import.meta.url).resolve('@prisma/schema-engine-wasm'));
  const bytes = readFileSync(join(folder, 'schema_engine_bg.wasm'));
  const bindings = glue as unknown as WebAssembly.ModuleImports & {
    __wbg_set_wasm(exports: WebAssembly.Exports): void;
    SchemaEngine: typeof SchemaEngine;
  };
  const { instance } = await WebAssembly.instantiate(bytes, { './schema_engine_bg.js': bindings });
  bindings.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as (() => void) | undefined)?.();
  // The engine insists on a connection, though a diff of two schemas reads nothing from it.
  const about = { provider: 'postgres', adapterName: 'none', errorRegistry: {} };
  const answer = (value: unknown) => (): Promise<object> => Promise.resolve({ ok: true, value });
  const connect = answer({
    ...about,
    queryRaw: answer({ columnNames: [], columnTypes: [], rows: [] }),
    executeRaw: answer(0),
    executeScript: answer(undefined),
    startTransaction: answer(undefined),
    dispose: answer(undefined),
  });
  const adapter = { ...about, connect, connectToShadowDb: connect };
  const engine = await bindings.SchemaEngine.new(
    { datamodels: [['schema.prisma', to]] },
    () => undefined,
    adapter,
  );
  const target = (content: string | null): DiffTarget =>
    content === null
      ? { tag: 'empty' }
      : { tag: 'schemaDatamodel', files: [{ path: 'schema.prisma', content }] };
  const filters = { externalTables: [], externalEnums: [] };
  const { stdout } = await engine.diff({
    from: target(from),
    to: target(to),
    script: true,
    exitCode: null,
    filters,
  });
  return stdout ?? '';
}
