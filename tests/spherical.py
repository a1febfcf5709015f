"""Set-ups, exact solutions and measures for the spherical grid."""

import numpy as np
from scipy import optimize, special

from harness import Case

EQUATOR = np.pi / 2

DISK = Case("""
problem: disk
grid:
  geometry: spherical
  r: {min: 0.6, max: 1.6, cells: 24}
  theta: {scale_heights: 3, cells: 12}
  phi: {cells: 32}
disk: {surface_density: 1.0e-3, density_slope: 1, aspect_ratio: 0.08, flaring_index: 0.25}
time: {end: 1 orbit}
""")
UPPER_HALF = {"grid.theta": {"scale_heights": 3, "max": "pi/2", "cells": 6}}
LOWER_HALF = {"grid.theta": {"scale_heights": 3, "min": "pi/2", "cells": 6}}


def coordinates(snapshot):
    """theta, r and phi, shaped so that they broadcast against a field."""
    if "phi" not in snapshot.grid:
        return snapshot.theta[:, None], snapshot.r, 0.0
    return snapshot.theta[:, None, None], snapshot.r[:, None], snapshot.phi


def volumes(snapshot):
    """Of the cells, exactly."""
    meridional = np.outer(-np.diff(np.cos(snapshot.theta_edges)), np.diff(snapshot.r_edges**3) / 3)
    return meridional[..., None] * np.diff(snapshot.phi_edges) if "phi" in snapshot.grid else 2 * np.pi * meridional


def unit_vectors(snapshot):
    """The Cartesian components of the grid's directions in each cell, by the name of their velocity."""
    theta, _, phi = np.broadcast_arrays(*coordinates(snapshot))
    return {"velocity_r": np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]),
            "velocity_theta": np.array([np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)]),
            "velocity_phi": np.array([-np.sin(phi), np.cos(phi), 0 * phi])}


def positions(snapshot):
    """x, y and z."""
    return coordinates(snapshot)[1] * unit_vectors(snapshot)["velocity_r"]


def on_grid(snapshot, vector):
    """The velocities of a snapshot that stand for a Cartesian vector field."""
    return {name: sum(part * along for part, along in zip(vector, unit)) for name,
            unit in unit_vectors(snapshot).items()}


def columns(snapshot):
    """The mass of each shell over the area of midplane that it covers, as a mean along phi."""
    mass = (snapshot.density * volumes(snapshot)).sum(axis=0)
    return mass.reshape(len(snapshot.r), -1).sum(axis=1) / (np.pi * np.diff(snapshot.r_edges**2))


def wedge(cells, settings=None):
    """Uniform gas at rest, away from the equator so that no term of the geometry vanishes."""
    return Case({"problem": "sound_wave", "sound_wave": {"amplitude": 0},
                 "grid": {"geometry": "spherical", "r": {"min": 1, "max": 2, "cells": cells, "spacing": "log"},
                          "theta": {"min": 0.6, "max": 1.3, "cells": cells},
                          "phi": {"min": 0, "max": 1, "cells": cells}}},
                settings or {})


class StandingWave:
    """Sound between walls: rho = 1 + amplitude j_l(r) P_l^m(cos theta) cos(m phi) cos(t), with a sound speed of 1.

    The walls are where that has no gradient."""
    degree, order, amplitude = 7, 3, 1e-8

    def radial(self, r, derivative=False):
        return special.spherical_jn(self.degree, r, derivative)

    def polar(self, theta):
        return special.lpmv(self.order, self.degree, np.cos(theta)) / 100

    def case(self, cells):
        def extremes(slope, low, high):
            x = np.linspace(low, high, 200)
            return [float(optimize.brentq(slope, x[n], x[n + 1])) for n in np.flatnonzero(np.diff(np.sign(slope(x))))]

        r = extremes(lambda x: self.radial(x, True), 5, 20)
        theta = extremes(lambda x: self.polar(x + 1e-5) - self.polar(x - 1e-5), 0.2, 1.5)
        return wedge(cells,
                     {"grid.r.min": r[0], "grid.r.max": r[1], "grid.theta.min": theta[0], "grid.theta.max": theta[1],
                      "grid.phi.max": 2 * np.pi / self.order, "grid.phi.cells": 2 * cells,
                      "time.end": 2.5 * np.pi / 2})

    def density(self, snapshot):
        theta, r, phi = coordinates(snapshot)
        shape = self.radial(r) * self.polar(theta) * np.cos(self.order * phi)
        return 1 + self.amplitude * shape * np.cos(snapshot.time)

    def fields(self, snapshot):
        density = self.density(snapshot)
        return {"density": density, **({"pressure": 0.6 * density ** (5 / 3)} if "pressure" in snapshot.gas else {})}

    def error(self, snapshot):
        exact = self.density(snapshot)
        return np.abs(snapshot.density - exact).mean() / np.abs(exact - 1).mean()


