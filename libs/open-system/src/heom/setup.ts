// What is known of a hierarchy before it is built: its baths, its axes, and forecasts of any truncation.
import { blockMapBytes, MEBIBYTE, NumericalError } from '@rholab/numerics';
import { decomposersOf } from '../baths/decomposition';
import type { Decomposer } from '../baths/decomposition';
import { memoryFor, propagationOf, stationaryVectors, workloadOf } from '../master/cost';
import { readEnvironments } from '../model/baths';
import { eigenvalueBounds } from '../model/spectral';
import type { OpenSystem } from '../model/system';
import { mostLinks } from './generator';
import { countAuxiliaries } from './indices';
import { modesOf } from './modes';
import type { Mode } from './modes';
import { MOST_DEPTH } from './options';
import type { HeomOptions } from './options';
import { integratorVectors } from './propagator';
import { axesOf, startOf } from './truncation';
import type { Axis, Truncation } from './truncation';
import { Cut, weakModes } from './weak-modes';

/** The states that `answer` keeps beside the integrator. */
const STATE_VECTORS = 3;
/** A filter's needs show only as it runs. This many auxiliaries are assumed, at most. */
const FILTERED_AUXILIARIES = 20_000;
/** For each auxiliary of a selection, its rank and its entry in a map. */
const SELECTION_BYTES = 64;
/** Seconds for one entry of a link, for the link itself, and to lay a link out. */
const ENTRY_SECONDS = 3e-10;
const LINK_SECONDS = 3e-9;
const LAYOUT_SECONDS = 6e-8;
/** The applications that a steady state or a spectrum costs, with its orthogonalisation. */
const SOLVE_APPLICATIONS = 4000;

const known = new WeakMap<HeomOptions, Setup>();

export class Setup {
  /** One for each bath. */
  readonly decomposers: readonly Decomposer[];
  readonly axes: readonly Axis[];
  /** The truncation that the user gave, or with which the search begins. */
  readonly start: Truncation;
  /** Whether the filter applies. It follows one state from a product, and so serves no other output. */
  readonly filtered: boolean;
  private readonly solves: number;
  private widths: number[] | undefined;
  private speed: { frequency: number; application: number } | undefined;

  private constructor(
    readonly system: OpenSystem,
    readonly options: HeomOptions,
  ) {
    const { parameters, units, needs, startsSteady } = system;
    this.solves =
      Number(Boolean(needs.steadyState) || startsSteady) + Number(Boolean(needs.resolvent));
    const stationary = this.solves > 0;
    const filtered = (this.filtered = options.filter > 0 && !stationary && !needs.correlations);
    const baths = readEnvironments(system.reader(), parameters, units);
    const horizon = { hbar: units.hbar, span: system.duration, stationary };
    this.decomposers = decomposersOf(baths, options, horizon);
    this.axes = axesOf(this.decomposers, options, { stationary, filtered });
    this.start = startOf(this.axes);
  }

  static of(system: OpenSystem, options: HeomOptions): Setup {
    let setup = known.get(options);
    if (setup?.system !== system) known.set(options, (setup = new Setup(system, options)));
    return setup;
  }

  /** The first truncation whose result could be returned, with all its auxiliaries, so that it needs no fit. */
  get first(): Truncation {
    return {
      ...this.start,
      depth: this.options.depth ?? this.start.depth + 1,
      weakDepth: MOST_DEPTH,
    };
  }

  modes(truncation: Truncation): number {
    return this.decomposers.reduce((sum, each) => sum + each.count(truncation), 0);
  }

  /** The modes and their cut, if that leaves out auxiliaries below the depth. */
  cutOf(truncation: Truncation): { modes: Mode[]; cut: Cut } | null {
    const { depth, weakDepth } = truncation;
    if (weakDepth >= depth) return null;
    const { operators, units } = this.system;
    this.widths ??= operators.baths
      .map(({ coupling }) => eigenvalueBounds(coupling))
      .map(([least, most]) => most - least);
    try {
      const terms = this.decomposers.map((each) => each.decompose(truncation).terms);
      const modes = modesOf(terms, units.hbar);
      const cut = new Cut(weakModes(modes, this.widths), depth, weakDepth);
      return cut.isWhole ? null : { modes, cut };
    } catch (error) {
      // A fit that fails does so again in its run, which reports it.
      if (error instanceof NumericalError) return null;
      throw error;
    }
  }

  fits(truncation: Truncation): boolean {
    return this.bytes(truncation) <= (this.options.memoryLimit ?? Infinity) * MEBIBYTE;
  }

  bytes(truncation: Truncation): number {
    const { system } = this;
    const area = system.space.dimension * system.space.dimension;
    const { blocks, links } = this.extent(truncation);
    const size = blocks * area;
    const vectors = STATE_VECTORS + integratorVectors(size) + stationaryVectors(system, size);
    const map = blockMapBytes(area, this.decomposers.length, blocks, links);
    const selection = this.cutOf(truncation) ? SELECTION_BYTES * blocks : 0;
    return 8 * (size * vectors + blocks) + selection + map + memoryFor(system, 0);
  }

  /** Rough seconds on one core. */
  seconds(truncation: Truncation): number {
    const { system } = this;
    const { span } = propagationOf(system);
    const { blocks, links } = this.extent(truncation);
    const area = system.space.dimension * system.space.dimension;
    const { frequency, application } = (this.speed ??= this.systemSpeed());
    const fastest = Math.max(0, ...this.decomposers.map((each) => each.fastestRate(truncation)));
    const split = this.cutOf(truncation);
    const decay = split
      ? split.cut.greatest((k) => split.modes[k].decay + Math.abs(split.modes[k].transfer))
      : (truncation.depth * fastest) / system.units.hbar;
    const perTime = system.isDriven
      ? 2 * decay + 8 * frequency
      : 2 * frequency + Math.sqrt(decay * frequency) + decay / 10;
    const applications = 50 + span * perTime + SOLVE_APPLICATIONS * this.solves;
    const each = 1e-6 + blocks * application + (links / 2) * (LINK_SECONDS + ENTRY_SECONDS * area);
    return applications * each + (links / 2) * LAYOUT_SECONDS;
  }

  private extent(truncation: Truncation): { blocks: number; links: number } {
    const [modes, { depth }] = [this.modes(truncation), truncation];
    const all = countAuxiliaries(modes, depth);
    // Ranks must stay whole numbers.
    const ranked = all <= Number.MAX_SAFE_INTEGER;
    const { cut } = this.cutOf(truncation) ?? {};
    if (cut && ranked) return { blocks: cut.auxiliaries, links: cut.links };
    const held = this.filtered && ranked;
    const blocks = held ? Math.min(all, FILTERED_AUXILIARIES) : all;
    return { blocks, links: mostLinks(modes, depth) * (blocks / all || 1) };
  }

  /** The system's own frequencies, and the seconds for 𝓛 on one auxiliary. */
  private systemSpeed(): { frequency: number; application: number } {
    const { system } = this;
    const { hamiltonian, baths } = system.operators;
    const { angle, size } = workloadOf(system);
    const { span } = propagationOf(system);
    const [lowest, highest] = eigenvalueBounds(hamiltonian.at(0));
    const operators = [
      ...hamiltonian.terms.map(({ matrix }) => matrix),
      ...baths.map((b) => b.coupling),
    ];
    const entries = operators.reduce((sum, matrix) => sum + matrix.entries, 0);
    return {
      frequency: span > 0 ? angle / span : (highest - lowest) / system.units.hbar,
      application: ENTRY_SECONDS * (8 * size + 2 * entries * system.space.dimension),
    };
  }
}
