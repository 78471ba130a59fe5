title: Sizes of the GABA problem (Allami et al., Table 2)
study: sweep
problem: dpfgse-gaba
settings:
  over: ['parameters.constants.hard=180,0']
  diagnostics: [states, dimension, openedNonzeros, unopenedNonzeros]
  show: [states, dimension, openedNonzeros, unopenedNonzeros]
published:
  source: Allami, Concilio, Lally and Kuprov, Sci. Adv. 5, eaaw8962 (2019), Table 2
  values:
    states: [4112, 4112]
    dimension: [2056000, 2056000]
    openedNonzeros: [18252000, 18252000]
    unopenedNonzeros: [28418, 28418]
  notes:
    - Water has 7 states here and not 16, since its uncoupled protons never form products.
    - Nonzeros are those of the largest stage, with its RF term. They depend on the basis.
  notReproduced:
    - The reduction to 1912 states. States are dropped stage by stage here, and RF links nearly all.
