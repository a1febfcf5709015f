"""scripts/floquet.py, against exact results for a shearing sheet and against the program that it models."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import floquet
from harness import ROOT


def test_a_resolved_wave_swings_as_in_the_exact_sheet():
    """With no vortensity, v'' + (1 + kx^2 + ky^2) v = 0 (Heinemann & Papaloizou 2009)."""
    ky, kx, width = 0.7, 4, 0.01
    start = np.array([-2j * kx, 0, 1])  # the vortensity is i kx v - i ky u - density / 2
    end = floquet.propagator(floquet.in_use(1 / width), np.array([ky]), -kx * width, kx * width)[0] @ start
    exact = solve_ivp(lambda t, y: [y[1], -(1 + (1.5 * ky * t - kx) ** 2 + ky**2) * y[0]], (0, 2 * kx / (1.5 * ky)),
                      [1, -1j * ky * start[0]], rtol=1e-9, atol=1e-12)
    assert end[2] == pytest.approx(exact.y[0, -1], rel=2e-3)
    assert abs(1j * kx * end[2] - 1j * ky * end[1] - end[0] / 2) < 2e-3 * abs(end[0])


def test_a_cycle_shrinks_volumes_by_its_dissipation():
    """Liouville's formula. The mean of sin^8 is 35/128."""
    scheme, ky = floquet.in_use(4), 3
    cycle = floquet.propagator(scheme, np.array([ky]), -np.pi, np.pi)[0]
    loss = (2 * scheme.share + scheme.least_flow) / (4 * scheme.width) * 2 * np.pi / (1.5 * ky * scheme.width)
    assert np.linalg.det(cycle) == pytest.approx(np.exp(-loss), rel=2e-3)


@pytest.mark.parametrize("cells", [3, 16])
def test_the_model_is_the_scheme_in_use(rapid, cells):
    """An axisymmetric wave four cells long, far from the walls of a very thin disk. The model has no time step."""
    h, count, time = 1e-6, 256, 8 / cells
    width = h / cells
    run = rapid({"grid": {"r": {"min": 1, "max": 1 + count * width, "cells": count}}, "disk": {"aspect_ratio": h},
                 "initial": {"density": f"density * (1 + 1e-5 * cos(pi / 2 * (r - 1) / {width}))"},
                 "scheme": {"cfl": 0.005}, "time": {"end": time}})
    last, middle = run.snapshot(), slice(96, 160)
    fields = np.array([last.density - 1, last.velocity_r / h, (last.velocity_phi - run.snapshot(0).velocity_phi) / h])
    found = fields.reshape(3, -1)[:, middle] @ np.exp(-0.5j * np.pi * (np.arange(count)[middle] + 0.5)) / 32e-5
    assert found == pytest.approx(expm(time * floquet.rates(floquet.in_use(cells), np.pi / 2, np.zeros(1))[0])[:, 0],
                                  abs=1e-3)


def test_the_manual_has_the_gain_and_half_the_dissipation_is_too_little():
    scheme = floquet.in_use(floquet.CELLS[0])
    row = re.search(r"^\| gain \|(.*)\|$", (ROOT / "docs" / "high_order.md").read_text(encoding="utf-8"), re.M)[1]
    assert floquet.gain(scheme) == pytest.approx(float(row.split("|")[0]), abs=0.005)
    assert floquet.gain(replace(scheme, share=scheme.share / 2)) > 1
