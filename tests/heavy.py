"""Heavy and hot disks: their set-ups, and the exact answers to them."""

import numpy as np
from scipy import optimize, special

from harness import Case
from jobs import DISK

AU, SOLAR_MASS, SOLAR_LUMINOSITY = 1.495978707e13, 1.3271244e26 / 6.6743e-8, 3.828e33
STEFAN, GAS_CONSTANT = 5.670374419e-5, 1.380649e-16 / 1.66053906660e-24

HEAVY = Case("""
problem: disk
grid: {r: {min: 0.4, max: 2.5, cells: 67, spacing: log}, phi: {cells: 96}}
disk: {surface_density: 0.005, density_slope: 1, aspect_ratio: 0.08}
self_gravity: {kernel: bessel}
time: {end: 0}
""")

HOT = Case("""
problem: disk
units: {length: 5 au}
grid: {r: {min: 0.6, max: 1.6, cells: 64, spacing: log}}
gas: {eos: adiabatic, radiation: {opacity: {coefficient: 2.0e-6, temperature_exponent: 2}}}
disk: {surface_density: 300 g/cm2, aspect_ratio: 0.05}
time: {end: 0}
""")
VISCOUS = HOT.but({"gas.viscosity.nu": "5e16 cm2/s", "disk.density_slope": 0.5, "boundaries.r.inner": "fixed",
                   "boundaries.r.outer": "fixed"})
LIT = HOT.but({"star.luminosity": "1 L_sun", "disk.surface_density": "10 g/cm2",
               "boundaries.damping": {"inner": 0.8, "outer": 1.3, "timescale": 0.3, "fields": ["velocity_r"]}})

# Everything at once, on a grid that fits no vector and no transform.
BUSY = DISK.but({
    "grid.r.spacing": "log", "units.length": "5 au", "disk.surface_density": "600 g/cm2", "star.luminosity": 2,
    "gas": {"eos": "adiabatic", "viscosity": {"alpha": 0.01}, "radiation": {"opacity": "lin_papaloizou"}},
    "self_gravity": True, "planets.0.migrates": True, "dust.species": [{"size": "1 cm", "dust_to_gas": 0.1}],
})


def attraction(distance, height, softening=None):
    """Minus the potential of a unit mass, for Plummer's kernel or else for Bessel's."""
    if softening is not None:
        return 1 / np.hypot(distance, softening * height)
    return special.k0e(distance**2 / (8 * height**2)) / (2 * np.sqrt(np.pi) * height)


def cell_masses(snapshot):
    density = snapshot.density + sum(dust.density for dust in snapshot.dust)
    return density * (snapshot.r * np.diff(snapshot.r_edges))[:, None] * np.diff(snapshot.phi_edges)


def direct_potential(snapshot, heights, j, softening=None, wedges=1):
    """At azimuth j of every ring, summed cell by cell. Bessel's kernel is averaged over the cell itself."""
    r, masses = snapshot.r, np.tile(cell_masses(snapshot), wedges)
    step = snapshot.phi_edges[1] - snapshot.phi_edges[0]
    chords = 2 * np.sin((np.arange(masses.shape[1]) - j) * step / 2)
    inside = (np.arange(200) + 0.5) / 400
    potential = []
    for i, width in enumerate(np.diff(snapshot.r_edges)):
        distance = np.sqrt((r - r[i])[:, None] ** 2 + r[i] * r[:, None] * chords**2)
        kernel = attraction(distance, np.sqrt((heights**2 + heights[i] ** 2) / 2)[:, None], softening)
        if softening is None:
            kernel[i, j] = attraction(np.hypot(inside[:, None] * width, inside * r[i] * step), heights[i]).mean()
        potential.append(-np.sum(kernel * masses))
    return np.array(potential)


def critical_q(softening=None):
    """The largest Q at which kappa^2 + c^2 k^2 - 2 pi Sigma k F(k H) reaches 0, for H = c / kappa."""
    k = np.linspace(0.01, 3, 3000)
    return np.max(2 * k * (special.erfcx(k) if softening is None else np.exp(-k * softening)) / (1 + k**2))


def toomre_disk(q, softening=None):
    """A narrow ring of a very thin disk that has the same Q everywhere, with a little noise."""
    aspect = 5e-4
    return Case({"problem": "disk", "grid": {"r": {"min": 0.92, "max": 1.08, "cells": 1600}},
                 "disk": {"surface_density": float(aspect / (np.pi * q)), "density_slope": 2, "aspect_ratio": aspect,
                          "noise": {"amplitude": 1e-9}},
                 "self_gravity": {"kernel": "bessel"} if softening is None else {"softening": softening},
                 "time": {"end": 40}, "output": {"snapshot_every": 20}})


