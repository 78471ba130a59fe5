import type { PotentialForm } from './potential';

/** Φ(x) = (α/π)^¼ exp[−α(x − center)²/2 + i·momentum·(x − center)]. */
export interface Packet {
  readonly kind: 'packet';
  readonly center: number;
  readonly alpha: number;
  readonly momentum: number;
}

export interface KernelEnds {
  readonly kind: 'kernel';
  readonly from: number;
  readonly to: number;
}

/** The physics of a problem, as plain data. ħ = 1, so a duration is in 1/energy. */
export interface Motion<Ends = Packet | KernelEnds> {
  readonly mass: number;
  readonly potential: PotentialForm;
  readonly range: readonly [number, number];
  readonly ends: Ends;
}

export const isPacket = (motion: Motion): motion is Motion<Packet> => motion.ends.kind === 'packet';
export const isKernel = (motion: Motion): motion is Motion<KernelEnds> => !isPacket(motion);
