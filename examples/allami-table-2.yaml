title: Sizes of the GABA problem (Allami et al., Table 2)
study: sweep
problem: dpfgse-gaba
set:
  - parameters.sample.size=[0.015]
  - 'parameters.sequence=[{ duration: 1e-6, gradient: [0.1], rf: { amplitude: 250 } }, { acquire: 2, dwell: 1e-6 }]'
settings:
  over: ['options.points=500']
  diagnostics: [states, dimension, openedNonzeros, unopenedNonzeros]
  show: [states, dimension, openedNonzeros, unopenedNonzeros]
published:
  source: Allami, Concilio, Lally and Kuprov, Sci. Adv. 5, eaaw8962 (2019), Table 2
  values:
    states: [4112]
    dimension: [2056000]
    openedNonzeros: [18252000]
    unopenedNonzeros: [28418]
  notes:
    - Water has 7 states here and not 16, since its uncoupled protons never form products.
    - Nonzeros are those of one slice of RF under a gradient. They depend on the basis.
  notReproduced:
    - The reduction to 1912 states. States are dropped stage by stage here, and RF links nearly all.