def blast(cells):
    """Its radius reaches 0.3 of the distance from the origin."""
    return Case({"problem": "sedov", "time": {"end": 0.04},
                 "grid": {"geometry": "spherical", "r": {"min": 0.6, "max": 1.4, "cells": cells},
                          "theta": {"min": 0.6, "max": 1.4, "cells": cells},
                          "phi": {"min": -0.5, "max": 0.5, "cells": cells}}})


def blast_offsets(snapshot):
    return positions(snapshot) - np.array([np.sin(1), 0, np.cos(1)])[:, None, None, None]


def blast_shape(snapshot):
    """The mean distance of the swept-up mass from the blast's centre, and how far its own centre has strayed."""
    offset = blast_offsets(snapshot)
    swept = np.maximum(snapshot.density - 1, 0) * volumes(snapshot)
    moment = ((snapshot.density - 1) * volumes(snapshot) * offset).sum(axis=(1, 2, 3))
    return np.average(np.linalg.norm(offset, axis=0), weights=swept), np.linalg.norm(moment) / swept.sum()


def virial_error(snapshot):
    """Of a blast's moment of inertia. For gamma = 5/3 the virial theorem makes that grow by exactly 2 E t^2."""
    if "theta" in snapshot.grid:
        square, volume = (blast_offsets(snapshot) ** 2).sum(axis=0), volumes(snapshot)
    else:
        square, volume = sum(x**2 for x in snapshot.mesh()), (snapshot.x[1] - snapshot.x[0]) ** 3
    return abs(np.sum((snapshot.density - 1) * volume * square) / (2 * snapshot.time**2) - 1)


class Corrugation:
    """The lowest mode of the vertical shear instability, in which whole columns move up and down.

    In a thin disk with T ~ R^-b, (omega / Omega)^2 = (1 - i b h K) / (1 + K^2) at the radial wavenumber K / H."""
    h, wavenumber, amplitude = 0.1, 10, 1e-7

    def __init__(self, temperature_slope):
        self.slope = temperature_slope
        self.frequency = -np.sqrt((1 - 1j * temperature_slope * self.h * self.wavenumber) / (1 + self.wavenumber**2))

    def case(self):
        return DISK.but({"grid": {"geometry": "spherical",
                                  "r": {"min": 0.7, "max": 1.4, "cells": 192, "spacing": "log"},
                                  "theta": {"scale_heights": 4, "cells": 64}},
                         "disk.aspect_ratio": self.h, "disk.flaring_index": (1 - self.slope) / 2,
                         "time.end": 30, "output.snapshot_every": 10})

    def wave(self, snapshot):
        theta, r, _ = coordinates(snapshot)
        radius = r * np.sin(theta)
        return radius, np.exp(1j * self.wavenumber / self.h * np.log(radius))

    def fields(self, snapshot):
        theta, _, _ = coordinates(snapshot)
        radius, wave = self.wave(snapshot)
        k, omega, height = self.wavenumber, self.frequency, 1 / (self.h * np.tan(theta))
        up = self.amplitude * wave * np.exp(-(np.log(radius) / 0.25) ** 8)
        compression = 1j * omega * height * up
        outward = height * up * (1 - omega**2) / (1j * k)
        around = 0.5j * (k * compression - omega * outward)
        speed = self.h / np.sqrt(radius)
        return {"density": snapshot.density * (1 + compression.real),
                "velocity_r": speed * (outward * np.sin(theta) + up * np.cos(theta)).real,
                "velocity_theta": speed * (outward * np.cos(theta) - up * np.sin(theta)).real,
                "velocity_phi": snapshot.velocity_phi + speed * around.real}

    def growth_rate(self, run):
        """Of the columns' vertical momentum around R = 1."""
        def strength(snapshot):
            theta, _, _ = coordinates(snapshot)
            radius, wave = self.wave(snapshot)
            up = snapshot.velocity_r * np.cos(theta) - snapshot.velocity_theta * np.sin(theta)
            return abs(np.sum(snapshot.density * up * np.exp(-(np.log(radius) / 0.04) ** 2) / wave))

        snapshots = run.snapshots()
        return np.polyfit([one.time for one in snapshots], np.log([strength(one) for one in snapshots]), 1)[0]
