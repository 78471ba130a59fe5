// Made-up centres, structures and shifts.
import { Random } from '@rholab/numerics';
import { solved } from './problems';

export const CHI = { axial: -45, rhombic: -10, euler: [30, 50, 110] };

export const forward = (parameters, method?, options?) =>
  solved({
    model: 'pcs',
    parameters: { chi: CHI, ...parameters },
    ...(method && { method }),
    ...(options && { options }),
  });

export const fit = (parameters, options = {}) => solved({ model: 'pcs-fit', parameters, options });

/** Positions in a shell about the origin, to three decimals. */
export function shell(count, inner, outer, seed = 1) {
  const random = new Random(seed, 0);
  return Array.from({ length: count }, () => {
    const radius = inner + (outer - inner) * random.uniform();
    return Array.from(random.direction(3), (x) => Number((radius * x).toFixed(3)));
  });
}

export function measured(sources, nuclei, noise = 0, chi = CHI) {
  const random = new Random(7, 0);
  const { re } = forward({ chi, sources, nuclei }).data.pcs;
  return nuclei.map((position, k) => ({ position, pcs: re[k] + noise * random.normal() }));
}

export const atomLine = (
  residue,
  name,
  position,
  { chain = 'A', alt = ' ', code = ' ', occupancy = 1, record = 'ATOM' } = {},
) =>
  `${record.padEnd(6)}    1  ${name.padEnd(3)}${alt}ALA ${chain}${String(residue).padStart(4)}${code}   ${position.map((x) => x.toFixed(3).padStart(8)).join('')}${occupancy.toFixed(2).padStart(6)}`;

export const gap = (a, b) => Math.max(...Array.from(a, (value, k) => Math.abs(value - b[k])));
