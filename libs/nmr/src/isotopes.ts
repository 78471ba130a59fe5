export interface Isotope {
  readonly spin: number;
  /** The gyromagnetic ratio, in rad/(s T). */
  readonly gamma: number;
}

/** After Harris et al., Pure Appl. Chem. 73, 1795 (2001). The proton's ratio is that of CODATA 2018. */
export const ISOTOPES: Readonly<Record<string, Isotope>> = {
  '1H': { spin: 0.5, gamma: 2.6752218744e8 },
  '2H': { spin: 1, gamma: 4.10662791e7 },
  '3H': { spin: 0.5, gamma: 2.85349779e8 },
  '3He': { spin: 0.5, gamma: -2.03801587e8 },
  '6Li': { spin: 1, gamma: 3.9371709e7 },
  '7Li': { spin: 1.5, gamma: 1.03977013e8 },
  '10B': { spin: 3, gamma: 2.8746786e7 },
  '11B': { spin: 1.5, gamma: 8.5847044e7 },
  '13C': { spin: 0.5, gamma: 6.728284e7 },
  '14N': { spin: 1, gamma: 1.9337792e7 },
  '15N': { spin: 0.5, gamma: -2.71261804e7 },
  '17O': { spin: 2.5, gamma: -3.62808e7 },
  '19F': { spin: 0.5, gamma: 2.518148e8 },
  '23Na': { spin: 1.5, gamma: 7.0808493e7 },
  '27Al': { spin: 2.5, gamma: 6.9762715e7 },
  '29Si': { spin: 0.5, gamma: -5.319e7 },
  '31P': { spin: 0.5, gamma: 1.08394e8 },
  '35Cl': { spin: 1.5, gamma: 2.624198e7 },
  '39K': { spin: 1.5, gamma: 1.2500608e7 },
  '129Xe': { spin: 0.5, gamma: -7.452103e7 },
  '133Cs': { spin: 3.5, gamma: 3.5332539e7 },
};
