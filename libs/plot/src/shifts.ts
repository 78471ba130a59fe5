// Pseudocontact shifts: calculated against observed, and sections through a density and a field.
import { withUnit } from './figure';
import type { Panel } from './figure';
import type { Plottable, Values } from './view';

/** Null for any other dataset. */
export function shiftPanels(dataset: Plottable): Panel[] | null {
  const { pcs, observed, residual, density, field, misfit, roughness } = dataset.data;
  if (pcs?.dims.join() !== 'nucleus') return null;
  const byNucleus = (label: string, y: Values): Panel => ({
    xLabel: 'nucleus',
    yLabel: withUnit(label, 'ppm'),
    series: [{ label, x: dataset.coords.nucleus.values, y, style: 'points' }],
  });
  const panels: Panel[] = [];
  if (observed && residual) {
    const x = numbers(observed.re);
    const ends = [x.reduce((a, b) => Math.min(a, b)), x.reduce((a, b) => Math.max(a, b))];
    panels.push(
      {
        xLabel: 'observed (ppm)',
        yLabel: 'calculated (ppm)',
        series: [
          { label: 'equality', x: ends, y: ends, colour: 1 },
          { label: 'shifts', x, y: pcs.re, style: 'points', colour: 0 },
        ],
      },
      byNucleus('residual', residual.re),
    );
  } else if (pcs.re.length > 0) panels.push(byNucleus('pcs', pcs.re));
  if (misfit && roughness)
    panels.push({
      ...{ xLabel: withUnit('misfit', misfit.unit), xScale: 'log' },
      ...{ yLabel: withUnit('roughness', roughness.unit), yScale: 'log' },
      series: [{ label: 'L-curve', x: numbers(misfit.re), y: roughness.re, style: 'both' }],
    });
  if (density) {
    const values = numbers(density.re);
    const peak = values.reduce((best, value, k) => (value > values[best] ? k : best), 0);
    const [, rows, columns] = density.dims.map((dim) => dataset.coords[dim].values.length);
    panels.push(sectionOf(dataset, 'density', Math.floor(peak / columns) % rows));
  }
  if (field?.dims.length === 3)
    panels.push(sectionOf(dataset, 'field', dataset.coords[field.dims[1]].values.length >> 1));
  return panels;
}

const numbers = (values: Values): Float64Array => Float64Array.from(values, (v) => v ?? NaN);

/** The plane of x and z, at one index of y. */
function sectionOf({ coords, data }: Plottable, name: string, at: number): Panel {
  const { dims, re, unit } = data[name];
  const [x, y, z] = dims.map((dim) => coords[dim].values);
  const values = Array.from(
    { length: x.length * z.length },
    (_, k) => re[((k % x.length) * y.length + at) * z.length + Math.floor(k / x.length)],
  );
  return {
    title: `at y = ${Number(y[at].toPrecision(4))} Å`,
    xLabel: 'x (Å)',
    yLabel: 'z (Å)',
    series: [],
    heatMap: { label: withUnit(name, unit), x, y: z, values },
  };
}
