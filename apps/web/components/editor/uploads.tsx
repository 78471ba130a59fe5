import { LIMITS } from '@rholab/core/limits';
import type { ReactNode } from 'react';
import type { Files } from '../../worker/protocol';

export async function readFiles(list: readonly File[]): Promise<Files> {
  const large = list.find(({ size }) => size > LIMITS.fileBytes);
  if (large) throw new Error(`${large.name} is larger than ${LIMITS.fileBytes / 1e6} MB.`);
  return new Map(
    await Promise.all(
      list.map(async (file) => [file.name, new Uint8Array(await file.arrayBuffer())] as const),
    ),
  );
}

export function Upload({
  label,
  onFiles,
}: {
  label: string;
  onFiles: (files: File[]) => void;
}): ReactNode {
  return (
    <label className="button">
      {label}
      <input
        type="file"
        className="unseen"
        multiple
        onChange={({ target }) => (
          target.files?.length && onFiles([...target.files]),
          (target.value = '')
        )}
      />
    </label>
  );
}
