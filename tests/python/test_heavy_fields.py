"""The derived fields of heavy and hot disks."""

import numpy as np
import pytest

import heavy
import rapidtools


def opened(run):
    return rapidtools.Snapshot(run.snapshot_files()[-1])


@pytest.mark.parametrize("gamma", [1, 1.4])
def test_toomres_q_of_a_light_keplerian_disk(rapid, gamma):
    gas = {"eos": "adiabatic", "gamma": gamma} if gamma > 1 else None
    snapshot = opened(rapid(heavy.HEAVY, {"self_gravity": None, "disk.aspect_ratio": 0.01, "gas": gas}))
    r = snapshot["density"].spread("r") * np.ones(96)
    assert snapshot["toomre_q"].values == pytest.approx(np.sqrt(gamma) * 0.01 / (np.pi * 0.005 * r), rel=2e-3)
    assert "reynolds_stress" in snapshot.fields and not {"gravitational_stress", "optical_depth"} & set(snapshot.fields)


def test_the_stresses_of_a_tightly_wound_trailing_wave(rapid, lay):
    """Lynden-Bell & Kalnajs (1972): gravity carries the angular momentum m r |Phi|^2 / 4 outward."""
    def wave(snapshot):
        r, phi = snapshot.mesh()
        crest = np.exp(-((r - 1) / 0.15) ** 2) * np.cos(2 * phi + 100 * r)
        return {"density": snapshot.density * (1 + 0.5 * crest), "velocity_r": 0.01 * np.cos(5 * phi),
                "velocity_phi": snapshot.velocity_phi + 0.02 * np.cos(5 * phi)}

    case = heavy.HEAVY.but({"grid.r": {"min": 0.5, "max": 1.5, "cells": 501}, "self_gravity": {"softening": 0}})
    snapshot = opened(rapid(lay(case, wave)))
    stress = snapshot.ring_mean("gravitational_stress").values
    potential = 2 * np.pi * 0.5 * 0.005 / 100
    assert 2 * np.pi * stress[250] == pytest.approx(2 * potential**2 / 4, rel=0.03)
    assert abs(stress[-1]) < 1e-6 * stress[250]
    assert snapshot.ring_mean("reynolds_stress").values[250] == pytest.approx(0.005 * 0.01 * 0.02 / 2)
    assert snapshot.ring_mean("reynolds_alpha").values[250] == pytest.approx(0.01 * 0.02 / 2 / (1.5 * 0.08**2))
    assert snapshot.ring_mean("gravitational_alpha").values[250] == pytest.approx(stress[250] / (1.5 * 0.005 * 0.08**2))


def test_kelvins_opacity_and_optical_depth(rapid):
    run = rapid(heavy.HOT, {"gas.mean_molecular_weight": 2, "disk.aspect_ratio": None, "disk.temperature": "100 K",
                            "disk.flaring_index": 0.5})
    snapshot = opened(run)
    assert snapshot["temperature"].to("K").values == pytest.approx(100)
    assert snapshot["opacity"].to("cm2/g").values == pytest.approx(0.02)
    assert snapshot["optical_depth"].values == pytest.approx(3)
