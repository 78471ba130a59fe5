import type { NextConfig } from 'next';

// A static export, which `rholab serve` hands out beside /graphql.
const config: NextConfig = {
  output: 'export',
  trailingSlash: true,
  transpilePackages: ['@rholab/core', '@rholab/formats', '@rholab/plot'],
  // `npm run typecheck` does this.
  typescript: { ignoreBuildErrors: true },
};

export default config;
