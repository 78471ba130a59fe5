// A method's numbers may move only together with its version. The snapshots are named by version, so
// after raising one, `npx vitest run digests -u` records its new digests. Never update one in place.
import { REGISTRY } from '@rholab/registry';
import { describe, expect, test } from 'vitest';
import { qubit, solved } from './support/problems';

const cavity = {
  space: [
    { name: 'q', levels: 2 },
    { name: 'c', levels: 4 },
  ],
  hamiltonian: 'sz(q)/2 + n(c) + 0.2*sy(q)*x(c)',
  jumps: ['sqrt(0.1)*a(c)'],
  initial: 'displace(c, 0.3*i)*ket(0, 0)',
  observables: { z: 'sz(q)', field: 'a(c)' },
};

/** For each model, problems that between them reach every method. */
const PROBLEMS = {
  'open-system': {
    constant: qubit(cavity),
    driven: qubit({ hamiltonian: 'sz(q) + exp(-(t - 2)^2)*cos(2*t)*sx(q)' }),
  },
};

describe.each(
  REGISTRY.flatMap(({ model, methods }) =>
    methods.map((method) => [model.id, method.id, method.version]),
  ),
)('%s %s', (model, method, version) => {
  test(`version ${version}`, () => {
    const digests = Object.entries(PROBLEMS[model]).flatMap(([name, problem]) => {
      try {
        return [[name, solved({ ...problem, method }).digest]];
      } catch (error) {
        if (/cannot solve this problem/.test(error.message)) return [];
        throw error;
      }
    });
    expect(digests).not.toEqual([]);
    for (const [name, digest] of digests) expect(digest).toMatchSnapshot(name);
  });
});
