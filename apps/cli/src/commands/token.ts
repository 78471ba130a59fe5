import { Tokens } from '@rholab/archive';
import type { Role, Token } from '@rholab/archive';
import { InputError } from '@rholab/core';
import { withFacilities } from '../catalogue';
import { inform, print, printJson, table } from '../terminal';

interface Flags {
  readonly json?: boolean;
  readonly name?: string;
}

const withTokens = <T>(task: (tokens: Tokens) => Promise<T>): Promise<T> =>
  withFacilities(({ archive }) => task(new Tokens(archive.database)));
const dayOf = (date: Date): string => date.toISOString().slice(0, 10);

function nameOf(argument: string | undefined, { name = argument }: Flags): string {
  if (name !== undefined) return name;
  throw new InputError('The token needs a name.', {
    hint: 'For example: rholab token create alice',
  });
}

export async function create(
  argument: string | undefined,
  flags: Flags & { role: Role; expires: number },
): Promise<void> {
  const name = nameOf(argument, flags);
  const { secret, ...token } = await withTokens((tokens) =>
    tokens.create(name, flags.role, flags.expires),
  );
  if (flags.json) return printJson({ ...token, token: secret });
  print(secret);
  inform(`This ${token.role} token lasts until ${dayOf(token.expiresAt)}. It is not shown again.`);
}

export async function list(flags: Flags): Promise<void> {
  const all = await withTokens((tokens) => tokens.list());
  if (flags.json) return printJson(all);
  const stateOf = ({ revokedAt, expiresAt }: Token): string =>
    revokedAt ? 'revoked' : expiresAt < new Date() ? 'expired' : 'valid';
  const rows = all.map((token) => [token.name, token.role, dayOf(token.expiresAt), stateOf(token)]);
  print(rows.length > 0 ? table([['name', 'role', 'expires', 'state'], ...rows]) : 'No tokens.');
}

export async function revoke(argument: string | undefined, flags: Flags): Promise<void> {
  const name = nameOf(argument, flags);
  await withTokens((tokens) => tokens.revoke(name));
  if (flags.json) printJson({ name, revoked: true });
  else print(`The token ${name} is revoked.`);
}
