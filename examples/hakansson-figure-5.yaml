title: Error against steps and time for the stiff pair (Håkansson and Nair, Fig. 5)
study: benchmark
problem: fluorophore-pair
set: ['parameters.times={to: 0.2, points: 2}', options.checkStep=false, options.trajectories=20000]
settings:
  tolerance: 2e-2
  repeats: 1
  budget: 60
  methods:
    - { method: sle-i2, over: { step: [0.1, 0.05, 0.025, 0.01] } }
    - { method: sle-i1, over: { step: [0.1, 0.05, 0.025, 0.01] } }
    - { method: sle-exponential, over: { step: [0.1, 0.05, 0.025, 0.01] } }
    - {
        label: split exponential,
        method: sle-exponential,
        options: { frame: interaction, trajectories: 400 },
        over: { step: [0.001, 0.0001] },
      }
    - { method: sle-e2, options: { trajectories: 400 }, over: { step: [1.6e-5] } }
    - { method: sle-e1, options: { trajectories: 400 }, over: { step: [1.6e-5] } }
published:
  source: Håkansson and Nair, Phys. Chem. Chem. Phys. 13, 9578 (2011), Fig. 5
  notes:
    - The paper prints no data. It finds that the implicit schemes allow steps about 10⁴ times as long as the explicit ones, which need Γh < 2.
    - The paper runs to 1 ns, and this to 0.2 ns, for the explicit schemes' sake. They average 400 trajectories and the implicit ones 20,000, so errors below about 0.01 and 0.002 are those of sampling.
  notReproduced:
    - The paper's exponential fails at long steps. That happens only if the dephasing is split off.
