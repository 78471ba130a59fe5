"""Solves one workload with QuTiP at its `peer` setting, and prints times, memory and values as JSON.

The operators are written out here, not read from the problem, so that the peer's answer is an
independent check. Only the solver's call is timed.
"""

import json
import resource
import sys
import time

import numpy as np
import qutip as qt
from qutip.solver.heom import DrudeLorentzBath, HEOMSolver
from scipy import constants
from scipy.integrate import solve_ivp


def mesolve(peer, times, hamiltonian, initial, jumps, observables):
    layout = "dia" if peer["layout"] == "dia" else "csr"

    def convert(item):
        if isinstance(item, list):
            return [convert(part) for part in item]
        return item.to(layout) if isinstance(item, qt.Qobj) else item

    options = {
        "method": peer["method"],
        "rtol": peer["rtol"],
        "atol": peer["rtol"] / 100,
        "nsteps": 10**7,
        "matrix_form": peer["layout"] == "matrix",
    }
    hamiltonian, jumps = convert(hamiltonian), convert(jumps)
    return lambda: qt.mesolve(hamiltonian, initial, times, jumps, e_ops=observables, options=options).e_data


def kerr(peer, times):
    a = qt.destroy(100)
    h = 0.1 * a.dag() * a + 0.025 * a.dag() ** 2 * a**2 + 3 * (a + a.dag())
    jumps = [np.sqrt(1.2) * a, np.sqrt(0.2) * a.dag()]
    return mesolve(peer, times, h, qt.basis(100, 0), jumps, {"n": a.dag() * a, "x": qt.position(100)})


def chain(peer, times):
    def on(operator, site):
        return qt.expand_operator(operator, [2] * 8, site)

    z = [on(qt.sigmaz(), k) for k in range(8)]
    h = sum(z[k] * z[k + 1] for k in range(7)) + sum(on(qt.sigmax(), k) for k in range(8))
    jumps = [np.sqrt(0.1) * on(qt.sigmam(), k) for k in range(8)]
    return mesolve(peer, times, h, qt.basis([2] * 8, [0] * 8), jumps, {"edge": z[0], "middle": z[4]})


def driven(peer, times):
    q, c = qt.destroy(3) & qt.qeye(24), qt.qeye(3) & qt.destroy(24)
    nq, nc = q.dag() * q, c.dag() * c
    h = 5 * nq - 0.15 * nq * (nq - 1) + 6 * nc + 0.1 * (q.dag() * c + q * c.dag())
    drive = [h, [c + c.dag(), lambda t: 0.3 * np.cos(6 * t)]]
    jumps = [np.sqrt(0.1) * c, np.sqrt(0.01) * q]
    return mesolve(peer, times, drive, qt.basis([3, 24], [1, 0]), jumps, {"photons": nc, "transmon": nq})


def redfield(peer, times):
    """The Redfield equation in operator form, in the eigenbasis of H, on NumPy and SciPy."""
    x, z = qt.qeye(2) & qt.position(32), qt.sigmaz() & qt.qeye(32)
    h = (qt.qeye(2) & qt.num(32)) + z + 1.5 * z * x + 0.5 * (qt.sigmax() & qt.qeye(32))

    def solve():
        energies, basis = np.linalg.eigh(h.full())

        def turned(operator):
            return basis.conj().T @ operator.full() @ basis

        gap = energies[None, :] - energies[:, None]
        with np.errstate(invalid="ignore", divide="ignore"):
            rate = np.where(gap == 0, 0.05, 0.1 * gap * np.exp(-abs(gap) / 2) / -np.expm1(-gap / 0.5))
        k = turned(x)
        damping = k * rate

        def slope(_, flat):
            rho = flat.reshape(64, 64)
            half = damping @ rho
            half = k @ (half.conj().T - half)
            return (1j * gap * rho + half + half.conj().T).ravel()

        start = turned(qt.basis([2, 32], [0, 0]).proj()).ravel()
        tolerances = {"rtol": peer["rtol"], "atol": peer["rtol"] / 100}
        states = solve_ivp(slope, (0, times[-1]), start, "DOP853", times, **tolerances).y
        return {name: turned(o).T.ravel() @ states for name, o in {"donor": (1 + z) / 2, "x": x}.items()}

    return solve


