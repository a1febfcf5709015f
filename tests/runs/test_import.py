"""`rapid import`. Expected values follow from what FARGO3D's source does with each key."""

import math
import random

import numpy as np
import pytest
import yaml
from pytest import approx

from fargo3d_files import OPTIONS, STANDARD, par_text, write, write_tree
from harness import ORBIT, command

MOBILE = "Giant 1.0 0.001 0.0 YES YES"


def resolve(par, **options):
    """The parameters that the imported file resolves to, and what the import said."""
    process = command("import", par, **options)
    assert process.returncode == 0, process.stderr
    checked = command("check", write(par.with_suffix(".yaml"), process.stdout))
    assert checked.returncode == 0, checked.stderr
    return yaml.safe_load(checked.stdout), process.stderr


def value(parameters, key):
    for name in key.split("."):
        parameters = parameters[int(name) if name.isdigit() else name]
    if isinstance(parameters, str) and parameters.endswith(" orbits"):
        return float(parameters.split()[0]) * ORBIT
    return parameters


def assert_values(parameters, expected):
    assert {key: value(parameters, key) for key in expected} == approx(expected, rel=1e-8)


def test_the_standard_problem_carries_over_whole(tmp_path):
    parameters, remarks = resolve(write_tree(tmp_path))
    assert remarks == ""
    assert_values(parameters, {
        "grid.r.min": 0.4, "grid.r.max": 2.5, "grid.r.cells": 128, "grid.phi.cells": 384, "grid.r.spacing": "uniform",
        "gas.eos": "locally_isothermal", "gas.viscosity.nu": 1e-5, "disk.surface_density": 2e-3 / math.pi,
        "disk.aspect_ratio": 0.05, "planets.0.mass": 1e-3, "planets.0.softening": 0.6, "planets.0.ramp": 0,
        "planets.0.migrates": False, "frame.origin": "star", "frame.rotation": "corotating",
        "frame.disk_indirect_term": False, "boundaries.r.inner": "reflecting",
        "boundaries.damping.inner": 0.4 * 1.15 ** (2 / 3), "boundaries.damping.outer": 2.5 / 1.15 ** (2 / 3),
        "boundaries.damping.timescale": 0.3, "boundaries.damping.evaluated_at": "cell", "time.end": 50 * ORBIT,
        "output.snapshot_every": ORBIT, "output.log_every": ORBIT / 20, "output.directory": "outputs/fargo"})


@pytest.mark.parametrize("changes, expected", [
    (dict(MassTaper=10), {"planets.0.ramp": 10}),
    (dict(DampingZone=1), {"boundaries.damping.inner": 0, "boundaries.damping.outer": 0}),
    (dict(Spacing="LOG", SigmaSlope=1.5, FlaringIndex="+.25"),
     {"grid.r.spacing": "log", "disk.density_slope": 1.5, "disk.flaring_index": 0.25}),
    (dict(Nu=0, Alpha=4e-3), {"gas.viscosity.alpha": 4e-3}),
    (dict(Frame="fixed", OmegaFrame=0), {"frame.rotation": "inertial"}),
    (dict(PlanetMass=3e-4, SemiMajorAxis=1.2), {"planets.0.mass": 3e-4, "planets.0.radius": 1.2}),
    (dict(OrbitalRadius=4), {"planets.0.radius": 4, "grid.r.min": 1.6, "grid.r.max": 10, "time.end": 400 * ORBIT}),
    (dict(ThicknessSmoothing=0, RocheSmoothing=0.5, bodies="A 2 0.003 0 NO NO", FlaringIndex=1),
     {"planets.0.softening": 0.5}),  # the Hill radius and the scale height are both 0.2
    (dict(Xmin=0, Xmax=6.283185), {"grid.phi.min": 0, "grid.phi.max": ORBIT}),
    (dict(Xmin=-1, Xmax=1), {"grid.phi.min": -1, "grid.phi.max": 1}),
    (dict(OutputDir='/data/a:b"c\\d'), {"output.directory": '/data/a:b"c\\d'}),
    (dict(options=OPTIONS + " STANDARD FLOAT"), {"scheme.orbital_advection": False, "scheme.precision": "single"}),
    (dict(options=OPTIONS.replace("ISOTHERMAL", "ADIABATIC"), Gamma=1.4), {"gas.eos": "adiabatic", "gas.gamma": 1.4}),
    (dict(bodies=MOBILE, ReleaseDate=30, ReleaseRadius=1),
     {"planets.0.migrates": True, "planets.0.release": 30, "frame.disk_indirect_term": False,
      "migration.subtract_axisymmetric": False, "migration.hill_exclusion": 0}),
    (dict(bodies=MOBILE + "\nOuter 1.6 3e-4 0 YES YES", options=OPTIONS + " BM08 GASINDIRECTTERM"),
     {"planets.1.radius": 1.6, "frame.disk_indirect_term": True, "migration.subtract_axisymmetric": True}),
    (dict(walls="Density:\n Ymin: SYMMETRIC\nVy:\n\tYmin: OPENINNER\n\tYmax:ANTISYMMETRIC\nVx:\n Ymax: OPEN\n"),
     {"boundaries.r.inner": "outflow", "boundaries.r.outer": "reflecting"}),
    (dict(options=OPTIONS + " Z", Nz=8, Zmin=-0.1, Zmax=0.1, PeriodicZ="yes", Inclination=0.02),
     {"grid.z.cells": 8, "boundaries.z.outer": "periodic", "planets.0.inclination": math.degrees(0.02)}),
])
def test_keys_keep_their_meaning(tmp_path, changes, expected):
    parameters, remarks = resolve(write_tree(tmp_path, **changes))
    assert_values(parameters, expected)
    assert remarks == ""


