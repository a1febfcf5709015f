"""A grid without phi is swept in another layout. Its answer must be that of rings whose cells are all alike."""

import numpy as np
import pytest

from harness import Case
from jobs import box, small
from measures import budget_error

DISK = Case("""
problem: disk
grid: {r: {min: 0.5, max: 2, cells: 43}}
disk: {aspect_ratio: 0.15}
time: {end: 1}
""")
CYLINDER = {"grid.z": {"min": -0.3, "max": 0.3, "cells": 19}}
SPHERE = {"grid.geometry": "spherical", "grid.theta": {"scale_heights": 2, "cells": 11}}
VISCOUS = {"gas.viscosity.alpha": 0.02}
ADIABATIC = {"gas.eos": "adiabatic"}
RULES = {"density": "extrapolate", "velocity_r": "outflow", "velocity_phi": "keplerian"}

# Viscosity must not set the step, because its limit counts the width of a cell along phi.
KINDS = {
    "line": {},
    "line_in_pieces": {"grid.r": {"min": 0.2, "max": 5, "spacing": "log", "cells": 1100}, "time.end": 0.02,
                       "gas.viscosity.alpha": 1e-3},
    "unheated": {**ADIABATIC, "gas.viscosity": {"alpha": 0.03, "heating": False}},
    "rules": {**VISCOUS, "boundaries.r": {"inner": RULES, "outer": "absorbing"}},
    "cylinder": {**CYLINDER, **VISCOUS, "gas.tracers": [{"name": "dye", "r": {"max": 1.1}}],
                 "boundaries": {"r": {"inner": "outflow", "outer": "fixed"},
                                "z": {"inner": "fixed", "outer": "outflow"}}},
    "cooled": {**CYLINDER, **ADIABATIC, "gas.cooling.beta": 0.05},
    "tvd": {**CYLINDER, **ADIABATIC, "scheme": {"reconstruction": "tvd", "limiter": "superbee"}},
    "sphere": {**SPHERE, **ADIABATIC, **VISCOUS},
    "bands": {**SPHERE, **VISCOUS, "grid.r": {"min": 0.2, "max": 3, "spacing": "log", "cells": 96}, "time.end": 0.3},
}


def shocked(snapshot):
    """The same in every cell of a ring."""
    r = snapshot.mesh()[snapshot.axes.index("r")]
    layer = np.indices(r.shape)[0] if {"z", "theta"} & set(snapshot.axes) else 0
    return {"density": snapshot.density * np.where(abs(r - 1) < 0.2, 3 + np.sin(layer), 1),
            "velocity_r": 0.05 * np.sin(5 * r + 0.3 * layer)}


def assert_alike(lone, wide):
    for name, values in lone.snapshot().gas.items():
        np.testing.assert_allclose(values.squeeze(), wide.snapshot().gas[name][..., 0].squeeze(), rtol=1e-9, atol=1e-11)
    for name, column in lone.log("history").items():
        np.testing.assert_allclose(column[-1], wide.log("history")[name][-1], rtol=1e-9, atol=1e-11, err_msg=name)


@pytest.mark.parametrize("kind", KINDS)
def test_a_disk_evolves_as_it_does_with_phi(rapid, lay, kind):
    case = DISK.but(KINDS[kind])
    lone, wide = (rapid(lay(one, shocked)) for one in (case, case.but({"grid.phi.cells": 2})))
    assert_alike(lone, wide)
    assert np.abs(lone.snapshot().density / lone.snapshot(0).density - 1).max() > 0.1
    assert budget_error(lone, "mass") < 1e-13 and budget_error(lone, "angular_momentum") < 1e-13


def test_a_periodic_box_evolves_as_it_does_with_x(rapid):
    case = small("custom", box(y=37, z=21), 0.2, {
        "gas.viscosity.nu": 1e-3, "initial": {"density": "1 + 3 * (y + z < 0.6)", "pressure": "1 + (y < 0.1)",
                                              "velocity_x": "sin(2 * pi * (y - z))"},
        "boundaries": {axis: {"inner": "periodic", "outer": "periodic"} for axis in "yz"}})
    wide = case.but({"grid.x": {"min": 0, "max": 1, "cells": 2},
                     "boundaries.x": {"inner": "periodic", "outer": "periodic"}})
    assert_alike(rapid(case), rapid(wide))
