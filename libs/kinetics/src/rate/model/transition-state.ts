import { exp, linspace } from '@rholab/numerics';
import type { Particle } from './particle';

const SCAN_POINTS = 2001;
const REFINEMENTS = 80;
/** The step of the second difference, as a share of the reactants' width. */
const CURVATURE_STEP = 2e-4;

export interface Well {
  readonly position: number;
  /** ħω of small oscillations. NaN if the lowest point is no smooth minimum. */
  readonly frequency: number;
  /** The potential at the surface, above the well's. */
  readonly barrier: number;
}

/** The lowest point of the reactants' side. */
export function reactantWell({ potential, mass, range, surface, reactantFrom }: Particle): Well {
  const h = CURVATURE_STEP * Math.min(surface - reactantFrom, 1e3 * (range[1] - surface));
  const points = linspace(Math.max(reactantFrom, range[0] + 2 * h), surface, SCAN_POINTS);
  const values = points.map(potential);
  const lowest = values.indexOf(Math.min(...values));
  let [low, high] = [
    points[Math.max(0, lowest - 1)],
    points[Math.min(SCAN_POINTS - 1, lowest + 1)],
  ];
  for (let turn = 0; turn < REFINEMENTS; turn++) {
    const third = (high - low) / 3;
    if (potential(low + third) < potential(high - third)) high -= third;
    else low += third;
  }
  const [before, bottom, after] = [low - h, low, low + h].map(potential);
  const curvature = (before - 2 * bottom + after) / (h * h);
  const isMinimum = curvature > 0 && Math.abs(after - before) < 2 * curvature * h * h;
  return {
    position: low,
    frequency: isMinimum ? Math.sqrt(curvature / mass) : NaN,
    barrier: potential(surface) - bottom,
  };
}

/** ħ times the rate of harmonic, classical transition-state theory. */
export function harmonicTstRate(particle: Particle, kT: number): number {
  const { frequency, barrier } = reactantWell(particle);
  return (frequency / (2 * Math.PI)) * exp(-barrier / kT);
}
