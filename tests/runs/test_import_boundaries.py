"""FARGO3D's boundary files, field by field. The definitions are our own, in the syntax of its boundaries.txt."""

import numpy as np
import pytest

from fargo3d_files import ADIABATIC, OPTIONS, write, write_tree
from harness import command
from test_import import resolve

DEFINITIONS = """
DIODE:   # outward, at the outer edge
    Staggered: |(v < 0.0 ? 0.0 : v)|(v < 0.0 ? 0.0 : v)|v|
Shut:
    Staggered : |0|0|a|
SAME:
    Centered: |active|active|
    Staggered: |a|a|a|
STEEP:
    Centered: |s*pow(Ymed(jact)/Ymed(jgh), 'SigmaSlope'+1.)|s|
SLOWER:
    Centered: |0.9*sqrt(G*MSTAR/Ymed(jgh)) - 'OMEGAFRAME'*Ymed(jgh)|v|
DRIFT:
    Staggered: |-1.5*'NU'/Ymin(jgh)|-1.5e0*'NU'/Ymin(jgh+1)|v|
HELD:
    Centered: |'SIGMA0'|a|
WARM:
    Centered: |2*e + 1e-3|e|
NEIGHBOUR:
    Centered: |density[i+(NGHY+1)*pitch]|a|
"""


def tree(top, walls, options=OPTIONS, **changes):
    write(top / "setups/fargo/boundaries.txt", DEFINITIONS)
    return write_tree(top, options, walls=walls, **changes)


@pytest.mark.parametrize("walls, side, expected", [
    ("Density:\n Ymin: SYMMETRIC\nVy:\n\tYmin:OPENINNER\nVx:\n Ymin: KEPLERIAN2DVAZIM", "inner",
     {"density": "copy", "velocity_r": "outflow", "velocity_phi": "keplerian"}),
    ("Density:\n Ymax: NOBOUNDARY\nVy:\n Ymax: SYMMETRIC", "outer",
     {"density": "copy", "velocity_r": "copy", "velocity_phi": "power_law"}),
    ("Vy:\n Ymax: OPENINNER", "outer", {"velocity_r": "min(velocity_r, 0)"}),
    ("Vy:\n Ymax: Diode\nEnergy:\n Ymax: WARM", "outer", "outflow"),
    ("Vy:\n Ymin: SHUT", "inner", "reflecting"),
    ("Vy:\n Ymin: SAME\nDensity:\n Ymin: SAME", "inner", {"density": "copy", "velocity_r": "copy"}),
])
def test_each_field_gets_its_rule(tmp_path, walls, side, expected):
    parameters, remarks = resolve(tree(tmp_path, walls))
    edge = parameters["boundaries"]["r"][side]
    assert (edge if isinstance(edge, str) else {field: edge[field] for field in expected}) == expected
    assert remarks == ""


def test_a_user_s_own_expressions_become_formulas(tmp_path):
    walls = "Density:\n Ymin: STEEP\nVx:\n Ymin: SLOWER\nVy:\n Ymin: DRIFT\nEnergy:\n Ymin: WARM\n"
    parameters, remarks = resolve(tree(tmp_path, walls, ADIABATIC, SigmaSlope=0.5, Gamma=1.4))
    names = {"r": 0.39, "density": 2, "pressure": 3, "pow": pow, "sqrt": np.sqrt}
    found = {field: eval(text, dict(names)) for field, text in parameters["boundaries"]["r"]["inner"].items()}
    assert found == pytest.approx({"density": 2 * ((0.4 + 2.1 / 256) / 0.39) ** 1.5, "velocity_r": -1.5e-5 / 0.39,
                                   "velocity_phi": 0.9 / np.sqrt(0.39), "pressure": 6 + 0.4e-3})
    assert "boundary" not in remarks


def test_what_no_formula_can_say_is_named_with_the_key_that_takes_one(tmp_path):
    parameters, remarks = resolve(tree(tmp_path, "Density:\n Ymin: NEIGHBOUR\n"))
    assert "NEIGHBOUR of Density" in remarks and "fargo.bound.0:2" in remarks and "takes a formula" in remarks
    assert parameters["boundaries"]["r"]["inner"] == "reflecting"


def test_an_imported_viscous_drift_carries_the_steady_flow(tmp_path, rapid):
    walls = "Density:\n Ymin: KEPLERIAN2DDENS\n Ymax: HELD\nVy:\n Ymin: DRIFT\n Ymax: DRIFT\n"
    par = tree(tmp_path, walls, Nu=1e-3, Nx=1, Ny=64, Ymin=0.5, Ymax=1.5, DampingZone=1, PlanetConfig=None, Ntot=2000,
               Ninterm=2000)
    last = rapid(command("import", par).stdout).snapshot()
    assert (last.velocity_r[:, 0] * last.r)[4:-4] == pytest.approx(-1.5e-3, rel=0.03)


def test_a_copy_keeps_to_the_midplane_s_mirror_and_names_a_turning_frame(tmp_path):
    walls = "Density:\n Zmin: SYMMETRIC\n Zmax: SYMMETRIC\nVx:\n Ymin: SYMMETRIC\n"
    parameters, remarks = resolve(tree(tmp_path, walls, OPTIONS + " Z", Nz=4, Zmin=0, Zmax=0.1))
    edges = parameters["boundaries"]
    assert (edges["z"]["inner"], edges["z"]["outer"]["density"]) == ("reflecting", "copy")
    assert edges["r"]["inner"]["velocity_phi"] == "copy" and "not in the turning one" in remarks


@pytest.mark.parametrize("rule", ["sqrt(1.327e20 / r)", "-3e4"])
def test_a_speed_in_other_units_is_refused_before_the_run(tmp_path, rule):
    write(tmp_path / "setups/fargo/boundaries.txt", f"SI:\n Centered: |{rule.replace('/ r', '/ Ymed(jgh)')}|v|\n")
    imported = command("import", write_tree(tmp_path, walls="Vx:\n Ymax: SI\n"))
    checked = command("check", write(tmp_path / "si.yaml", imported.stdout))
    assert checked.returncode == 2
    assert all("boundaries.r.outer" in one.stderr and "times Kepler's" in one.stderr for one in (imported, checked))
