#!/usr/bin/env python3
"""Prints the table of docs/high_order.md: whether `high_order` keeps a shearing disk quiet.

In an isothermal shearing sheet with Omega = c = H = 1, a wave goes as exp(i ky y + i angle n), where n counts the
rings. The shear raises the angle at the rate 1.5 ky dr, and the grid cannot tell it from one that is 2 pi less. So the
wave's equations are periodic in time, and the eigenvalues of one period give its growth (Floquet's theory).

The radial differences are those of include/rapid/scheme/high_order.simd.hpp. Time and azimuth are taken as exact.
"""

import argparse
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

SHEAR = 1.5
CELLS = (3, 4, 6, 8, 12)
WAVENUMBERS = np.geomspace(0.7, 6, 200)


@dataclass(frozen=True)
class Scheme:
    width: float  # of a ring
    share: float  # of an upwind flux's dissipation that sound gets
    spread: float = 1 / 16  # the weight of the fourth difference that is taken from the Coriolis force
    least_flow: float = 0.002  # the speed at which shear is damped


def in_use(cells: float) -> Scheme:
    """With that many cells a scale height. Under 2.5 a limiter takes part, and the scheme is not linear."""
    width = 1 / cells
    return Scheme(width, min(max(0.15, 2.5 * width), 1))


def rates(scheme: Scheme, angle: float, ky: Array) -> Array:
    """For each ky, the matrix that gives d/dt of the density and of the radial and azimuthal velocities."""
    half = angle / 2
    central = (37 * np.cos(half) - 8 * np.cos(3 * half) + np.cos(5 * half)) / 30
    upwind = -16j / 35 * np.sin(half) ** 7
    mass, push, swirl = np.array([[scheme.share * upwind, central, 0], [central, scheme.share * upwind, 0],
                                  [0, 0, scheme.least_flow * upwind]])
    radial = -2j * np.sin(half) / scheme.width * np.array([mass, push, swirl])
    radial[1, 2] += 2 * (1 - 16 * scheme.spread * np.sin(half) ** 4)
    radial[2] -= (2 - SHEAR) * np.cos(half) * mass  # the mass flux carries the background's angular momentum
    return np.asarray(radial - 1j * ky[:, None, None] * np.array([[0, 0, 1], [0, 0, 0], [1, 0, 0]]))


def propagator(scheme: Scheme, ky: Array, first: float, last: float) -> Array:
    """What becomes of a wave while its angle goes from `first` to `last`, by Runge and Kutta's method."""
    duration = (last - first) / (SHEAR * ky * scheme.width)
    fastest = 1 + ky + 1.6 / scheme.width
    steps = int(np.ceil(3 * np.max(duration * fastest)))
    dt, turn = (duration / steps)[:, None, None], (last - first) / steps
    wave = np.tile(np.eye(3, dtype=complex), (len(ky), 1, 1))
    for step in range(steps):
        start, middle, end = (dt * rates(scheme, first + (step + part) * turn, ky) for part in (0, 0.5, 1))
        k1 = start @ wave
        k2 = middle @ (wave + k1 / 2)
        k3 = middle @ (wave + k2 / 2)
        wave = wave + (k1 + 2 * k2 + 2 * k3 + end @ (wave + k3)) / 6
    return wave


def gain(scheme: Scheme, ky: Array = WAVENUMBERS) -> float:
    """The largest factor by which any of these waves grows in a cycle."""
    return float(np.abs(np.linalg.eigvals(propagator(scheme, ky, -np.pi, np.pi))).max())


def least_share(scheme: Scheme) -> float:
    """At which the gain falls through 1, by bisection."""
    low, high = 0.0, 1.0
    while high - low > 0.005:
        share = (low + high) / 2
        low, high = (share, high) if gain(replace(scheme, share=share)) > 1 else (low, share)
    return (low + high) / 2


def main() -> None:
    argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter).parse_args()
    schemes = [in_use(cells) for cells in CELLS]
    rows = {"cells per H": [str(cells) for cells in CELLS],
            "---": ["---"] * len(CELLS),
            "gain": [f"{gain(one):.2f}" for one in schemes],
            "gain if the Coriolis force were taken at the cell": [
                f"{gain(replace(one, spread=0)):.2f}" for one in schemes],
            "share of the upwind dissipation that sound gets": [f"{one.share:.2f}" for one in schemes],
            "the least share that is stable": [f"{least_share(one):.2f}" for one in schemes]}
    for name, values in rows.items():
        print("| " + " | ".join([name, *values]) + " |")


if __name__ == "__main__":
    main()
