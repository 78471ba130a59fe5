// Spectra as resolvents, ∫₀^∞ e^(−iωτ)·e^(𝓛τ) dτ = (iω − 𝓛)⁻¹, of matrices with no part in the kernel.
import { quote } from '@rholab/core';
import { cAbs, complex, resolvent, SparseMatrix, VectorSpace, Workspace } from '@rholab/numerics';
import type { Kernel, ResolventProblem, ResolventValue } from '@rholab/numerics';
import { isHermitian } from '../model/hermiticity';
import type { Requests } from '../model/requests';
import type { Outputs } from '../outputs/outputs';
import { traceWith } from './dynamics';
import type { Dynamics, Known } from './dynamics';
import { kick } from './kick';
import type { Half } from './kick';
import type { Steady } from './steady';

/** 2 Re ∫₀^∞ e^(−iωτ)·(⟨A(τ)B(0)⟩ − ⟨A⟩⟨B⟩) dτ. */
export function emissionSpectrum(
  dynamics: Dynamics,
  { name, a, b }: Requests['spectra'][number],
  steady: Steady,
): Outputs {
  const { system, generator, preconditioning } = dynamics;
  const omegas = Array.from(system.frequencies, (omega) => omega / system.units.hbar);
  const probes = (isHermitian(a) ? [a] : [a, a.scaled(complex(0, -1))]).map((part) =>
    traceWith(dynamics, part),
  );
  const spectrum = new Spectrum(omegas.length);
  const space = new VectorSpace(generator.size, 2);
  const trace = traceWith(dynamics, SparseMatrix.identity(system.space.dimension));
  for (const half of kick(dynamics, steady, b, null)) {
    const source = half.state;
    space.add(1, source).add(-trace.of(source.values), steady.state).into(source);
    const rest = steady.degenerate ? removeConserved(dynamics, steady.kernel, half) : half;
    const problem = { operator: steady.kernel.deflated, source, probes, preconditioning };
    const share = spectrum.shareOf(rest, space.normOf(source));
    resolvent(problem, omegas).forEach((found, k) => {
      const [first, second = complex(0)] = found.values;
      const value = half.imaginary ? -first.im - second.re : first.re - second.im;
      spectrum.add(k, 2, value, found, share);
    });
  }
  return spectrum.finish(dynamics, name, system.units.time);
}

/** ω Re ∫₀^∞ e^(iωt)·Tr μ·e^(𝓛t)[μ, ρ] dt. `[μ, ρ]` is 2i times the imaginary half of μρ. */
export function absorptionSpectrum(
  dynamics: Dynamics,
  dipole: SparseMatrix,
  from: Known,
  kernel: Kernel,
): Outputs & { seriesTerms?: number } {
  const { system, preconditioning } = dynamics;
  const spectrum = new Spectrum(system.frequencies.length);
  const half = kick(dynamics, from, dipole, null).find(({ imaginary }) => imaginary);
  if (!half) return spectrum.finish(dynamics, 'absorption');
  const problem: ResolventProblem = {
    operator: kernel.deflated,
    source: half.state,
    probes: [traceWith(dynamics, dipole)],
    preconditioning,
  };
  const points = [...system.frequencies.keys()].filter((k) => system.frequencies[k] !== 0);
  const omegas = points.map((k) => -system.frequencies[k] / system.units.hbar);
  const series = dynamics.series?.(problem, omegas);
  const others = resolvent(
    problem,
    omegas.filter((_, j) => !series?.found[j]),
  );
  const share = spectrum.shareOf(half, half.norm);
  let next = 0;
  points.forEach((k, j) => {
    const found = series?.found[j] ?? others[next++];
    spectrum.add(k, 2 * omegas[j], found.values[0].im, found, share);
  });
  return { ...spectrum.finish(dynamics, 'absorption'), seriesTerms: series?.terms };
}

/** Takes out of a matrix its long-time average, which is a line of no width at ω = 0. */
function removeConserved({ generator }: Dynamics, kernel: Kernel, half: Half): Half {
  return Workspace.current.scoped(() => {
    const conserved = Workspace.current.copyOf(half.state.values);
    const { error } = kernel.project(conserved);
    new VectorSpace(generator.size, 2).add(1, half.state).add(-1, conserved).into(half.state);
    return { ...half, error: half.error + error };
  });
}

/** Sums the shares of a spectrum, and their errors. */
class Spectrum {
  private readonly values: Float64Array;
  private readonly errors: Float64Array;
  private readonly open = new Set<number>();

  constructor(length: number) {
    this.values = new Float64Array(length);
    this.errors = new Float64Array(length);
  }

  /** The relative error of a source. */
  shareOf({ error }: Half, norm: number): number {
    return Math.min(1, (3 * error) / norm || 0);
  }

  add(index: number, factor: number, value: number, found: ResolventValue, share: number): void {
    const size = Math.max(...found.values.map(cAbs));
    this.values[index] += factor * value;
    this.errors[index] += Math.abs(factor) * found.values.length * (found.error + share * size);
    if (!found.converged) this.open.add(index);
  }

  finish({ system, context }: Dynamics, name: string, unit?: string): Outputs {
    const { values, errors, open } = this;
    if (open.size > 0) {
      context.warn({
        code: 'not-converged',
        message: `${quote(name)} did not converge at ${open.size} of its frequencies, such as ${system.frequencies[[...open][0]]}. Some mode hardly decays.`,
      });
    }
    return {
      coords: { omega: { values: system.frequencies, unit: system.units.energy } },
      data: { [name]: { dims: ['omega'], re: values, unit } },
      errors: { [name]: errors.reduce((most, error) => (error > most ? error : most), 0) },
    };
  }
}
