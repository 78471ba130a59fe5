title: Expansions of the Bose function (Xu et al., Fig. 3)
study: compare
problem: fast-cold-bath
set: [options.tolerance=3e-4]
settings:
  methods:
    - { label: converged, method: heom }
    - {
        label: 'fractions 8',
        method: heom,
        options: { decomposition: partial-fractions, terms: 8, depth: 4 },
      }
    - {
        label: 'fractions 12',
        method: heom,
        options: { decomposition: partial-fractions, terms: 12, depth: 4 },
      }
    - {
        label: 'fractions 16',
        method: heom,
        options: { decomposition: partial-fractions, terms: 16, depth: 4 },
      }
    - {
        label: 'Matsubara 8',
        method: heom,
        options: { decomposition: matsubara, terms: 8, depth: 4 },
      }
    - {
        label: 'Matsubara 12',
        method: heom,
        options: { decomposition: matsubara, terms: 12, depth: 4 },
      }
    - label: Matsubara 12, no terminator
      method: heom
      options: { decomposition: matsubara, terms: 12, depth: 4, terminator: false }
    - { label: 'Padé 8', method: heom, options: { decomposition: pade, terms: 8, depth: 4 } }
published:
  source: 'Xu, Xu, Luo and Yan, Hierarchical theory of quantum dissipation: Partial fraction decomposition scheme (2009), Fig. 3'
  notes:
    - The paper prints no data for this figure, and its time range is not known. This is 0 to 20 fs.
    - It finds 12 partial fractions within 0.005 of 16. That holds for rho12, but 16 are themselves 0.009 off in sz.
  notReproduced:
    - It finds 8 partial fractions as good as 12 Matsubara terms. Here their error is twice as large.
    - It needs 20 tiers for Matsubara terms. Here depth 4 is within 1e-4 of depth 7.
