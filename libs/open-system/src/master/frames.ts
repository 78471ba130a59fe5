// The option `frame`: whether a problem can be solved in a rotating frame, and in which.
import * as z from 'zod';
import type { OpenSystem } from '../model/system';
import { workloadOf } from './cost';
import { RotatingFrame } from './rotating-frame';

export const FRAME_OPTIONS = {
  frame: z
    .enum(['lab', 'rotating'])
    .default('lab')
    .describe(
      'Rotating takes the fast phases of the parts out of the state while it is propagated. No term is dropped, and results are in the frame of the problem.',
    ),
};
type FrameOptions = z.output<z.ZodObject<typeof FRAME_OPTIONS>>;

const known = new WeakMap<OpenSystem, RotatingFrame | undefined>();

export function frameRefusal(
  { operators, needs, startsSteady }: OpenSystem,
  { frame }: FrameOptions,
): string | null {
  if (frame === 'lab') return null;
  if (operators.baths.length > 0) return 'a rotating frame takes no baths.';
  return startsSteady || needs.steadyState || needs.correlations || needs.resolvent
    ? 'a rotating frame serves no steady state, correlation or spectrum.'
    : null;
}

/** The frame in which the state turns least. Undefined is the problem's own. */
export function frameFor(system: OpenSystem, { frame }: FrameOptions): RotatingFrame | undefined {
  if (frame === 'lab') return undefined;
  if (!known.has(system)) {
    const ranked = RotatingFrame.candidates(system)
      .map((candidate) => ({ candidate, angle: workloadOf(system, candidate).angle }))
      .sort((a, b) => a.angle - b.angle);
    known.set(system, ranked.at(0)?.candidate);
  }
  return known.get(system);
}
