# With k_B·T = 1, the rates are the poles of the Bose function turned by a right angle.
title: Poles of the Bose function (Xu et al., Figs. 1 and 2)
study: sweep
problem: spin-boson
set:
  - 'parameters.baths.0.density={ kind: drude, lambda: 0.001, gamma: 10 }'
  - parameters.times=[0.01]
  - 'options={ decomposition: partial-fractions, depth: 2, showBaths: true }'
settings:
  over: ['options.terms=2,4,8,16']
  diagnostics: [rates]
  show: [rates, bathNoise]
published:
  source: 'Xu, Xu, Luo and Yan, Hierarchical theory of quantum dissipation: Partial fraction decomposition scheme (2009), Figs. 1 and 2'
  notes:
    - The paper prints no values. The real rates lie near the Matsubara ones, 2πj. The rate 10 is the density's own.
    - It finds the expansion good for |ω| < 4·terms. At that edge the Bose function is already off by 0.05 to 0.08.
  notReproduced:
    - Fig. 2 draws the error of the Bose function f. Here S = 2J·f is drawn, exact and as expanded.
