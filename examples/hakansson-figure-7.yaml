# Fig. 7 of Håkansson and Nair, Phys. Chem. Chem. Phys. 13, 9578 (2011), which averages 49,000 trajectories.
# The density matrix has 5184 elements. This takes minutes.
title: Copper(II) with two nitrogens (Håkansson and Nair, Fig. 7)
model: slow-motion-epr
parameters:
  field: 340 # mT
  g: [2.05, 2.05, 2.18]
  hyperfineUnit: G
  nuclei:
    - { spin: 1.5, gn: 1.484, A: [18.4, 18.4, 190.4] }
    - { spin: 1, A: [17.1, 17.1, 12.9] }
    - { spin: 1, A: [17.1, 17.1, 12.9] }
  motion: { kind: rotational-diffusion, diffusion: 4.8e7 } # 1/s
  lorentzian: 100 # MHz
  times: { to: 8, points: 161 } # ns
  fields: { from: 290, to: 370, points: 401 } # mT
options: { trajectories: 200 }