def jumps(peer, times):
    """2000 trajectories, on all cores."""
    q, c = qt.sigmam() & qt.qeye(30), qt.qeye(2) & qt.destroy(30)
    h = 0.5 * (q.dag() * c + q * c.dag()) + 0.7 * (c + c.dag())
    decays = [(np.sqrt(0.5) * c).to(peer["layout"]), (np.sqrt(0.1) * q).to(peer["layout"])]
    observables = {"photons": c.dag() * c, "qubit": qt.sigmaz() & qt.qeye(30)}
    options = {"method": peer["method"], "rtol": peer["rtol"], "atol": peer["rtol"] / 100}
    options |= {"map": "parallel", "progress_bar": False}

    def solve():
        start = qt.basis([2, 30], [0, 0])
        e_ops = [each.to(peer["layout"]) for each in observables.values()]
        result = qt.mcsolve(
            h.to(peer["layout"]), start, times, decays, e_ops=e_ops, ntraj=2000, options=options, seeds=1
        )
        errors = np.array(result.std_expect) / np.sqrt(2000)
        return dict(zip(observables, zip(result.expect, errors)))

    return solve


def fmo(peer, times):
    """Building the hierarchy's matrix is timed too, since it is part of every solution."""
    upper = np.zeros((7, 7))
    upper[np.triu_indices(7, 1)] = [
        *(-87.7, 5.5, -5.9, 6.7, -13.7, -9.9),
        *(30.8, 8.2, 0.7, 11.8, 4.3),
        *(-53.5, -2.2, -9.6, 6.0),
        *(-70.7, -17.0, -63.3),
        *(81.1, -1.3),
        39.7,
    ]
    wavenumber = 2 * np.pi * constants.c * 1e-13  # cm⁻¹ in rad/fs
    kelvin = constants.k / constants.hbar * 1e-15
    h = qt.Qobj(wavenumber * (upper + upper.T + np.diag([200, 320, 0, 110, 270, 420, 230])))
    sites = [qt.projection(7, k, k).to(peer["layout"]) for k in range(7)]
    options = {"method": peer["method"], "rtol": peer["rtol"], "atol": peer["rtol"] / 100}
    options |= {"nsteps": 10**7, "progress_bar": False}

    def solve():
        baths = [DrudeLorentzBath(q, 35 * wavenumber, 106.18 * wavenumber, 300 * kelvin, 1) for q in sites]
        solver = HEOMSolver(h.to(peer["layout"]), baths, 4, options=options)
        return solver.run(sites[0], times, e_ops={f"p{k + 1}": sites[k] for k in range(3)}).e_data

    return solve


def variable(series):
    """A series, or a pair of a series and its standard errors."""
    if not isinstance(series, tuple):
        return {"dims": ["t"], "re": np.real(series).tolist()}
    return {**variable(series[0]), "stderr": np.real(series[1]).tolist()}


def main(name, file, repeats):
    with open(file, encoding="utf-8") as text:
        workload = json.load(text)
    grid = workload["problem"]["parameters"]["times"]
    build = {each.__name__: each for each in (chain, driven, fmo, jumps, kerr, redfield)}[name]
    solve = build(workload["peer"], np.linspace(0, grid["to"], grid["points"]))
    seconds = []
    for _ in range(int(repeats)):
        started = time.perf_counter()
        values = solve()
        seconds.append(time.perf_counter() - started)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    data = {key: variable(series) for key, series in values.items()}
    json.dump({"version": qt.__version__, "seconds": seconds, "bytes": peak, "data": data}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
