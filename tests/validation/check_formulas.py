"""Disks that formulas and boundary rules describe, against viscous and linear theory."""

import numpy as np

import linear
from harness import ORBIT, Case
from recipes import RECIPES, spreading_error, steady_dead_zone
from validation import cases

SPREADING = RECIPES["Spreading disk"]


def exact_rate(r):
    return {"accretion_rate": f"3 * pi * nu1 * (1 + t/tv)^-1.5 * exp(-{r} / (1 + t/tv)) * (1 - 2 * {r} / (1 + t/tv))"}


@cases(edges=[SPREADING, SPREADING.but({"boundaries.r": {"inner": exact_rate(0.2), "outer": exact_rate(4)}})])
def test_spreading_disk(run, expect):
    expect.below("largest error of Σ, given the fields", spreading_error(run[0]).max(), 0.02, percent=True)
    expect.report("the same, given the accretion rates", spreading_error(run[1]).max(), percent=True)


@cases(steady=RECIPES["Dead zone"].but({"output.snapshot_every": "20 orbits"}))
def test_dead_zone(run, expect):
    """The outer disk is overstable, and rings about the steady state. So that is compared with a mean over time."""
    late = [snapshot for snapshot in run.snapshots() if snapshot.time > 7000 * ORBIT]
    last = late[-1]
    nu_sigma = np.array([one.density / steady_dead_zone(one.r) for one in late])
    stress = nu_sigma * [np.gradient(np.log(one.velocity_phi / one.r), np.log(one.r)) / -1.5 for one in late]
    expect.below("largest error of the mean νΣ", np.abs(nu_sigma.mean(axis=0) - 1).max(), 0.03, percent=True)
    expect.below("the same, allowing for the shear", np.abs(stress.mean(axis=0) - 1).max(), 0.01, percent=True)
    expect.report("the same, in the worst snapshot", np.abs(stress - 1).max(), percent=True)
    expect.near("mass flux over the rate fed in, at r = 1",
                np.interp(1, last.r, run.log("profiles")["mass_flux"][-len(last.r):]) / (-3 * np.pi * 0.08 * 0.05**2),
                1, 0.02)


@cases(bump=Case("""
grid: {r: {min: 0.5, max: 1.8, cells: 208}, phi: {min: 0, max: pi/2, cells: 96}}
disk: {surface_density: "1 + 0.4 * exp(-(r - 1)^2 / (2 * 0.07^2))", aspect_ratio: "0.1 * sqrt(r)"}
initial: {density: "density * (1 + 1e-8 * cos(4 * phi))"}
boundaries: {damping: {inner: 0.65, outer: 1.5, timescale: 0.3, evaluated_at: cell}}
time: {end: 12 orbits}
output: {snapshot_every: 4 orbits}
"""))
def test_gaussian_bump(run, expect):
    disk = linear.Disk(0.5, 1.8, lambda r: 1 + 0.4 * np.exp(-0.5 * ((r - 1) / 0.07) ** 2), lambda r: 0.1 + 0 * r,
                       damping=linear.damping_zones((0.5, 1.8), (0.65, 1.5), 0.3))
    early, late = (np.linalg.norm(np.fft.rfft(run.at(orbits * ORBIT).density)[:, 1]) for orbits in (8, 12))
    expect.near("growth rate of m = 4", np.log(late / early) / (4 * ORBIT),
                linear.rossby_mode(disk, 4, 1.0).frequency.imag, 0.03)
