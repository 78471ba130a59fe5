// Imports point down this list. Folders on one line do not import each other.
const LAYERS = [
  ['apps/cli'],
  ['apps/api', 'apps/worker'],
  ['libs/service'],
  ['libs/archive', 'libs/runner'],
  ['libs/installation', 'libs/registry', 'libs/studies'],
  ['libs/kinetics'],
  ['libs/esr', 'libs/nmr', 'libs/open-system', 'libs/sde'],
  ['gpu', 'libs/formats', 'libs/plot'],
  ['libs/core'],
  ['libs/numerics'],
];

const anyOf = (folders) => `^(${folders.join('|')})/`;
const PORTABLE = ['libs/registry', 'libs/studies', ...LAYERS.slice(5).flat()];

module.exports = {
  forbidden: [
    ...LAYERS.flatMap((layer, depth) =>
      layer.map((folder) => ({
        name: 'imports-point-down',
        severity: 'error',
        from: { path: anyOf([folder]) },
        to: {
          path: anyOf([...LAYERS.slice(0, depth + 1).flat(), 'apps/web']),
          pathNot: anyOf([folder]),
        },
      })),
    ),
    {
      name: 'runs-in-a-browser',
      severity: 'error',
      from: { path: anyOf(PORTABLE) },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'web-talks-only-graphql',
      severity: 'error',
      from: { path: '^apps/web/' },
      to: { path: '^(apps|gpu|libs)/', pathNot: anyOf(['apps/web', ...PORTABLE]) },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only', 'dynamic-import'] } },
    },
    { name: 'resolvable', severity: 'error', from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: 'node_modules|generated' },
    exclude: { path: '\\.test\\.ts$|^apps/web/(\\.next|out|next-env)' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'node', 'default'],
    },
  },
};