@pytest.mark.parametrize("changes, named, expected", [
    (dict(options=None), "fargo.opt", {"boundaries.damping.timescale": 0.3}),
    (dict(options=OPTIONS.replace("STOCKHOLM", "")), "DampingZone", {"boundaries.damping.inner": 0}),
    (dict(options=OPTIONS + " DRAGFORCE", Invstokes1=10), "dust", {}),
    (dict(MyOwnKey=3), "MyOwnKey", {}),
    (dict(CFL=0.3), "CFL", {"scheme.cfl": 0.8}),
    (dict(NU=2e-5), "first value", {"gas.viscosity.nu": 1e-5}),
    (dict(Spacing="N"), "Spacing", {"grid.r.spacing": "uniform"}),
    (dict(IndirectTerm="no"), "IndirectTerm", {}),
    (dict(Frame="F", OmegaFrame=0.5), "OmegaFrame", {"frame.rotation": "inertial"}),
    (dict(Frame="F", OmegaFrame=1), "OmegaFrame", {"frame.rotation": "corotating"}),
    (dict(Eccentricity=0.1), "apocentre", {"planets.0.eccentricity": 0.1}),
    (dict(Inclination=0.1), "inclination", {"planets.0.inclination": 0}),
    (dict(Noise=0.1), "Noise", {"disk.noise.amplitude": 0.05}),
    (dict(bodies="Giant 1 0.001 0.5 NO NO"), "accretion", {"planets.0.accretion": 0}),
    (dict(bodies=MOBILE, ReleaseDate=30, ReleaseRadius=1.5), "ReleaseRadius", {}),
    (dict(bodies=MOBILE, ExcludeHill="yes"), "HILLCUT", {"migration.hill_exclusion": 0.75}),
    (dict(bodies=MOBILE + "\nOuter 1.6 3e-4 0 NO YES"), "Outer", {"planets.1.migrates": False}),
    (dict(bodies=MOBILE + "\n  Outer 1.6 3e-4 0 NO NO"), "bodies.cfg:3", {}),
    (dict(walls="Vy:\n Ymax: MYOWN\n"), "MYOWN", {}),
    (dict(options=OPTIONS.replace("ISOTHERMAL", "ADIABATIC"), Gamma=1.4, Nu=0, Alpha=0.01), "Alpha",
     {"gas.viscosity.alpha": 0.014}),
])
def test_what_differs_is_listed(tmp_path, changes, named, expected):
    par = write_tree(tmp_path, **changes)
    parameters, remarks = resolve(par)
    assert named in remarks and named in par.with_suffix(".yaml").read_text(encoding="utf-8")
    assert_values(parameters, expected)


def test_a_binary_in_cgs_units(tmp_path):
    sun, au, year = 1.9891e33, 1.49597871e13, 3.15576e7
    bodies = f"P {2.6 * au} {1e-3 * sun} 0 YES YES\nA {year / 8} {0.75 * sun} 0 NO YES\nB 0.1 {0.25 * sun} 0 NO YES"
    parameters, remarks = resolve(write_tree(tmp_path, OPTIONS + " NODEFAULTSTAR", bodies, Ymin=au, Ymax=5.2 * au,
                                             Sigma0=100, Nu=1e15, DT=year / 10))
    assert "cgs" in remarks
    assert_values(parameters, {"grid.r.max": 1, "planets.0.radius": 0.5, "planets.0.mass": 1e-3, "star.mass": 0.75,
                               "star.companion.eccentricity": 0.1, "frame.origin": "barycenter",
                               "disk.surface_density": 100 * (5.2 * au) ** 2 / sun})
    assert value(parameters, "star.companion.separation") == approx(0.25 / 5.2, rel=1e-3)  # Kepler's third law
    assert value(parameters, "time.end") == approx(100 / 5.2 ** 1.5 * ORBIT, rel=1e-3)


def test_omitted_keys_come_from_includes_and_then_the_setup(tmp_path):
    par = write_tree(tmp_path)
    write(tmp_path / "setups/fargo/fargo.par", par_text({**STANDARD, "Unused": 1}))
    write(tmp_path / "setups/fargo/potential.c", "")
    write(tmp_path / "in/grid.par", "NX = 64\nny : 32\n")
    parameters, remarks = resolve(write(par, "setup fargo\n  sigmaSLOPE => 1 # steep\nInclude in/grid.par\nEND"))
    assert_values(parameters, {"grid.phi.cells": 64, "grid.r.cells": 32, "disk.density_slope": 1,
                               "gas.viscosity.nu": 1e-5})
    assert "potential.c" in remarks and "Unused" not in remarks


