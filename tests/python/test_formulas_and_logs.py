"""Runs whose parameters are formulas, and the optional logs of a disk."""

import numpy as np
import pytest

import rapidtools
from harness import ORBIT, Case
from rapidtools.cli import main
from rapidtools.formula import evaluate

FORMULAS = ["2^-r^2", "3 - r - 1 / 2 / r * -r^2 + 9", "r < 1 ? 1 : r < 1.5 ? 2 : w",
            "1 + (r > 1 && r <= 1.5 || r < .7)",
            "min(r, 1.2, 2.e0) + max(erf(r), ln(w)) + mod(-r, 0.3) + round(2.5) * atan2(r, pi) + pow(r, w)",
            "0.9 < r <= 1.1 ? 2 : 1", "1 + (2 > r + 0.5 > 1.2 > r) + (r > 1 == 0)", "r * (0.5 && 0.5) + (0 || 0.1)",
            "1 + mod(1, 0.1) + round(0.49999999999999994) + round(-r - 0.5)^2"]


@pytest.mark.parametrize("text", FORMULAS)
def test_a_formula_gives_what_it_gives_in_rapid(tmp_path, text):
    keys = {"constants": {"w": 3}, "grid": {"r": {"min": 0.5, "max": 2, "cells": 32}}, "initial": {"density": text},
            "time": {"end": 0}}
    density = rapidtools.open(Case(keys).run(tmp_path / "run").directory)[0]["density"]
    assert evaluate(text, {"w": 3, "r": density.coords["r"]}) == pytest.approx(density.values, rel=1e-12)


@pytest.mark.parametrize("text", ["", "r +", "(r", "r ? 1", "r r", "__import__(r)", "sqrt(1, 2, 3, 4)", "(" * 5000])
def test_what_is_no_formula_is_an_error(text):
    with pytest.raises(rapidtools.RapidError):
        evaluate(text, {"r": 1.0})


def test_profiles_and_planets_that_are_formulas(sample, tmp_path, capsys):
    run = rapidtools.open(sample("formulas"))
    last = run[-1]
    r = last["density"].spread("r")
    assert np.allclose(last["temperature"], (0.07 + 0.01 * r) ** 2 / r, rtol=1e-12)
    logged, torque = run.torque(), last.torque_density()
    assert torque.values @ torque.axis("r").widths == pytest.approx(logged["total"][-1], rel=1e-8)
    gamma0 = (1e-4 * (1 + logged["time"]) / 0.08) ** 2 * 1e-3 * np.exp(-1)
    assert run.torque(normalized=True)["total"] == pytest.approx(logged["total"] / gamma0)
    for words in ["summary", "-o", f"{tmp_path}/a.png", "--dpi", "20"], ["export"], ["radmc3d", "--layers", "2"]:
        assert main([words[0], str(run.directory), *words[1:]]) == 0
    assert "can hold no formula" in capsys.readouterr().err


def test_mean_profiles_and_the_disk_s_log(sample, tmp_path):
    run = rapidtools.open(sample("formulas"))
    rows = np.genfromtxt(run.directory / "profiles.csv", delimiter=",", names=True).reshape(-1, 40)
    assert run.profiles()["mass_flux"].values == pytest.approx(rows["mass_flux"][-1], rel=1e-12, abs=0)
    # Over the whole run, what crosses a ring is what the rings inside it and the inner edge have lost.
    lost = (run[0].ring_mean() - run[-1].ring_mean()).values * 2 * np.pi * run[0].axes[0].measure
    through_edge = run.disk_log()["mass_r_inner"][-1]
    flux = run.profiles(0)["mass_flux"]
    assert flux.values[1:-1] * ORBIT / 2 == pytest.approx((np.cumsum(lost) - lost / 2 - through_edge)[1:-1], abs=1e-15)
    years = run.units["time_s"] / 3.15576e7
    assert flux.to("M_sun/yr").values == pytest.approx(flux.values / years, rel=1e-6, abs=0)
    assert main(["averages", str(run.directory), "--orbits", "0", "1", "--dpi", "20", "-o", f"{tmp_path}/a.png"]) == 0
    with pytest.raises(rapidtools.RapidError, match="span orbits 0 to 0.5"):
        run.profiles(3, 4)
    for read, key in (rapidtools.Run.profiles, "output.profiles_every"), (rapidtools.Run.disk_log, "output.disk_log"):
        with pytest.raises(rapidtools.RapidError, match=key):
            read(rapidtools.open(sample("disk")))
