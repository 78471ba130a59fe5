# One pair of trajectories under a given noise. Each step compresses again, so at a coarse threshold a
# shorter step makes the result worse.
title: Convergence of one trajectory (Zhou et al., Fig. 6)
study: sweep
problem: organic-crystal
set:
  - method=hops-mps
  - parameters.sites=7
  - 'parameters.times={to: 60, points: 7}'
  - 'parameters.fit={from: 30, to: 60}'
  - 'options={checkError: false, noise: {forward: 250*cos(0.03*t + 2*j), backward: 230*cos(0.03*t + 2*j + 0.2)}}'
settings:
  over: ['options.threshold=1e-3,1e-4,1e-5', 'options.step=2,1,0.3']
  show: [mobility]
published:
  source: Zhou, Gao and Shuai, J. Chem. Phys. 161, 084118 (2024), Fig. 6
  notes:
    - As in the paper, a step of 0.3 fs is worse than one of 1 fs unless the threshold is lowered too.
  notReproduced:
    - The paper's noise is not given. This is a fixed one on 7 sites, and its mobility is only a number to converge.