def amplification(run, first=0):
    """Of the density's departure from the power law, from that snapshot to the last."""
    return np.divide(*(np.std(one.density * one.r**2) for one in (run.snapshot(), run.snapshot(first))))


class Physical:
    """A snapshot in cgs."""

    def __init__(self, snapshot, weight=2.35):
        length, mass, time = (snapshot.attributes[f"unit_{name}"] for name in ("length_cm", "mass_g", "time_s"))
        r = snapshot.mesh()[0]
        self.time, self.r, self.omega = snapshot.time * time, r * length, r**-1.5 / time
        self.column = snapshot.density * mass / length**2
        warmth = snapshot.pressure / snapshot.density * (length / time) ** 2
        self.temperature = warmth * weight / GAS_CONSTANT
        self.height = np.sqrt(warmth) / self.omega
        self.density = self.column / (np.sqrt(2 * np.pi) * self.height)
        self.opacity = snapshot.opacity * length**2 / mass
        self.energy_unit, self.time_unit, self.length_unit = mass * (length / time) ** 2, time, length


def effective_depth(depth, irradiated=False):
    return 3 * depth / 8 + (0.5 if irradiated else np.sqrt(3) / 4) + 1 / (4 * depth + 0.01)


def viscous_temperature(column, omega, nu, opacity):
    """Where (9/4) nu Sigma Omega^2 = 2 sigma T^4 / tau_eff. `nu` and `opacity` are functions of T."""
    def excess(temperature):
        return (2 * STEFAN * (temperature**4 - 3.0**4) / effective_depth(opacity(temperature) * column / 2)
                - 2.25 * nu(temperature) * column * omega**2)

    return optimize.brentq(excess, 3, 3000)


def irradiated_temperature(r):
    """Of a disk about a point-like Sun, with an albedo of 1/2 and mu = 2.35 (Chiang & Goldreich 1997)."""
    flaring = 2 / 7 * np.sqrt(GAS_CONSTANT / 2.35 * r / (6.6743e-8 * SOLAR_MASS))
    return (0.5 * SOLAR_LUMINOSITY / (4 * np.pi * r**2 * STEFAN) * flaring) ** (2 / 7)


def diffusivity(gas, gamma=1.4, weight=2.35):
    """Of optically thick gas: 16 sigma T^3 / (3 kappa rho^2 c_v)."""
    return 16 * STEFAN * gas.temperature**3 * (gamma - 1) * weight / (3 * gas.opacity * gas.density**2 * GAS_CONSTANT)


def pulse(rapid, lay):
    """A run in which a Gaussian pulse of heat doubles its variance, far sooner than sound could cross it.

    Returns the case, and the exact excess of temperature at its end. The pulse lies on the seam of the rings."""
    amplitude, width = 1e-4, 0.02
    case = HOT.but({"grid": {"r": {"min": 0.85, "max": 1.15, "cells": 90},
                             "phi": {"min": -0.15, "max": 0.15, "cells": 91}},
                    "disk": {"surface_density": "1 g/cm2", "temperature": "3000 K", "flaring_index": 0.5,
                             "density_slope": -1.5},
                    "gas.radiation": {"opacity": {"coefficient": 1e4}, "surface": False}})

    def excess(snapshot, centre, variance):
        r, phi = snapshot.mesh()
        distance_squared = r**2 + centre**2 - 2 * r * centre * np.cos(np.abs(phi) - 0.15)
        return amplitude * width**2 / variance * np.exp(-distance_squared / (2 * variance))

    case = lay(case, lambda snapshot: {"pressure": snapshot.pressure * (1 + excess(snapshot, 1, width**2))})
    first = rapid(case).snapshot()
    gas = Physical(first)
    span = float((width * gas.length_unit) ** 2 / (2 * diffusivity(gas).mean()) / gas.time_unit)
    # The layer thickens outward as r^1.5, which moves the pulse in by 1.5 D t / r.
    return case.but({"time.end": span, "scheme.cfl": span / 8}), excess(first, 1 - 0.75 * width**2, 2 * width**2)


