// A stage's generator on a grid, as a sum of Kronecker products. Allami et al., Eqs. 8–13 and 41.
import { complex, cos, maxAbs, productOf, sin, SparseMatrix } from '@rholab/numerics';
import type { AxisFactor, LocalTerm, Polyadic, SpatialTerm } from '@rholab/numerics';
import { cellCentres, tabulate } from '../field';
import type { Field } from '../field';
import type { Step } from '../schedule';
import { hasGradient } from '../sequence/stages';
import { moves } from '../system';
import type { MriSystem, Species } from '../system';
import { derivative } from './stencils';
import type { Axis, Stencil } from './stencils';

type Motion = Omit<SpatialTerm, 'from' | 'to'>;

export class Mesh {
  readonly axes: readonly Axis[];
  readonly points: number;
  private readonly nodes: Float64Array[];
  private readonly maps = new Map<Field, Float64Array>();
  private readonly derivatives = new Map<string, AxisFactor>();
  private readonly motions: Motion[][];

  constructor(
    private readonly system: MriSystem,
    private readonly shape: readonly number[],
    private readonly stencil: Stencil,
  ) {
    this.axes = shape.map((count, a) => ({
      count,
      length: system.size[a],
      reflecting: system.reflecting,
    }));
    this.nodes = this.axes.map(({ length, count }) => cellCentres(length, count));
    this.points = productOf(shape);
    this.motions = system.species.map((species) => (moves(species) ? this.motion(species) : []));
  }

  map(field: Field): Float64Array {
    if (!this.maps.has(field)) this.maps.set(field, tabulate(field, this.nodes));
    return this.maps.get(field)!;
  }

  /**
   * Generators that commute and add up to the stage's. A gradient takes many products, which are far
   * cheaper without the couplings, so these go apart where that is exact.
   */
  factors(step: Step): Polyadic[] {
    const { stage } = step;
    const whole = this.generator(step);
    const [spin, ...maps] = whole.local;
    const commutes =
      hasGradient(stage) &&
      stage.nutation === 0 &&
      maps.length === 1 &&
      this.system.reactions.length === 0;
    if (!commutes || stage.samples > 0 || spin.matrix.entries <= 3 * whole.states) return [whole];
    return [
      { ...whole, local: [spin], spatial: [] },
      { ...whole, local: maps },
    ];
  }

  /** In the frame of the stage's phase. */
  private generator({ stage, active }: Step): Polyadic {
    const { system, shape } = this;
    const { space, size: states } = active;
    const terms = active.terms(system, stage);
    const spatial: SpatialTerm[] = [];
    const local: LocalTerm[] = [];
    if (stage.kind === 'evolve') {
      const zeeman = active.turning(space.gyration);
      if (!hasGradient(stage)) terms.push({ field: system.b0, matrix: zeeman });
      else {
        const b0 = this.map(system.b0);
        const at = (r: ArrayLike<number>): number =>
          stage.gradient.reduce((sum, g, a) => sum + g * r[a], 0);
        local.push({ matrix: zeeman, map: tabulate({ at }, this.nodes).map((b, k) => b + b0[k]) });
      }
      const species = active.states.map((state) => space.species[state]);
      this.motions.forEach((motions, k) => {
        const [from, to] = [species.indexOf(k), species.lastIndexOf(k) + 1];
        if (from >= 0) spatial.push(...motions.map((motion) => ({ ...motion, from, to })));
      });
    }
    let uniform = SparseMatrix.zero(states);
    for (const { field, matrix } of terms) {
      if (field.uniform === null) local.push({ matrix, map: this.map(field) });
      else uniform = uniform.plus(matrix, field.uniform);
    }
    return { states, shape, local: [{ matrix: uniform }, ...local], spatial };
  }

