/** A caller that has been quiet may use this many seconds' allowance at once. */
const BURST_SECONDS = 5;
const MOST_CALLERS = 10_000;

/** A leaky bucket for each caller, held as the time at which it will be empty. */
export class RateLimit {
  private readonly emptyAt = new Map<string, number>();

  constructor(private readonly perSecond: number) {}

  take(caller: string, now = performance.now() / 1000): boolean {
    const next = Math.max(now, this.emptyAt.get(caller) ?? 0) + 1 / this.perSecond;
    if (next - now > BURST_SECONDS) return false;
    // A map keeps its order of insertion, so the first is the one that has been quiet longest.
    this.emptyAt.delete(caller);
    this.emptyAt.set(caller, next);
    if (this.emptyAt.size > MOST_CALLERS)
      this.emptyAt.delete(this.emptyAt.keys().next().value ?? '');
    return true;
  }
}
