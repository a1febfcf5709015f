"""Set-ups and measures for planets that move, shared by the quick tests and the validation."""

import numpy as np

from harness import Case

# Uniform temperature and vortensity, so that a small planet feels the Lindblad torque alone.
NARROW_DISK = Case("""
grid: {r: {min: 0.6, max: 1.6, cells: 128}, phi: {cells: 512}}
disk: {surface_density: 1.0e-4, density_slope: 1.5, aspect_ratio: 0.05, flaring_index: 0.5}
planets: [{mass: 1.0e-5, ramp: 2 orbits}]
boundaries: {damping: {inner: 0.6586, outer: 1.4576, timescale: 0.3, evaluated_at: cell}}
time: {end: 15 orbits}
""")

# The gas is too light to change a planet's velocity by a bit.
NO_GAS = Case("""
grid: {r: {min: 4, max: 8, cells: 8}, phi: {cells: 8}}
disk: {surface_density: 1.0e-30, aspect_ratio: 0.2}
planets:
  - {mass: 1.0e-3, radius: 1, eccentricity: 0.1, migrates: true}
  - {mass: 3.0e-4, radius: 1.83, eccentricity: 0.05, phase: 70, migrates: true}
gas: {viscosity: {alpha: 0.01}}
time: {end: 1000 orbits}
output: {log_every: 1 orbit}
""")


def between(log, first, last):
    return {name: column[(log["orbits"] > first) & (log["orbits"] < last + 1e-6)] for name, column in log.items()}


def slope(x, y):
    return np.polyfit(x, y, 1)[0]


def spin(orbit):
    """The planet's angular momentum about the star."""
    return orbit["mass"] * (orbit["x"] * orbit["vy"] - orbit["y"] * orbit["vx"])


def energy(orbits):
    """Of a star of unit mass and its planets, about their barycentre."""
    masses = [orbit["mass"] for orbit in orbits]
    positions = [orbit["x"] + 1j * orbit["y"] for orbit in orbits]
    velocities = [orbit["vx"] + 1j * orbit["vy"] for orbit in orbits]
    total = -0.5 * np.abs(sum(m * v for m, v in zip(masses, velocities))) ** 2 / (1 + sum(masses))
    for n, (mass, position, velocity) in enumerate(zip(masses, positions, velocities)):
        total += mass * (0.5 * np.abs(velocity) ** 2 - 1 / np.abs(position))
        total -= sum(mass * masses[other] / np.abs(position - positions[other]) for other in range(n))
    return total


def migration_torque(run, first, last):
    """The rate of change of the angular momentum of a circular orbit of the planet's semi-major axis."""
    orbit = between(run.log("orbit_0"), first, last)
    return slope(orbit["time"], orbit["mass"] * np.sqrt((1 + orbit["mass"]) * orbit["semi_major_axis"]))


def damping_rate(log, first, last):
    """Of the eccentricity in NARROW_DISK, in units of q Sigma r^2 Omega / (M h^4)."""
    log = between(log, first, last)
    return -slope(2 * np.pi * log["orbits"], np.log(log["eccentricity"])) * 0.05**4 / (1e-5 * 1e-4)


def mass_flux(snapshot):
    """Inward, through each ring."""
    return -2 * np.pi * snapshot.r * (snapshot.density * snapshot.velocity_r).reshape(len(snapshot.r), -1).mean(axis=1)
