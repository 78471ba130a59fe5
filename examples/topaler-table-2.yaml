# The reactants' partition function for N slices and M states. The last four rows are extrapolated in 1/N².
title: Partition function of a periodic well at 400 K, with a stand-in potential (Topaler and Makri, Table 2)
study: sweep
problem: periodic-well
set: [parameters.temperature=400, parameters.constants.periods=2]
settings:
  over:
    - path: options.thermalSlices
      values: [1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 6, 6, 6, 6]
    - path: options.states
      values:
        [
          6,
          10,
          14,
          18,
          6,
          10,
          14,
          18,
          6,
          10,
          14,
          18,
          6,
          10,
          14,
          18,
          6,
          10,
          14,
          18,
          6,
          10,
          14,
          18,
          6,
          10,
          14,
          18,
        ]
    - path: options.extrapolate
      values:
        [
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          false,
          true,
          true,
          true,
          true,
        ]
  zip: true
  show: [reactantPartition]
published:
  source: Topaler and Makri, Chem. Phys. Lett. 210, 448 (1993), Table 2
  values:
    # prettier-ignore
    reactantPartition: [
      0.90443e-1, 0.91133e-1, 0.91157e-1, 0.91158e-1,
      0.89993e-1, 0.90160e-1, 0.90166e-1, 0.90164e-1,
      0.89887e-1, 0.89938e-1, 0.89939e-1, 0.89936e-1,
      0.89847e-1, 0.89856e-1, 0.89855e-1, 0.89852e-1,
      0.89827e-1, 0.89817e-1, 0.89814e-1, 0.89812e-1,
      0.89817e-1, 0.89795e-1, 0.89792e-1, 0.89789e-1,
      0.89795e-1, 0.89749e-1, 0.89732e-1, 0.89740e-1,
    ]
  notes:
    - Each N has the rows M = 6, 10, 14 and 18. The last four rows are extrapolated.
    - The paper prints neither its potential nor the mass. A cosine stands in, fitted to the N = 1 entries of the two tables alone.
  notReproduced:
    - The column M = 6 agrees only to 1.5%.
    - Fig. 3, the flux, has no values in the text to compare with.
