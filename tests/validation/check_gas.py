"""Shocks, shear layers and sound waves at full size."""

import numpy as np

import exact
import measures
from harness import Case, reference
from setups import EVERY_SCHEME, RIEMANN_PROBLEMS, SCHEMES, TVD, cells, is_default, oblique_shock, sound_wave, tube
from validation import Miss, cases, for_each


@for_each(SCHEMES, {"x": Case("shock_tube"), "y": tube(*RIEMANN_PROBLEMS["sod"], y=400),
                    "z": tube(*RIEMANN_PROBLEMS["sod"], z=400)})
def test_shock_tube(run, expect):
    for axis, along in run.items():
        expect.below(f"density error along {axis}", measures.shock_tube_error(along, axis), 0.005, percent=True)


@cases(**{problem: [[tube(*RIEMANN_PROBLEMS[problem], x=n).but(scheme) for n in (400, 1600, 800, 3200)]
                    for scheme in EVERY_SCHEME.values()] for problem in ("strong_shock", "double_rarefaction")})
def test_every_limiter(run, expect):
    errors = np.array([[measures.shock_tube_error(one) for one in grids] for grids in run])
    coarse, fine = np.log(errors[:, ::2] / errors[:, 1::2]).min(axis=0) / np.log(4)
    expect.above("lowest order, from 400 to 1,600 cells", coarse, 0.5)
    expect.above("lowest order, from 800 to 3,200 cells", fine, 0.5)
    expect.below("floored cells", sum(one.log("history")["floored_cells"][-1] for grids in run for one in grids), 1)


@cases(**{f"{angle}_degrees": {name: oblique_shock(angle).but(scheme) for name, scheme in EVERY_SCHEME.items()}
          for angle in (45, 30, 15)})
def test_oblique_shock(run, expect):
    errors = {name: measures.oblique_shock_error(one) for name, one in run.items()}
    for name in ("van_leer", "high_order"):
        expect.below(f"density error, {name}", errors[name], 0.02, percent=True)
    between = [errors[name] for name in ("van_leer", "mc", "mixed")]
    expect.above("density error, minmod the largest", errors["minmod"], max(between), percent=True)
    was = {45: 0.00855, 30: 0.00983, 15: 0.0106}[round(run["superbee"].parameters["shock_tube"]["angle"])]
    expect.below("density error, superbee the smallest", errors["superbee"], min(between), percent=True,
                 miss=Miss(was, "Superbee gives the sharpest contact, but not the smallest error of the limiters."))
    between = [measures.contact_width(run[name]) for name in ("van_leer", "mc", "mixed")]
    expect.above("contact's width, minmod the widest", measures.contact_width(run["minmod"]), max(between))
    expect.below("contact's width, superbee the narrowest", measures.contact_width(run["superbee"]), min(between))


@for_each(SCHEMES, Case("kelvin_helmholtz_smooth"))
def test_kelvin_helmholtz_smooth(run, expect):
    expect.near("mode amplitude at t = 1.5", measures.shear_mode_amplitude(run.at(1.5)),
                reference("kelvin_helmholtz_mode")["amplitude"][-1], 0.04)


@for_each(EVERY_SCHEME, Case("kelvin_helmholtz"))
def test_kelvin_helmholtz_sharp(run, expect):
    expect.below("drift of energy by t = 1.5", measures.drift(run.log("history")["energy"]), 1e-11)
    expect.below("largest departure of density from 1", np.abs(run.at(1.5).density - 1).max(), 0.3)


@for_each(SCHEMES, Case("bow_shock", {"time.end": 40, "output.snapshot_every": 0.5}))
def test_bow_shock(run, expect):
    rippled = "A strong shock that stands on the grid sheds ripples of entropy in the default scheme."
    # The ripples make the stagnation point unsteady, so one snapshot could pass or fail by chance.
    values = np.array([measures.stagnation_point(one) for one in run.snapshots() if one.time > 19.9])
    errors = np.abs(values / exact.stagnation(5 / 3, 1, 3, 5 / 3) - 1).max(axis=0)
    for name, error, was in zip(("density", "pressure"), errors, (0.0264, 0.0408)):
        expect.below(f"largest error of the stagnation {name}", error, 0.015, percent=True,
                     miss=Miss(was, rippled) if is_default(run) else None)
    snapshot = run.at(30)
    expect.below("error of the shock's radius", measures.bow_shock_radius_error(snapshot), 0.02, percent=True)
    expect.below("asymmetry", measures.asymmetry(snapshot.density), 1e-3)


@cases(paper=Case("bow_shock", {**TVD, "scheme.freezing_speed": "paper"}))
def test_bow_shock_freezing_speed(run, expect):
    expect.near("peak density", run.at(30).density.max(), 6.4, 0.03)


@for_each(SCHEMES, {axes: [sound_wave(axes, n) for n in (48, 96)] for axes in ("x", "y", "z", "xy", "xyz")})
def test_sound_wave(run, expect):
    orders = {axes: np.log2(measures.return_error(coarse) / measures.return_error(fine))
              for axes, (coarse, fine) in run.items()}
    expect.above("lowest order along x, y or z", min(orders[axis] for axis in "xyz"), 1.8)
    expect.above("lowest order along a 2D or 3D diagonal", min(orders["xy"], orders["xyz"]), 1.8)


@for_each(SCHEMES, Case("sedov", cells(x=128, y=128, z=128)))
def test_sedov(run, expect):
    snapshot = run.snapshot()
    r, density = measures.blast_profile(snapshot)
    radius = exact.sedov_radius(1, 1, 5 / 3, snapshot.time)
    expect.near("radius of the densest shell", r[density.argmax()], radius, 0.02)
    expect.near("radius halfway up the exact jump", measures.outermost_crossing(r, density, 2.5), radius, 0.02)
    expect.below("drift of mass and energy",
                 max(measures.drift(run.log("history")[name]) for name in ("mass", "energy")), 1e-12)
