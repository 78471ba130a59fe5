# The paper's own method and options, on a chain and a span that take under a minute.
title: Populations and bond dimensions against temperature (Zhou et al., Fig. 3)
study: sweep
problem: organic-crystal
set:
  - method=hops-mps
  - parameters.sites=15
  - 'parameters.times={to: 40, points: 11}'
  - 'parameters.fit={from: 20, to: 40}'
  - 'options={maxOccupation: 5, step: 1, threshold: 1e-4, trajectories: 4, checkError: false}'
settings:
  over: ['parameters.temperature=100,300']
  show: [population, bondDimension, msd]
published:
  source: Zhou, Gao and Shuai, J. Chem. Phys. 161, 084118 (2024), Fig. 3
  notes:
    - The bond dimension peaks at the centre, and grows with time.
  notReproduced:
    - The paper averages 5000 pairs on 50 sites for 120 fs. Four pairs show the bond dimensions, but leave the populations noisy.
