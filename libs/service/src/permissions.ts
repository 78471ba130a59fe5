import type { Entry, Role } from '@rholab/archive';

/** Who is asking. The name is that of a token. */
export interface Principal {
  readonly name: string | null;
  readonly role: Role;
}

/** Whoever can open the database may do anything with it. */
export const LOCAL: Principal = { name: null, role: 'admin' };
export const VISITOR: Principal = { name: null, role: 'read' };

const STATUS = { UNAUTHENTICATED: 401, FORBIDDEN: 403, TOO_MANY_REQUESTS: 429 } as const;

/** A sound request that this principal may not make, or not now. */
export class Denial extends Error {
  override readonly name = 'Denial';
  readonly status: number;

  constructor(
    readonly code: keyof typeof STATUS,
    message: string,
  ) {
    super(message);
    this.status = STATUS[code];
  }
}

export function requireWriter({ name, role }: Principal): void {
  if (role !== 'read') return;
  throw name === null
    ? new Denial('UNAUTHENTICATED', 'Changing this catalogue needs a token.')
    : new Denial('FORBIDDEN', `The token ${name} may only read.`);
}

export function requireOwner(principal: Principal, { kind, id, owner }: Entry, verb: string): void {
  requireWriter(principal);
  if (principal.role === 'admin' || owner === principal.name) return;
  throw new Denial('FORBIDDEN', `Only its owner or an admin may ${verb} the ${kind} ${id}.`);
}
