"""Exact solutions for gas with several species of dust, and the set-ups that the tests of dust share."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from harness import Case
from setups import boundaries, box


def species(way, values, ratios):
    return {"dust.species": [{way: value, "dust_to_gas": ratio} for value, ratio in zip(values, ratios)]}


def dusty_box(times, ratios, **counts):
    """Isothermal gas of density and sound speed 1, with dust of these stopping times."""
    return box("sound_wave", **counts).but({"sound_wave.amplitude": 0, "gas.eos": "locally_isothermal",
                                            **species("stopping_time", times, ratios)})


def drag_matrix(times, ratios):
    """d/dt of the velocities of the gas and of each species."""
    matrix = np.zeros((len(times) + 1,) * 2)
    for n, (time, ratio) in enumerate(zip(times, ratios), 1):
        matrix[np.ix_([0, n], [0, n])] += np.array([[-ratio, ratio], [1, -1]]) / time
    return matrix


def damped(times, ratios, velocities, time):
    return expm(drag_matrix(times, ratios) * time) @ velocities


def sound_mode(times, ratios, k=2 * np.pi):
    """The least damped sound wave, as exp(i k x + rate t): the rate, then relative densities and velocities."""
    size = len(times) + 1
    matrix = np.block([[np.zeros((size, size)), -1j * k * np.eye(size)],
                       [np.zeros((size, size)), drag_matrix(times, ratios)]])
    matrix[size, 0] = -1j * k
    rates, modes = np.linalg.eig(matrix)
    best = np.argmin(rates.imag)
    return rates[best], *np.split(modes[:, best] / modes[0, best], 2)


def shock(times, ratios, mach, x):
    """The velocities of the gas and of each species at distances x behind a steady isothermal shock."""
    def gas(dust):
        momentum = mach + 1 / mach + np.dot(ratios, mach - dust)  # its flux over that of mass is u + 1 / u
        return (momentum - np.sqrt(momentum**2 - 4)) / 2

    dust = solve_ivp(lambda _, v: (gas(v) - v) / (np.array(times) * v), (0, x.max()), [float(mach)] * len(times),
                     t_eval=x, rtol=1e-9, atol=1e-12, method="LSODA").y
    return np.vstack([[gas(v) for v in dust.T], dust])


def drift(stokes, ratios):
    """Radial and azimuthal velocities of the gas and of each species, in units of the gas's lag behind Kepler.

    They solve the balance of drag, Coriolis force and pressure as one linear system."""
    drag, one = drag_matrix(stokes, ratios), np.eye(len(stokes) + 1)
    return np.split(np.linalg.solve(np.block([[drag, 2 * one], [-0.5 * one, drag]]), -2 * np.eye(2 * len(one))[0]), 2)


def drifting_disk(stokes, ratios, phi=None):
    """Its slopes make the flux of every fluid the same at all radii, so the drift is steady."""
    grid = {"r": {"min": 0.8, "max": 1.25, "cells": 96}}
    if phi:
        grid["phi"] = {"min": 0, "max": 0.02 * phi, "cells": phi}
    return Case({"grid": grid, "disk": {"density_slope": 0.5, "aspect_ratio": 0.05}},
                {**species("stokes", stokes, ratios), **boundaries("fixed", "r"), "time.end": "2 orbits"})


def streaming_mode(stokes, ratio, k, lag):
    """The fastest mode of the streaming instability, as exp(i k (x + z) + rate t), where Omega = c = 1.

    Returns the rate, and for gas and dust the relative density and the radial, azimuthal and vertical velocities."""
    flow = lag * np.array([*drift([stokes], [ratio]), [0, 0]]).T
    matrix = np.zeros((2, 4, 2, 4), complex)
    for n in range(2):
        matrix[n, :, n] = [[0, -1j * k, 0, -1j * k], [0, 0, 2, 0], [0, -0.5, 0, 0], [0, 0, 0, 0]]
        matrix[n, :, n] -= 1j * k * flow[n, 0] * np.eye(4)
    matrix[0, [1, 3], 0, 0] = -1j * k
    for axis in range(3):
        matrix[:, axis + 1, :, axis + 1] += drag_matrix([stokes], [ratio])
        matrix[0, axis + 1, :, 0] += ratio / stokes * (flow[1, axis] - flow[0, axis]) * np.array([-1, 1])
    rates, modes = np.linalg.eig(matrix.reshape(8, 8))
    best = np.argmax(rates.real)
    return rates[best], modes[:, best].reshape(2, 4) / modes[4, best]


class StreamingAnnulus:
    """Mode linA of Youdin & Johansen (2007), in an annulus six wavelengths wide and one tall.

    The mode is that of an unstratified disk, so a source takes the star's vertical pull off the dust."""

    stokes, ratio, aspect, lag = 0.1, 3, 0.05, 0.05  # with the slopes below, the lag over c equals the aspect ratio

    def __init__(self):
        self.rate, self.fields = streaming_mode(self.stokes, self.ratio, 30 / self.lag, self.lag)
        self.k = 30 / (self.lag * self.aspect)

    def case(self, cells):
        """With that many cells a wavelength."""
        def formulas(amplitudes):
            waves = [f"{1e-4 * abs(one)} * cos({self.k} * (r - 1 + z) + {np.angle(one)})" for one in amplitudes]
            return {"density": f"density * (1 + {waves[0]})",
                    **{f"velocity_{axis}": f"velocity_{axis} + {self.aspect} * {wave}"
                       for axis, wave in zip(("r", "phi", "z"), waves[1:])}}

        length, (gas, dust) = 2 * np.pi / self.k, self.fields
        return Case({"grid": {"r": {"min": 1 - 3 * length, "max": 1 + 3 * length, "cells": 6 * cells},
                              "z": {"min": -length / 2, "max": length / 2, "cells": cells}},
                     "disk": {"aspect_ratio": self.aspect, "density_slope": 0.5, "flaring_index": 0.5},
                     "initial": {**formulas(gas), "dust": [formulas(dust - gas)]},  # the dust first follows the gas
                     "sources": {"dust": [{"velocity_z": "z / r^3"}]}, "time": {"end": 4}},
                    {**species("stokes", [self.stokes], [self.ratio]), **boundaries("fixed", "r"),
                     **boundaries("periodic", "z")})

    def growth_rate(self, run):
        """Of the dust's density in the two middle wavelengths, over the whole run."""
        def amplitude(snapshot):
            z, r = snapshot.mesh()
            wave = np.log(snapshot.dust[0].density) * np.exp(-1j * self.k * (r - 1 + z))
            return abs(wave[np.abs(r - 1) * self.k < 2 * np.pi].mean())

        return np.log(amplitude(run.snapshot()) / amplitude(run.snapshot(0))) / run.snapshot().time


def ring_in_a_bump(stokes, alpha, width):
    """The pressure is a Gaussian of that width about r = 1, and the dust starts as a ring that is too wide."""
    r = np.linspace(0.6, 1.4, 801)
    table = np.column_stack([r, np.exp(-0.5 * ((r - 1) / width) ** 2)]).tolist()
    return Case({"grid": {"r": {"min": 0.75, "max": 1.25, "cells": 160}},
                 "disk": {"aspect_ratio": 0.05, "flaring_index": 0.5, "table": table},
                 "dust": {"feedback": False, "diffusion": {"alpha": alpha}}}, species("stokes", [stokes], [0.01]))


def settling_disk(stokes, alpha):
    return Case({"grid": {"r": {"min": 0.99, "max": 1.01, "cells": 1}, "z": {"min": 0, "max": 0.2, "cells": 96}},
                 "dust": {"feedback": False, "diffusion": {"alpha": alpha}, "start": "keplerian"}},
                species("stokes", [stokes], [0.01]))


def spread(x, density, centre=None):
    centre = np.average(x, weights=density) if centre is None else centre
    return np.sqrt(np.average((x - centre) ** 2, weights=density))
