# Under three minutes on one core. `rholab run organic-crystal` is one quick point of it.
title: Mobility against temperature (Zhou et al., Table I)
study: sweep
problem: organic-crystal
set: [options.trajectories=2000]
settings:
  over: ['parameters.temperature=100,200,300']
  show: [mobility, fitR2, msd, msdFit, population]
published:
  source: Zhou, Gao and Shuai, J. Chem. Phys. 161, 084118 (2024), Table I
  values:
    mobility: [15.5, 5.31, 3.14]
  notes:
    - Ours are 8% above, and 4% and 3% below, each within two standard errors. The paper gives no errors.
    - The ends of this chain hold up to 0.003 of the carrier at 120 fs, which draws a warning.
  notReproduced:
    - The paper has 50 sites and 5000 pairs of hops-mps. These are 31 sites, with hops at depth 3 and 2000 pairs at depth 1.
    - The bond dimensions, which zhou-figure-3 shows.
