title: Auxiliaries that survive the filter (Xu et al., Fig. 3)
study: sweep
problem: fast-cold-bath
set: [options.depth=9, options.filter=1e-7]
settings:
  over: ['options.decomposition=partial-fractions,matsubara', 'options.terms=4,8']
  diagnostics: [auxiliaries, survivingAuxiliaries, seconds]
  show: [auxiliaries, survivingAuxiliaries, seconds]
published:
  source: 'Xu, Xu, Luo and Yan, Hierarchical theory of quantum dissipation: Partial fraction decomposition scheme (2009), Fig. 3'
  values: { auxiliaries: [null, 48620, null, 48620] }
  notes:
    - The count that survives a filter depends on how the auxiliaries are scaled.
  notReproduced:
    - It finds that partial fractions keep 25 to 40% as many auxiliaries as Matsubara terms do. With 8 terms it is 57% here.
    - It finds the survivors fewer than all auxiliaries by orders of magnitude. With 8 terms over a third survive here.
    - Its 12 terms, with 497,420 auxiliaries, take minutes and are left out. Add them to options.terms to time its 25-fold gain.
