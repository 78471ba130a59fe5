title: Error against the number of trajectories (Kondov et al. 2003, Fig. 8)
study: benchmark
problem: transfer-one-mode
set: ['parameters.times={to: 2*pi, points: 11}']
settings:
  norm: rms
  tolerance: 1e-2
  repeats: 1
  budget: 30
  methods:
    - { method: signed-jumps, over: { trajectories: [64, 256, 1024, 4096, 16384] } }
published:
  source: Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 119, 6635 (2003), Fig. 8
  notes:
    - The paper's measure falls as 1/n, since it compares two averages that share nearly all their samples. The true error, shown here, falls as the root.
  notReproduced:
    - The paper's scheme turns unstable at long steps. This one integrates exactly between jumps, and does not.
