"""The measures that tests take of a run. docs/validation.md defines each in words."""

import numpy as np

from harness import ORBIT, reference


def mean_error(values, exact):
    """Mean absolute error over the mean of the exact values."""
    return np.mean(np.abs(values - exact)) / np.mean(np.abs(exact))


def torques(run, first, last, column="total"):
    """The torque on a planet at r = 1 over the orbits named, in Gamma0 = (q/h)^2 Sigma r^4 Omega^2."""
    parameters, log = run.parameters, run.log("torque_0")
    star, disk = float(parameters["star"]["mass"]), parameters["disk"]
    q = float(parameters["planets"][0]["mass"]) / star
    unit = (q / float(disk["aspect_ratio"])) ** 2 * float(disk["surface_density"]) * star
    assert log["orbits"][-1] > last - 1e-6, "the run ended too early"
    return log[column][(log["orbits"] > first) & (log["orbits"] < last + 1e-6)] / unit


def reference_torque(name, first, last):
    table = reference(name)
    return table["mean"][(table["orbit_from"] >= first) & (table["orbit_to"] <= last)].mean()


def profile(snapshot, r):
    return np.interp(r, snapshot.r, snapshot.density.mean(axis=-1))


def profile_error(snapshot, r, expected):
    inside = (r > 0.5) & (r < 2.1)
    return mean_error(profile(snapshot, r[inside]), expected[inside])


def wake_error(run):
    table, snapshot = reference("low_mass_wake"), run.at(10 * ORBIT)
    amplitude = np.interp(table["r"], snapshot.r, snapshot.density.std(axis=1) / snapshot.density.mean(axis=1))
    away = np.abs(table["r"] - 1) > 0.1 + 1e-9  # the rows at 0.9 and 1.1 are not among them
    return np.mean(np.abs(amplitude / table["fine_grid"] - 1)[away])
