/** What the database process tells the process that started it. */
export type StartReport =
  { readonly kind: 'serving' | 'taken' } | { readonly kind: 'failed'; readonly message: string };

/** Beside the database's socket, a second one takes leases: it serves while any is connected. */
export const leaseSocket = (socket: string): string => `${socket}-lease`;