def energy_residual(run):
    """Over what viscosity has dissipated: the change of all the energy, less what came through surfaces and walls."""
    def energy(snapshot):
        kinetic = (snapshot.velocity_r**2 + snapshot.velocity_phi**2) / 2
        return np.sum((snapshot.density * (kinetic - 1 / snapshot.r) + snapshot.pressure / 0.4) * areas)

    snapshots, nu = run.snapshots(), float(run.parameters["gas"]["viscosity"]["nu"])
    edges, times = snapshots[0].r_edges, [snapshot.time for snapshot in snapshots]
    areas = np.pi * np.diff(edges**2)
    # Each wall holds the stress of the first shear, and works at the rate of the first rotation.
    omega = np.exp(np.polyval(np.polyfit(np.log(snapshots[0].r), np.log(snapshots[0].velocity_phi / snapshots[0].r), 1),
                              np.log(edges[[0, -1]])))
    slope = float(run.parameters["disk"]["density_slope"])
    power = [3 * np.pi * nu * one.density[[0, -1]] * (one.r[[0, -1]] / edges[[0, -1]]) ** slope
             * (omega * edges[[0, -1]]) ** 2 @ [1, -1] for one in snapshots]
    heating = np.trapz([np.sum(2.25 * nu * one.density * one.r**-3 * areas) for one in snapshots], times)
    gained = energy(snapshots[-1]) - energy(snapshots[0])
    return (gained + run.log("history")["energy_cooling"][-1] - np.trapz(power, times)) / heating


def wake(column, r_cells, phi_cells, orbits):
    """A light planet in an irradiated disk, whose cooling time grows with its column in g/cm2."""
    return Case({"problem": "disk", "units": {"length": "5 au"},
                 "grid": {"r": {"min": 0.5, "max": 1.8, "cells": r_cells, "spacing": "log"},
                          "phi": {"cells": phi_cells}},
                 "gas": {"eos": "adiabatic", "radiation": {"opacity": {"coefficient": 1000}}},
                 "disk": {"surface_density": f"{column} g/cm2", "density_slope": 1.5, "flaring_index": 2 / 7,
                          "temperature": float(irradiated_temperature(5 * AU) * 1e3 ** (2 / 7))},
                 "star": {"luminosity": 1e3}, "planets": [{"mass": 1e-5, "ramp": "1 orbits"}],
                 "boundaries": {"damping": {"inner": 0.6, "outer": 1.55, "timescale": 0.3}},
                 "time": {"end": f"{orbits} orbits"}})


def without_radiation(eos):
    return {"gas": {"eos": eos}, "star.luminosity": None}


def wake_difference(run, other):
    """The r.m.s. difference of two wakes, over the second's size."""
    ours, theirs = (one.snapshot().density / one.snapshot(0).density - 1 for one in (run, other))
    return np.sqrt(np.mean((ours - theirs) ** 2) / np.mean(theirs**2))


def radiative_torque(density_slope, temperature_slope, mass, aspect, nu, chi, gamma=1.4):
    """In Gamma0, for a softening of 0.4 H (Paardekooper, Baruteau & Kley 2011). Returns it and its Lindblad part."""
    q = 2 * chi / (3 * aspect**3)
    root = np.sqrt((gamma**2 * q**2 + 1) ** 2 - 16 * q**2 * (gamma - 1))
    effective = 2 * q * gamma / (gamma * q + np.sqrt(2 * root + 2 * gamma**2 * q**2 - 2) / 2)
    half_width = 1.11 * effective**-0.25 * np.sqrt(mass / aspect)
    p = np.sqrt(half_width**3 / (2 * np.pi * np.array([nu, chi]))) * [2 / 3, 1]

    def nonlinear(turn):
        return np.where(p < turn, 0.64 * (p / turn) ** 1.5, 1 - 0.36 * (turn / p) ** (8 / 3))

    f, g, k = 1 / (1 + (p / 1.3) ** 2), nonlinear(np.sqrt(8 / (45 * np.pi))), nonlinear(np.sqrt(28 / (45 * np.pi)))
    lindblad = -2.5 - 1.7 * temperature_slope + 0.1 * density_slope
    vortensity = (1.5 - density_slope) * (1.1 * f[0] * g[0] + 0.7 * (1 - k[0]))
    entropy = (temperature_slope - (gamma - 1) * density_slope) * (
        7.9 / effective * f.prod() * np.sqrt(g.prod()) + (2.2 - 1.4 / effective) * np.sqrt((1 - k).prod()))
    return (lindblad + vortensity + entropy) / effective, lindblad / effective
