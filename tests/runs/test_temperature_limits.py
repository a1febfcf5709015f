"""gas.temperature_limits, against the exact course of a cooling gas and the conservation of energy."""

import numpy as np
import pytest

from harness import Case
from heavy import GAS_CONSTANT
from jobs import BANDED, DISK, ONE_STEP, Job, differences
from measures import budget_error

# Its sound is too slow to move it while it cools.
COLD = Case("""
units: {length: 0.01 au}
grid: {r: {min: 0.9, max: 1.1, cells: 8}, phi: {cells: 3}}
gas: {eos: adiabatic, cooling: {beta: 2, towards: zero}, temperature_limits: {min: 10 K}}
disk: {temperature: 40 K, flaring_index: 0.5, density_slope: 0}
time: {end: 4}
output: {snapshot_every: 1}
""")
STIRRED = DISK.but({"units.length": "5 au", "gas.eos": "adiabatic", "disk.flaring_index": 0.5,
                    "disk.aspect_ratio": None, "disk.temperature": "200 K", "planets.0.ramp": 0,
                    "gas.temperature_limits": {"min": "199.5 K", "max": "203 K"}, "time.end": 0.5})
KINDS = {"flat": {}, "bands": BANDED, "tall": {"grid.z": {"min": -0.1, "max": 0.1, "cells": 4}},
         "radiative": {"gas.radiation.opacity": "bell_lin", "disk.surface_density": "1000 g/cm2",
                       "gas.radiation.ambient_temperature": "190 K"},
         "without_phi": {"grid.phi": None, "planets": [], "disk.noise.amplitude": 0.3}}


def kelvins(run, snapshot):
    length, mass = (float(run.parameters["units"][name].split()[0]) for name in ("length", "mass"))
    return snapshot.pressure / snapshot.density * 6.6743e-8 * mass / length * 2.35 / GAS_CONSTANT


@pytest.mark.parametrize("precision", ["double", "single"])
def test_gas_cools_exponentially_until_it_meets_the_limit(rapid, precision):
    run = rapid(COLD, {"scheme.precision": precision})
    for snapshot in run.snapshots():
        exact = np.maximum(40 * np.exp(-snapshot.time * snapshot.r**-1.5 / 2), 10)
        assert kelvins(run, snapshot)[:, 0] == pytest.approx(exact, rel=1e-3)
    assert (exact == 10).all()


def test_the_limit_gives_the_heat_that_a_fast_cooling_takes(rapid):
    history = rapid(COLD, {"disk.temperature": "10 K", "gas.cooling.beta": 0.01, "time.end": 0.2}).log("history")
    assert -history["energy_temperature_limits"][-1] == pytest.approx(history["energy"][0] * 0.2 / 0.01, rel=0.06)


@pytest.mark.parametrize("kind", KINDS)
def test_a_stirred_disk_keeps_to_both_limits_and_resumes_on_any_threads(tmp_path, kind):
    whole, parts = (Job(STIRRED.but(KINDS[kind]), tmp_path / name) for name in ("whole", "parts"))
    run = whole.run()
    temperature = kelvins(run, run.snapshot())
    assert 199.5 - 1e-9 < temperature.min() < 199.51 and 202.99 < temperature.max() < 203 + 1e-9
    parts.run(*ONE_STEP, status=75)
    parts.run("--resume", threads=2)
    assert differences(whole.results(), parts.results()) == []


def test_the_energy_that_the_limits_move_is_booked(rapid):
    run = rapid("sound_wave", {"units.length": "1 au", "gas.temperature_limits.max": "1e5 K", "time.end": 0.1})
    history = run.log("history")
    assert history["energy_temperature_limits"][-1] > 0.1 * history["energy"][0]
    assert budget_error(run, "energy") < 1e-13


def test_limits_that_are_never_met_change_nothing_but_a_column(rapid):
    free, held = (rapid(STIRRED, {"gas.temperature_limits": limits}) for limits in (None, {"min": 1, "max": 1e6}))
    assert (free.snapshot().pressure == held.snapshot().pressure).all()
    assert set(held.log("history")) - set(free.log("history")) == {"energy_temperature_limits"}


@pytest.mark.parametrize("settings, status, words", [
    ({"gas": {"temperature_limits": {"min": 10}}}, 2, "needs gas.eos: adiabatic"),
    ({"units": None, "disk.temperature": None}, 2, "temperature_limits: needs physical units"),
    ({"gas.temperature_limits.max": "5 K"}, 2, "must be greater than min"),
    ({"gas.temperature_limits.max": "30 K", "time.end": 0}, 0, "starts with 40 K")])
def test_limits_that_cannot_be_meant_are_named(rapid, settings, status, words):
    assert words in rapid(COLD, settings, status=status).process.stderr
