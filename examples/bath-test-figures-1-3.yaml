title: Four fits of an ohmic bath (Tokieda, Figs. 1–3)
study: sweep
problem: ohmic-bath-test
set: [options.fitTime=20, options.fitStep=0.01, options.fitFrequency=300, options.tolerance=1]
settings:
  over:
    - 'options.decomposition=esprit,aaa,meier-tannor,pseudomodes'
    - 'options.terms=10,12,14,16'
  diagnostics: [spectrumError]
  show: [deltaC, deltaQ2, deltaP2, spectrumError]
published:
  source: Tokieda, Phys. Rev. Research 7, 043178 (2025), Figs. 1–3
  notes:
    - The paper prints no values for these figures. As there, ESPRIT is best, pseudomodes are worst for q2, and Meier–Tannor levels off.
    - deltaC is the mean up to t = 20, where the paper goes to 30.
    - ESPRIT here fits Re C and Im C with shared rates, which is more accurate at equal terms than the paper's complex fit.
  notReproduced:
    - The pseudomodes do not improve steadily here. Their fit of 14 terms is 0.3 off in q2.
    - The paper finds the error of q2 about 50 times deltaC. That holds only as an order of magnitude.