  /** In the carrier's frame, with the RF phase as a first, periodic axis along which the state drifts. */
  phaseGenerator({ stage, active }: Step, count: number): Polyadic {
    const { points } = this;
    const still = this.generator({ stage: { ...stage, nutation: 0, sweep: 0 }, active });
    const tiled = (
      map: Float64Array,
      weight: (phase: number) => number = () => 1,
    ): Float64Array => {
      const weights = Array.from({ length: count }, (_, node) =>
        weight(stage.phase + (2 * Math.PI * node) / count),
      );
      return new Float64Array(count * points).map(
        (_, k) => weights[Math.floor(k / points)] * map[k % points],
      );
    };
    const x = active.restrict(active.space.nutation[stage.isotope]).scaled(stage.nutation);
    const z = active.turning(active.space.orders[stage.isotope]);
    const b1 = this.map(this.system.b1);
    const drift = derivative(
      { count, length: 2 * Math.PI, reflecting: false },
      'fourier',
      1,
    ).scaled(-stage.sweep);
    const later = ({ axis, matrix }: AxisFactor): AxisFactor => ({ axis: axis + 1, matrix });
    const frequency = (Math.abs(stage.sweep) * count) / 2;
    return {
      states: still.states,
      shape: [count, ...still.shape],
      local: [
        ...still.local.map(({ matrix, map }) => ({ matrix, map: map && tiled(map) })),
        { matrix: x, map: tiled(b1, cos) },
        { matrix: x.times(z).plus(z.times(x), complex(-1)), map: tiled(b1, sin), rotates: true },
      ],
      spatial: [
        ...still.spatial.map((term) => ({
          ...term,
          first: term.first.map((factor) =>
            factor instanceof Float64Array ? tiled(factor) : later(factor),
          ),
          last: later(term.last),
        })),
        {
          from: 0,
          to: still.states,
          first: [],
          last: { axis: 0, matrix: drift },
          decay: 0,
          frequency,
        },
      ],
    };
  }

  private slope(axis: number, order: 1 | 2, ofFlux = false): AxisFactor {
    const key = [axis, order, ofFlux].join();
    if (!this.derivatives.has(key))
      this.derivatives.set(key, {
        axis,
        matrix: derivative(this.axes[axis], this.stencil, order, ofFlux),
      });
    return this.derivatives.get(key)!;
  }

  /** −∇·(vρ) + ∇·(D∇ρ). */
  private motion({ diffusion, tensor, velocity }: Species): Motion[] {
    const motions: Motion[] = [];
    const norm = (axis: number, order: 1 | 2): number => {
      const wavevector = (Math.PI * this.axes[axis].count) / this.axes[axis].length;
      if (this.stencil !== 'fourier') return this.slope(axis, order).matrix.normInfinity();
      return order === 1 ? wavevector : wavevector * wavevector;
    };
    const divergence = (axis: number, factor: number): AxisFactor => ({
      axis,
      matrix: this.slope(axis, 1, true).matrix.scaled(factor),
    });
    velocity.forEach((flow, axis) => {
      const along = (diffusion.uniform ?? 0) * tensor[axis][axis];
      const speed = flow.uniform ?? 0;
      if (along || speed) {
        const matrix = this.slope(axis, 2).matrix.scaled(along);
        motions.push({
          first: [],
          last: { axis, matrix: speed ? matrix.plus(divergence(axis, -speed).matrix) : matrix },
          decay: along * norm(axis, 2),
          frequency: speed && Math.abs(speed) * norm(axis, 1),
        });
      }
      if (flow.uniform === null) {
        const map = this.map(flow);
        motions.push({
          first: [map],
          last: divergence(axis, -1),
          decay: 0,
          frequency: maxAbs(map) * norm(axis, 1),
        });
      }
      tensor[axis].forEach((entry, other) => {
        if (
          entry === 0 ||
          diffusion.uniform === 0 ||
          (diffusion.uniform !== null && other === axis)
        )
          return;
        const map = diffusion.uniform === null ? [this.map(diffusion)] : [];
        motions.push({
          first: [this.slope(other, 1), ...map],
          last: divergence(axis, entry * (diffusion.uniform ?? 1)),
          decay:
            Math.abs(entry) *
            (diffusion.uniform ?? maxAbs(map[0])) *
            norm(axis, 1) *
            norm(other, 1),
          frequency: 0,
        });
      });
    });
    return motions;
  }
}