def test_an_output_directory_can_be_imported(tmp_path):
    write_tree(tmp_path, options=None)
    keys = {**STANDARD, "RealType": "float64", "IndirectTerm": 1, "OrbitalRadius": 2}
    write(tmp_path / "outputs/a/summary0.dat", "-DNFLUIDS=1 -DX -DY -DCYLINDRICAL -DPOTENTIAL -DGASINDIRECTTERM\n")
    parameters, _ = resolve(write(tmp_path / "outputs/a/variables.par", par_text(keys)))
    assert_values(parameters, {"frame.disk_indirect_term": True, "grid.r.max": 2.5, "planets.0.radius": 2,
                               "boundaries.damping.outer": 0})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_files_saved_on_windows(tmp_path, encoding):
    par = write_tree(tmp_path / "étude 1")
    clean = resolve(par)
    for path in [par, *par.parent.parent.glob("**/*.cfg"), *par.parent.parent.glob("**/*.opt")]:
        path.write_bytes((path.read_text(encoding="utf-8") + "# é").replace("\n", "\r\n").encode(encoding))
    assert resolve(par) == clean


def test_the_planet_file_is_found_in_the_current_directory_or_beside_the_file(tmp_path):
    text = write_tree(tmp_path / "fargo3d").read_text(encoding="utf-8")
    par = write(tmp_path / "elsewhere/run.par", text)
    assert resolve(par, cwd=tmp_path / "fargo3d")[1] == ""
    write(tmp_path / "elsewhere/bodies.cfg", "Small 1 2e-5 0 NO NO")
    assert value(resolve(par)[0], "planets.0.mass") == 2e-5


@pytest.mark.parametrize("changes, status, named", [
    (dict(options="X Y Z SPHERICAL"), 2, "spherical"),
    (dict(options=OPTIONS + " MHD"), 2, "magnetohydrodynamic"),
    (dict(options="Z CARTESIAN"), 2, "Cartesian"),
    (dict(options=None, Setup="p3diso"), 2, "spherical"),
    (dict(options=None, Setup="mine", Nz=20, Zmin=1.4, Zmax=1.57), 2, "spherical"),
    (dict(Nu="1.0d-5"), 2, "run.par:14: Nu"),
    (dict(Ymax="2,5"), 2, "'2,5'"),
    (dict(Sigma0="nan"), 2, "Sigma0"),
    (dict(Nx=384.5), 2, "whole number"),
    (dict(Ny=None), 2, "Ny is missing"),
    (dict(DT=0), 2, "DT"),
    (dict(Alpha=0.01), 2, "Alpha and Nu"),
    (dict(RocheSmoothing=0.5), 2, "RocheSmoothing"),
    (dict(Include="in/run.par"), 2, "Include"),
    (dict(bodies="Giant 1.0 0.001"), 2, "bodies.cfg:2"),
    (dict(options=OPTIONS + " NODEFAULTSTAR"), 2, "stars"),
    (dict(PlanetConfig="planets/none.cfg"), 4, "none.cfg"),
])
def test_refusals(tmp_path, changes, status, named):
    process = command("import", write_tree(tmp_path, **changes), "--output", tmp_path / "out.yaml")
    assert (process.returncode, process.stdout) == (status, "")
    assert named in process.stderr
    assert not (tmp_path / "out.yaml").exists()


def test_a_result_that_would_be_refused_says_so(tmp_path):
    process = command("import", write_tree(tmp_path, ThicknessSmoothing=0))
    assert process.returncode == 0 and "softening" in process.stderr


def test_the_written_file_runs_and_is_not_overwritten(tmp_path, rapid):
    par, result = write_tree(tmp_path, Nx=48, Ny=24, Ntot=4, Ninterm=2), tmp_path / "out.yaml"
    assert command("import", par, "--output", result).stdout == ""
    times = [snapshot.time for snapshot in rapid(result).snapshots()]
    np.testing.assert_allclose(times, np.array([0, 2, 4]) * STANDARD["DT"], rtol=1e-9)
    write(result, "edited")
    assert command("import", par, "--output", result).returncode == 2
    assert result.read_text(encoding="utf-8") == "edited"


def test_damaged_files_never_crash(tmp_path):
    chance = random.Random(1)
    par = write_tree(tmp_path, walls="Vy:\n Ymin: OPENINNER\n")
    files = {path: path.read_bytes() for path in sorted(tmp_path.rglob("*.*"))}
    statuses = set()
    for _ in range(60):
        for path, clean in files.items():
            damaged = bytearray(clean)
            for _ in range(chance.randrange(3)):
                at = chance.randrange(len(damaged))
                damaged[at:at + chance.randrange(6)] = chance.choice([b"", b"\n", b":", b"#", b"-D", b"\xff", b"9e99"])
            path.write_bytes(damaged)
        statuses.add(command("import", par).returncode)
    assert {0, 2} <= statuses <= {0, 2, 4}
