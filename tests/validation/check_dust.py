"""Dust around planets, against FARGO3D and in the cases that are hardest on a pressureless fluid."""

import numpy as np

import dusty
import measures
from harness import Case, reference
from setups import cells
from validation import cases

JUPITER = Case("jupiter_viscous", {**cells(r=128, phi=192), "output.snapshot_every": 0, "output.log_every": "1 orbit"})
LONG = JUPITER.but({"time.end": "300 orbits"})


@cases(fargo3d=Case("dust_rings"))
def test_dust_rings(run, expect):
    table, last = reference("dust_rings_profile"), run.snapshot()
    inside = (table["r"] > 0.55) & (table["r"] < 2.1)
    for name, fluid, limit in zip(("gas", "dust_0", "dust_1", "dust_2"), (last, *last.dust), (0.02, 0.04, 0.07, 0.15)):
        profile = np.interp(table["r"][inside], last.r, fluid.density.mean(axis=1))
        expect.below(f"profile error, {name}", measures.mean_error(profile, table[name][inside]), limit, percent=True)


@cases(jupiter=JUPITER.but(dusty.species("stokes", [1e-6], [0.01])))
def test_dust_follows_gas(run, expect):
    last = run.snapshot()
    expect.below("largest change of the ratio, St = 1e-6", np.abs(last.dust[0].density / last.density / 0.01 - 1).max(),
                 0.01, percent=True)


@cases(**{name: [LONG, LONG.but({**dusty.species("stokes", [stokes], [ratio]), "dust.diffusion": False})]
          for name, stokes, ratio in (("St 0.3", 0.3, 0.1), ("St 10", 10, 0.01))})
def test_dust_stays_whole(run, expect):
    alone, history = (one.log("history") for one in run)
    expect.above("steps of the gas alone, over those with dust", alone["step"][-1] / history["step"][-1], 0.5)
    expect.below("dust added by floors", abs(history["dust_0_mass_floors"][-1] / history["dust_0_mass"][0]), 1e-5)
    expect.below("error of the dust's mass budget", measures.budget_error(run[1], "dust_0_mass"), 1e-11)
    last = run[1].snapshot()
    expect.report("greatest dust-to-gas ratio", (last.dust[0].density / last.density).max())


LIN_A = dusty.StreamingAnnulus()


@cases(**{f"{count} cells": LIN_A.case(count) for count in (16, 32)})
def test_streaming_instability(run, expect):
    assert abs(LIN_A.rate.real - 0.4190) < 1e-4, "the eigenvalue is not the published one"
    expect.near("growth rate of linA", LIN_A.growth_rate(run), LIN_A.rate.real, 0.05)
