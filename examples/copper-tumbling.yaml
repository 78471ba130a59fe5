# The tensors of Table 3 of Håkansson and Nair, for the copper nucleus alone.
title: Tumbling copper(II), with all non-secular terms
model: slow-motion-epr
parameters:
  field: 340 # mT
  g: [2.05, 2.05, 2.18]
  hyperfineUnit: G
  nuclei: [{ spin: 1.5, gn: 1.484, A: [18.4, 18.4, 190.4] }]
  motion: { kind: rotational-diffusion, diffusion: 4.8e8 } # 1/s
  times: { to: 4, points: 81 } # ns
