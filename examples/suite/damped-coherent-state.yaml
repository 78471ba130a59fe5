# Against the binomial channel.
study: benchmark
problem: damped-coherent-state
settings:
  methods:
    - {
        method: jumps,
        options: { trajectories: 10 },
        over: { tolerance: [1e-4, 1e-6, 1e-8, 1e-10] },
      }
    - { method: vwp, options: { rank: 1 }, over: { tolerance: [1e-2, 1e-4, 1e-6, 1e-8] } }
