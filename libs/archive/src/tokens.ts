import { randomBytes } from 'node:crypto';
import { hashText, InputError, quote, suggest } from '@rholab/core';
import type { Database } from './database';

export type Role = 'read' | 'write' | 'admin';

export interface Token {
  readonly name: string;
  readonly role: Role;
  readonly createdAt: Date;
  readonly expiresAt: Date;
  readonly revokedAt: Date | null;
}

const DAY_MS = 86_400_000;
const WITHOUT_HASH = { omit: { hash: true } } as const;

/** API tokens. A secret is 256 random bits, so a plain hash keeps it safe. */
export class Tokens {
  constructor(private readonly database: Database) {}

  /** The secret is returned here, and never again. */
  async create(name: string, role: Role, days: number): Promise<Token & { secret: string }> {
    if (!/^[\p{L}\p{N}][\p{L}\p{N}._@-]{0,63}$/u.test(name)) {
      throw new InputError(`${quote(name)} cannot name a token.`, {
        hint: 'Use up to 64 letters, digits and . _ @ -',
      });
    }
    const secret = `rholab_${randomBytes(32).toString('base64url')}`;
    const createdAt = new Date();
    const expiresAt = new Date(createdAt.getTime() + days * DAY_MS);
    const token = { name, role, createdAt, expiresAt, revokedAt: null };
    const data = { ...token, hash: hashText(secret) };
    // The name of a dead token may be taken again, and the new token then owns the old one's runs.
    const dead = { name, OR: [{ revokedAt: { not: null } }, { expiresAt: { lte: createdAt } }] };
    const [, { count }] = await this.database.prisma.$transaction([
      this.table.deleteMany({ where: dead }),
      this.table.createMany({ data, skipDuplicates: true }),
    ]);
    if (count > 0) return { ...token, secret };
    throw new InputError(`There is a token ${quote(name)} already.`, {
      hint: 'To replace it, revoke it first. The new one will own its runs.',
    });
  }

  list(): Promise<Token[]> {
    return this.table.findMany({ orderBy: { name: 'asc' }, ...WITHOUT_HASH });
  }

  async revoke(name: string): Promise<void> {
    const names = (await this.list()).map((token) => token.name);
    if (!names.includes(name)) {
      throw new InputError(`There is no token ${quote(name)}.`, {
        hint: suggest(name, names, 'tokens'),
      });
    }
    await this.table.updateMany({
      where: { name, revokedAt: null },
      data: { revokedAt: new Date() },
    });
  }

  /** The token of a secret, unless it is unknown, expired or revoked. */
  async verify(secret: string): Promise<Pick<Token, 'name' | 'role'> | undefined> {
    const { rows } = await this.database.pool.query<Token>(
      'SELECT name, role FROM "Token" WHERE hash = $1 AND "revokedAt" IS NULL AND "expiresAt" > now()',
      [hashText(secret)],
    );
    return rows[0];
  }

  private get table(): Database['prisma']['token'] {
    return this.database.prisma.token;
  }
}
