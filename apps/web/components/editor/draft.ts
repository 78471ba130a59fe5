// Where the text of a new problem comes from. What is typed outlives a reload, or a visit to sign in.
import { EXAMPLE_FILES, RUN_PROBLEM } from '../../generated/operations';
import { request } from '../../lib/server';
import { toText } from '../../lib/yaml';

const FIRST_EXAMPLE = 'jaynes-cummings';
const keyOf = (query: URLSearchParams): string => `rholab-draft ${query}`;

export function keepDraft(query: URLSearchParams, text: string | null): void {
  try {
    if (text === null) sessionStorage.removeItem(keyOf(query));
    else sessionStorage.setItem(keyOf(query), text);
  } catch {
    // A text beyond the browser's quota lasts as long as the page.
  }
}

export async function loadDraft(query: URLSearchParams): Promise<string> {
  const kept = sessionStorage.getItem(keyOf(query));
  if (kept !== null) return kept;
  const [id, model] = [query.get('fork'), query.get('model')];
  if (id) {
    const { run } = await request(RUN_PROBLEM, { id });
    if (!run) throw new Error(`There is no run "${id}".`);
    const { source, overrides, problem } = run;
    const isWhole = source && overrides.length === 0 && !/\b(file|study)["']?\s*:/.test(source);
    return isWhole ? source : toText(problem);
  }
  const wanted = query.get('example') ?? (model ? null : FIRST_EXAMPLE);
  const { examples } = await request(EXAMPLE_FILES, {});
  const example = examples.find(
    (each) => !each.study && (wanted ? each.name === wanted : each.model === model),
  );
  if (!example && wanted) throw new Error(`There is no example "${wanted}".`);
  return example?.source ?? toText({ model, parameters: {} });
}
