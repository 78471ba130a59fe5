title: Spreading against the coupling (Zhou et al., Fig. 2)
study: sweep
problem: organic-crystal
set:
  - parameters.sites=21
  - 'parameters.times={to: 60, points: 13}'
  - 'parameters.fit={from: 30, to: 60}'
  - 'options={depth: 2, step: 1.25, trajectories: 400, multilevel: true}'
settings:
  over: ['parameters.peierls.lambda=0,50,161.5,350']
  show: [msd]
published:
  source: Zhou, Gao and Shuai, J. Chem. Phys. 161, 084118 (2024), Fig. 2
  notes:
    - The paper's η is twice lambda. It gives curves, and no numbers.
    - A stronger coupling spreads the carrier faster at first, and more slowly later.
  notReproduced:
    - The paper follows 50 sites for 120 fs. These are 21 sites for 60 fs at depth 2, and none of the mobilities is meant.
    - Depth 2 is too shallow for the strongest coupling, whose curve should end lowest.
    - The curves against the bath's rate. Sweep parameters.peierls.gamma over 10, 41 and 100 for those.
