// Bad input is refused with its line, its cause and a way to mend it.
import { InputError, Source, toProblem } from '@rholab/core';
import { plannerFor } from '@rholab/registry';
import { expect, test } from 'vitest';

const GOOD = `model: open-system
parameters:
  space: [{ name: q, levels: 2 }]
  constants: { gamma: 0.1 }
  hamiltonian: sx(q)
  jumps:
    - sqrt(gamma)*sm(q)
  initial: ket(0)
  observables: { z: sz(q) }
  times: { to: 5, points: 11 }
method: auto
options: { tolerance: "1e-6" }
`;

function refusal(text) {
  const source = new Source(text, 'p.yaml');
  try {
    source.guard(() => plannerFor(toProblem(source.read())).plan());
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

test('the good file is taken, also with a byte-order mark and CRLF', () => {
  expect(refusal(GOOD)).toBeUndefined();
  expect(refusal(`\uFEFF${GOOD.replaceAll('\n', '\r\n')}`)).toBeUndefined();
});

test.each([
  ['CR alone', GOOD.replaceAll('\n', '\r')],
  ['a fence', `\`\`\`yaml\n${GOOD}\`\`\`\n`],
  ['no-break spaces', GOOD.replace(/^ +|(?<=^\w+:) /gm, (run) => '\u00a0'.repeat(run.length))],
])('%s changes nothing', (_, text) => {
  expect(new Source(text).read()).toEqual(new Source(GOOD).read());
});

test.each([
  ['hamiltonian:', 'hamiltonain:', 5, /Unknown key "hamiltonain".*Did you mean "hamiltonian"/s],
  ['levels:', 'level:', 3, /Did you mean "levels"/],
  ['points', 'point', 10, /Did you mean "points"/],
  ['parameters:', 'paramters:', 2, /Did you mean "parameters"/],
  ['tolerance', 'tolerence', 12, /Did you mean "tolerance"/],
  ['"1e-6"', '-1', 12, /Found -1.*at least/s],
  ['open-system', 'opensystem', 1, /Did you mean "open-system"/],
  ['auto', 'dop835', 11, /Did you mean "dop853"/],
  ['  initial: ket(0)\n', '', 8, /"initial", which is missing/],
  ['sqrt(gamma)', 'sqrt(gama)', 7, /column 12.*Unknown name "gama".*Did you mean "gamma"/s],
  ['sx(q)', 'sx(p)', 5, /no part "p".*parts are: q/s],
  ['sx(q)', 'sigmax(q)', 5, /Unknown function "sigmax"/],
  ['sx(q)', 'sx(q)**2', 5, /power with \^/],
  ['sx(q)', '1j*sx(q)', 5, /1\*i/],
  ['sx(q)', '2 sx(q)', 5, /needs a \*/],
  ['sx(q)', 'constructor', 5, /Unknown name/],
  ['sx(q)', 'sp(q)', 5, /not Hermitian: entry \(0, 1\).*dag\(X\)/s],
  ['sx(q)', 'sx(q) + window(3, 3.001)*sp(q)', 5, /not Hermitian at t = 3/],
  ['sx(q)', '1e9*sz(q) + 1e-3*sp(q)', 5, /not Hermitian/],
  ['sx(q)', '[[0, 1], [1, 0], [0, 0]]', 5, /3 rows, but the space has 2/],
  ['sx(q)', '[[0, 1], [1]]', 5, /Row 1 has 1 entries/],
  ['sx(q)', 'sx(q)/0', 5, /not a finite number/],
  ['sx(q)', '1e999*sx(q)', 5, /not a finite number/],
  ['sx(q)', 'cos(sx(q))', 5, /A number is needed/],
  ['sx(q)', 'expm(t*sx(q))', 5, /must not depend on t/],
  ['sx(q)', 'ket(0)', 5, /An operator is needed/],
  ['sx(q)', 'sum(k, 0, 1e9, sx(q))', 5, /more than 2000000 operations/],
  ['sx(q)', `${'('.repeat(500)}1`, 5, /nested more than 100/],
  ['sx(q)', '['.repeat(5000), 5, /nested more than 64/],
  ['0.1', '.nan', 4, /NaN is not finite/],
  ['0.1', '.inf', 4, /Infinity is not finite/],
  ['0.1', '-0.1', 7, /rate is negative/],
  ['0.1', '2*gamma', 4, /depends on itself: gamma → gamma/],
  ['gamma: 0.1', 'gamma: 0.1, pi: 3', 4, /"pi" is already taken/],
  ['gamma: 0.1', 'gamma: 0.1, gamma: 3', 4, /unique/],
  ['ket(0)', 'ket(0, 0)', 8, /takes 1 argument, not 2/],
  ['ket(0)', 'ket(2)', 8, /out of range.*from 0 to 1/s],
  ['ket(0)', 'sp(q)*ket(0)', 8, /state is zero/],
  ['ket(0)', '1 + 2*sx(q)', 8, /negative eigenvalue/],
  ['z: sz(q)', 'z: proj(q, 1)', 9, /put this expression in quotes/],
  ['z: sz(q)', 't: sz(q)', 9, /taken by a coordinate/],
  ['{ to: 5, points: 11 }', '[0, 2, 1]', 10, /not in rising order/],
  ['to: 5', 'to: -5', 10, /negative/],
  ['11', '1e9', 10, /out of range/],
  ['levels: 2', 'levels: 2.5', 3, /not a whole number/],
  ['levels: 2', 'levels: 1000000', 2, /too large.*TiB/s],
  ['levels: 2', 'levels: 2, count: 40', 3, /too large for memory/],
  ['  jumps', '\tjumps', 6, /Indent with spaces/],
])('%s → %s', (good, bad, line, pattern) => {
  const error = refusal(GOOD.replace(good, bad));
  expect(error.describe()).toMatch(pattern);
  expect(error.details.location.line).toBe(line);
  expect(error.details.hint ?? (/nested/.test(error.message) || undefined)).toBeDefined();
});

test('a method that does not fit names those that do', () => {
  const large = GOOD.replace('levels: 2', 'levels: 2 }, { name: c, levels: 100').replace(
    'ket(0)',
    'ket(0, 0)',
  );
  expect(refusal(large.replace('auto', 'expm')).describe()).toMatch(
    /GiB of memory.*These methods suit it: .*faber/s,
  );
});

test('aliases cannot blow a file up', () => {
  const levels = Array.from(
    { length: 12 },
    (_, k) => `a${k + 1}: &a${k + 1} [${`*a${k}, `.repeat(9)}]`,
  );
  expect(refusal(['a0: &a0 [1]', ...levels].join('\n')).message).toMatch(/aliases/);
  expect(refusal('a: &a [*a]').message).toMatch(/nested/);
});
