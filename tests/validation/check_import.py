"""Set-ups of FARGO3D and FargoCPT, imported and run, against those codes' own results."""

import numpy as np
import yaml

from fargo3d_files import ADIABATIC, STANDARD, write_tree
from harness import ORBIT, command, reference
from measures import profile_error

# The physics of FargoCPT's first example notebook, and what its notebook on self-gravity changes.
QUICKSTART = {
    "l0": "1 au", "m0": "1 solMass", "Rmin": 0.4, "Rmax": 2.5, "RadialSpacing": "Logarithmic", "cps": 2,
    "Sigma0": "200 g/cm2", "SigmaSlope": 0.5, "AspectRatio": 0.05, "ViscousAlpha": 1e-3, "ThicknessSmoothing": 0.6,
    "nbody": [{"name": "Star", "semi-major axis": 0, "mass": 1},
              {"name": "Jupiter", "semi-major axis": 1, "mass": "1 jupiterMass", "accretion efficiency": 2}],
    "InnerBoundary": "Reflecting", "OuterBoundary": "Reflecting", "Damping": "yes", "DampingInnerLimit": 1.1,
    "DampingOuterLimit": 0.9, "DampingTimeFactor": 0.1, "MonitorTimestep": 0.314, "Nmonitor": 20, "Nsnapshots": 10,
    **{f"Damping{field}{side}": "Initial"
       for field in ("SurfaceDensity", "VRadial", "VAzimuthal", "Energy") for side in ("Inner", "Outer")}}
SELF_GRAVITY = {"SelfGravity": "yes", "SelfGravityMode": "besselkernel", "SigmaSlope": 2}


def test_fargo3d_import(tmp_path, rapid, expect):
    imported = command("import", write_tree(tmp_path))
    assert imported.returncode == 0, imported.stderr
    table = reference("fargo_stock_profile")
    for scheme, settings in {"as imported": {}, "with tvd": {"scheme.reconstruction": "tvd"}}.items():
        snapshot = rapid(imported.stdout, settings).at(50 * ORBIT)
        error = profile_error(snapshot, table["r"], STANDARD["Sigma0"] * table["orbit_50"])
        expect.below(f"profile error, {scheme}", error, 0.07, percent=True)


def test_fargo3d_import_adiabatic(tmp_path, rapid, expect):
    par = write_tree(tmp_path, ADIABATIC, "Saturn 1 3e-4 0 NO NO", AspectRatio=0.07, Sigma0=6.4e-4, SigmaSlope=0.5,
                     Gamma=1.4, MassTaper=2 * ORBIT, Nx=192, Ny=80, DT=ORBIT, Ninterm=20, Ntot=20)
    imported = command("import", par)
    assert imported.returncode == 0, imported.stderr
    first, last = ({"density": state.density, "temperature": state.pressure / state.density}
                   for state in rapid(imported.stdout).snapshots())
    table = reference("fargo_adiabatic_profile")
    # The wake heats our gas more than FARGO3D's, which does not conserve the total energy.
    for name, limit in ("density", 0.04), ("temperature", 0.09):
        profile = last[name].mean(axis=1) / first[name].mean(axis=1)
        expect.below(f"greatest error in {name}", np.abs(profile / table[name] - 1).max(), limit,
                     percent=True)


def test_fargocpt_import(tmp_path, rapid, expect):
    table = reference("fargocpt_profile")
    errors = {}
    for name, changes in ("quickstart", {}), ("self_gravity", SELF_GRAVITY):
        (tmp_path / "setup.yml").write_text(yaml.safe_dump({**QUICKSTART, **changes}), encoding="utf-8")
        imported = command("import", tmp_path / "setup.yml")
        assert imported.returncode == 0, imported.stderr
        errors[name] = profile_error(rapid(imported.stdout).snapshot(), table["r"], table[name])
    expect.report("profile error, without self-gravity", errors["quickstart"], percent=True)
    expect.below("profile error, with it", errors["self_gravity"], 0.03, percent=True)
