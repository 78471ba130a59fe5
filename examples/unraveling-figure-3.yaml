title: Histogram and Wigner function of signed jumps (Kondov et al. 2003, Figs. 3 to 5)
study: sweep
problem: transfer-one-mode
set:
  - method=signed-jumps
  - parameters.times=[2*pi*5.8]
  - "parameters.wigner={ part: v, x: { from: -4, to: 7, points: 45 }, p: { from: -4, to: 4, points: 33 }, transform: 'proj(el, 0) + proj(el, 1)*shift' }"
  - 'options.histogram={ observable: donor, bins: { from: -4, to: 4, points: 41 } }'
settings:
  over: ['options.trajectories=500,5000']
  show: [histogram, wigner]
published:
  source: Kondov, Kleinekathöfer and Schreiber, J. Chem. Phys. 119, 6635 (2003), Figs. 3 to 5
  notes:
    - The paper prints no values. transfer-lindblad gives the other histogram of Fig. 3.
    - For one trajectory's Wigner function, run with trajectories=1; for the exact one, with faber.
  notReproduced:
    - With 500 trajectories the paper's Wigner function is close to the exact one. Here even 5000 leave mostly noise, and a quarter of the values fall outside the histogram.
