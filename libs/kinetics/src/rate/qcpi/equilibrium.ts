// The start of a trajectory (Bose and Makri, Int. J. Quantum Chem. 121 (2021), Eqs. 2.13 to 2.17). The
// rings of the baths and the solvent are drawn around one state of the system, or around the mean of all.
// The system's own ring is then summed as a product of matrices. That product, over the density with which
// the rings were drawn, is an unbiased sample R of ⟨q|e^(−βH)|q⟩.
import { exp, expm } from '@rholab/numerics';
import type { Matrix, Random } from '@rholab/numerics';
import { HarmonicRings } from './harmonic';
import type { ModeBath } from './harmonic';
import { drawRing } from './rings';
import { SmallMatrix } from './small-matrix';
import type { CoordinateTables } from './solvent-tables';

/** All that does not depend on the time step, with ħ = 1. */
export interface Environment {
  /** H′, with its lowest diagonal entry at 0. */
  readonly hamiltonian: Matrix;
  readonly flux: Matrix;
  readonly reactant: Float64Array;
  readonly beta: number;
  readonly thermalSlices: number;
  readonly baths: readonly ModeBath[];
  readonly coordinates: readonly CoordinateTables[];
  /** The deviation of each coordinate's momentum. */
  readonly momenta: readonly number[];
  /** The chance of drawing around each state, and last around their mean. */
  readonly chances: Float64Array;
  /** The logarithm of the partition function without tunnelling, which keeps R near 1. */
  readonly logScale: number;
}

export class Equilibrium {
  readonly baths: HarmonicRings[];
  /** The pairs (x, p) of the solvent. */
  readonly solvent: Float64Array;
  /** The Hermitian part of R·F. */
  readonly initial: SmallMatrix;
  private readonly edges: Float64Array;
  /** The action of each state, by slice. */
  private readonly actions: Float64Array;
  private readonly beads: Int32Array;
  private readonly scratch: Float64Array;
  private readonly link: SmallMatrix;
  private readonly flux: SmallMatrix;
  private readonly product: SmallMatrix;
  private readonly spare: SmallMatrix;

  constructor(private readonly environment: Environment) {
    const { hamiltonian, flux, beta, thermalSlices: slices, baths, coordinates } = environment;
    const levels = hamiltonian.rows;
    // The ring is cut in the middle of a slice.
    const edges = (this.edges = Float64Array.from(
      { length: slices + 2 },
      (_, k) => (beta * Math.min(slices, Math.max(0, k - 0.5))) / slices,
    ));
    this.baths = baths.map((bath) => new HarmonicRings(bath, edges));
    this.solvent = new Float64Array(2 * coordinates.length);
    this.actions = new Float64Array((slices + 1) * levels);
    this.beads = new Int32Array(slices + 1);
    this.scratch = new Float64Array(coordinates[0]?.rings[0].density.length ?? 0);
    this.link = SmallMatrix.of(expm(hamiltonian.scaled(-beta / slices)));
    this.flux = SmallMatrix.of(flux);
    [this.initial, this.product, this.spare] = [0, 1, 2].map(() => new SmallMatrix(levels));
  }

  /** Draws a start, and gives Tr h·R. */
  draw(random: Random): number {
    const { chances, reactant, logScale } = this.environment;
    const { product, spare, initial, flux } = this;
    const logDensities = this.drawRings(random, random.choice(chances));
    const offset = logScale - this.multiplySlices();
    const density = chances.reduce(
      (sum, chance, k) => (chance > 0 ? sum + chance * exp(logDensities[k] + offset) : sum),
      0,
    );
    // A ring and its reverse are equally likely, so only the Hermitian part of the product counts.
    spare.setHermitianPart(product, 1 / density);
    product.setProduct(spare, flux);
    initial.setHermitianPart(product, 1);
    return spare.weightedTrace(reactant);
  }

  /** Fills `actions`. Gives the logarithm of the rings' density around each centre, against that of free rings. */
  private drawRings(random: Random, centre: number): Float64Array {
    const { coordinates, momenta, chances } = this.environment;
    const { actions, edges, beads, solvent } = this;
    const levels = chances.length - 1;
    const logDensities = new Float64Array(levels + 1);
    actions.fill(0);
    for (const rings of this.baths) {
      const { fields, lambda, bath } = rings;
      rings.draw(random, centre < levels ? bath.coupling[centre] : 0);
      for (let state = 0; state < levels; state++) {
        const sigma = bath.coupling[state];
        for (let k = 0; k < fields.length; k++) {
          const action = sigma * (fields[k] + lambda * sigma * (edges[k + 1] - edges[k]));
          actions[k * levels + state] += action;
          logDensities[state] -= action;
        }
      }
    }
    coordinates.forEach(({ rings, first, spacing }, c) => {
      drawRing(rings[centre], random, beads, this.scratch);
      rings.forEach(({ heights, logSum }, state) => {
        logDensities[state] -= logSum;
        for (let k = 0; k < beads.length; k++) {
          const action = heights[beads[k]] * (edges[k + 1] - edges[k]);
          if (state < levels) actions[k * levels + state] += action;
          logDensities[state] -= action;
        }
      });
      // Starts on the points of a grid alone would bring the phases back in step at long times.
      solvent[2 * c] = first + spacing * (beads[0] + random.uniform() - 0.5);
      solvent[2 * c + 1] = momenta[c] * random.normal();
    });
    return logDensities;
  }

  /** Fills `product`, and gives the logarithm of the factor that it lacks. */
  private multiplySlices(): number {
    const { actions, product, spare, link } = this;
    const levels = product.size;
    let logFactor = 0;
    spare.setIdentity();
    for (let at = 0; at < actions.length; at += levels) {
      if (at > 0) spare.setProduct(link, product);
      let least = Infinity;
      for (let state = 0; state < levels; state++) least = Math.min(least, actions[at + state]);
      for (let state = 0; state < levels; state++)
        product.setRow(state, spare, exp(least - actions[at + state]), 0);
      logFactor -= least;
    }
    return logFactor;
  }
}
