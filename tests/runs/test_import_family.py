"""`rapid import` of FARGO's other descendants, and of dust. Expected values follow from each code's source."""

import math
import random

import numpy as np
import pytest
import yaml

from fargo3d_files import OPTIONS, WALLS, assert_values, par_text, write, write_output, write_tree
from harness import ORBIT, command

AU, SUN, G = 1.495978707e13, 1.98841e33, 6.6743e-8


def resolve(file):
    process = command("import", file)
    assert process.returncode == 0, process.stderr
    checked = command("check", write(file.with_name("imported.yaml"), process.stdout))
    assert checked.returncode == 0, checked.stderr
    return yaml.safe_load(checked.stdout), process.stderr


def legacy(top, bodies="Giant 1.0 0.001 0.0 NO NO", **changes):
    write(top / "in" / "bodies.cfg", bodies)
    return write(top / "in" / "run.par", par_text({
        "AspectRatio": 0.05, "Sigma0": 1e-3, "SigmaSlope": 0.5, "Viscosity": 1e-5, "Nrad": 16, "Nsec": 24, "Rmin": 0.4,
        "Rmax": 2.5, "PlanetConfig": "in/bodies.cfg", "ThicknessSmoothing": 0.6, "DT": 0.25, "Ninterm": 2, "Ntot": 4,
        "OutputDir": "out1/", **changes}))


def fargocpt(top, planet=None, **changes):
    keys = {"l0": "2 au", "m0": "1 solMass", "Nrad": 18, "Naz": 24, "Rmin": "1 au", "Rmax": 2.5, "Sigma0": 1e-3,
            "MonitorTimestep": 0.25, "Nmonitor": 2, "Nsnapshots": 2, "InnerBoundary": "Reflecting",
            "OuterBoundary": "Reflecting", "CompatibilitySmoothingPlanetLoc": "yes",
            "CompatibilityNoStarSmoothing": True,
            **{f"WriteField{n}": "No" for n in range(150)},
            "nbody": [{"name": "Star", "semi-major axis": "0.0 au", "mass": "1 solMass"},
                      {"name": "Giant", "semi-major axis": 1, "mass": 1e-3, **(planet or {})}], **changes}
    return write(top / "setup.yml", yaml.safe_dump(keys, sort_keys=False))


def multifluid(top, count=3, options="DRAGFORCE STOKESNUMBER DUSTDIFFUSION", feedback="YES", **changes):
    keys = {f"Invstokes{n}": 10 / n for n in range(1, count + 1)}
    par = write_tree(top, f"{OPTIONS} {options}", **{"Epsilon": 0.02, "Ny": 16, "Nx": 24, "Ntot": 4, "Ninterm": 2,
                                                     **keys, **changes})
    with open(top / "setups/fargo/fargo.opt", "a") as file:
        file.write(f"NFLUIDS = {count + 1}\nFARGO_OPT += -DNFLUIDS=${{NFLUIDS}}\n")
    write(top / "setups/fargo/condinit.c", f"// int feedback = NO;\n  int feedback = {feedback};\n")
    return par


ADSG = {"AdiabaticIndex": 1.4}
ZONES = {"WaveKillingZones": "Yes", "WKZRmin": 0.5, "WKZRmax": 2, **ADSG}
DAMPED = {"Damping": "Yes", "DampingInnerLimit": 1.2, "DampingTimeFactor": 0.1, "DampingVRadialInner": "Initial"}


@pytest.mark.parametrize("code, changes, expected", [
    (legacy, {}, {
        "grid.r.cells": 16, "grid.phi.cells": 24, "grid.r.min": 0.4, "grid.r.spacing": "uniform", "time.end": 1,
        "gas.viscosity.nu": 1e-5, "disk.surface_density": 1e-3, "disk.density_slope": 0.5, "planets.0.ramp": 0,
        "planets.0.softening": 0.6, "frame.rotation": "inertial", "frame.disk_indirect_term": True,
        "boundaries.r.inner": "reflecting", "boundaries.damping.inner": 0, "output.snapshot_every": 0.5}),
    (legacy, dict(MassTaper=5, Frame="Corotating", RadialSpacing="L", Transport="Standard"), {
        "planets.0.ramp": 5 * ORBIT, "frame.rotation": "corotating", "grid.r.spacing": "log",
        "scheme.orbital_advection": False}),
    (legacy, dict(InnerBoundary="OPEN"), {"boundaries.r.inner": "outflow", "boundaries.r.outer": "reflecting"}),
    (legacy, dict(bodies="Giant 1.44 0.001 0.5 NO NO"), {"planets.0.accretion": 0.5 * 1.2 ** 3}),
    (legacy, dict(bodies="Giant 1 0.001 0 YES NO", SelfGravity="No", ThermalCooling="Yes"),
     {"planets.0.migrates": True, "migration.subtract_axisymmetric": False}),
    (legacy, dict(InnerBoundary="Evanescent", **ADSG), {
        "boundaries.damping.inner": 0.5, "boundaries.damping.outer": 2.1, "boundaries.damping.timescale": ORBIT / 10}),
    (legacy, ZONES, {"boundaries.damping.outer": 2, "boundaries.damping.towards": "mean",
                     "boundaries.damping.timescale": 0.3, "boundaries.damping.evaluated_at": "cell"}),
    (legacy, dict(DampToAxi="No", **ZONES), {"boundaries.damping.towards": "initial"}),
    (legacy, dict(EnergyEquation="Yes", ViscousHeating="No", Pmax=1, Frame="C", **ADSG),
     {"gas.gamma": 1.4, "gas.viscosity.heating": False, "grid.phi.max": 0.5, "frame.disk_indirect_term": False}),
    (fargocpt, {}, {
        "grid.r.min": 0.5, "grid.phi.cells": 24, "star.mass": 1, "planets.0.migrates": True, "time.end": 1,
        "planets.0.softening": 0.6, "migration.subtract_axisymmetric": True, "frame.disk_indirect_term": True}),
    (fargocpt, dict(planet={"mass": "2 jupiterMass", "semi-major axis": "3au", "trueanomaly": math.pi / 2},
                    DiskFeedback="no", SurfaceCooling="thermal"),
     {"planets.0.mass": 2 * 1.8982e27 / 1.98847e30, "planets.0.radius": 1.5, "planets.0.phase": 90,
      "planets.0.migrates": False}),
    (fargocpt, dict(planet={"ramp-up time": 10, "semi-major axis": 1.44}),
     {"planets.0.ramp": 10 * ORBIT * 1.2 ** 3 / math.sqrt(1.001)}),
    (fargocpt, dict(Sigma0="200 g/cm2"), {"disk.surface_density": 200 * (2 * AU) ** 2 / 1.98847e33}),
    (fargocpt, dict(cps=2, RadialSpacing="Logarithmic"), {"grid.r.cells": 63, "grid.phi.cells": 251}),
    (fargocpt, DAMPED, {"boundaries.damping.inner": 0.6, "boundaries.damping.outer": 0,
                        "boundaries.damping.timescale": ORBIT / 10, "boundaries.damping.fields.-1": "velocity_r"}),
    (fargocpt, dict(InnerBoundary="OUTFLOW", OuterBoundary="reference"),
     {"boundaries.r.inner": "outflow", "boundaries.r.outer": "fixed"}),
    (fargocpt, dict(EquationOfState="Ideal", CoolingBetaLocal="yes", CoolingBeta=3, CoolingBetaReference="reference"),
     {"gas.gamma": 1.4, "gas.cooling.beta": 3}),
    (fargocpt, dict(EquationOfState="Ideal", CoolingBetaLocal="yes"), {"gas.cooling.towards": "zero"}),
    (legacy, dict(EnergyEquation="Yes", BetaCooling="Yes", BetaCoolingSlope=1.5, **ADSG),
     {"gas.cooling.towards": "zero", "gas.cooling.beta": "10 * r^(-1.5)"}),
    (legacy, dict(Eccentricity=0.1), {"planets.0.phase": 180, "planets.0.anomaly": 180}),
    (fargocpt, dict(planet={"eccentricity": 0.6, "trueanomaly": math.acos(-0.6)}),  # at the end of the minor axis
     {"planets.0.anomaly": 90 - math.degrees(0.6)}),
    (fargocpt, dict(SelfGravity="yes"), {"self_gravity.kernel": "bessel", "migration.subtract_axisymmetric": False}),
    (fargocpt, dict(EquationOfState="Ideal", SurfaceCooling="thermal", ViscousAlpha=0.01, mu=2.35), {
        "gas.radiation.opacity": "lin_papaloizou", "gas.radiation.opacity_scale": 1 / math.sqrt(2 * math.pi),
        "gas.radiation.in_plane": False, "gas.radiation.irradiation": False, "gas.mean_molecular_weight": 2.35}),
    (fargocpt, dict(EquationOfState="Ideal", RadiativeDiffusion="yes", Opacity="Constant", KappaConst="3 cm2/g"),
     {"gas.radiation.opacity.coefficient": 3, "gas.radiation.opacity_scale": 1, "gas.radiation.surface": False}),
    (fargocpt, dict(InnerBoundary="viscous", ViscousOutflowSpeed=5, ViscousAlpha=0.01),
     {"boundaries.r.inner": "viscous_outflow", "boundaries.r.viscous_speed": 5}),
    (fargocpt, dict(OuterBoundary="zerogradient", OuterBoundarySigma="reference", OuterBoundaryVaziKeplerianFactor=0.9),
     {"boundaries.r.outer.density": "hold", "boundaries.r.outer.velocity_r": "copy",
      "boundaries.r.outer.velocity_phi": "0.9 / sqrt(r)"}),
])
def test_what_carries_over_exactly_gets_no_warning(code, changes, expected, tmp_path):
    parameters, remarks = resolve(code(tmp_path, **changes))
    assert_values(parameters, expected)
    assert remarks == ""


@pytest.mark.parametrize("code, changes, named, expected", [
    (legacy, dict(SelfGravity="Z"), "self-gravity", {"self_gravity.softening": 0.6}),
    (legacy, dict(EnergyEquation="Yes", RadiativeDiffusion="Implicit", **ADSG), "radiative diffusion", {}),
    (legacy, dict(NbPart=1000), "dust particles", {}),
    (legacy, dict(MassTaper=2, **ADSG), "twice", {"planets.0.ramp": 2 * ORBIT}),
    (legacy, dict(MyOwnKey=1), "MyOwnKey", {}),
    (legacy, dict(PlanetConfig=None), "no planets", {}),
    (legacy, dict(NRAD=20), "last value", {"grid.r.cells": 20}),
    (legacy, dict(InnerBoundary="NonReflecting"), "another rule", {"boundaries.r.outer": "absorbing"}),
    (legacy, dict(Adiabatic="Yes", Viscosity=0, AlphaViscosity=0.01, **ADSG), "Alpha", {"gas.viscosity.alpha": 0.014}),
    (legacy, dict(TailOff="Exp", CutDist=20, FactorUnitLength=10), "TailOff", {"disk.taper.radius": 2}),
    (fargocpt, dict(SelfGravity="yes", SelfGravityMode="basic"), "Plummer", {"self_gravity.softening": 1.2}),
    (fargocpt, dict(EquationOfState="Ideal", SurfaceCooling="scurve"), "S-curve", {}),
    (fargocpt, dict(EquationOfState="Ideal", SurfaceCooling="thermal", RadiativeDiffusion="yes"), "0.399", {}),
    (fargocpt, dict(EquationOfState="Ideal", SurfaceCooling="thermal", CoolingBetaLocal="yes"), "no beta cooling", {}),
    (fargocpt, dict(InnerBoundary="custom"), "formula", {"boundaries.r.inner": "fixed"}),
    (fargocpt, dict(EquationOfState="Ideal", planet={"temperature": "900 K"}), "irradiation", {}),
    (fargocpt, dict(EquationOfState="Ideal", AdiabaticIndex=1.44, ViscousAlpha=0.01), "Alpha",
     {"gas.viscosity.alpha": 0.012}),
    (fargocpt, dict(NAZ=30), "last value", {"grid.phi.cells": 30}),
    (fargocpt, dict(planet={"spin": 1}), "Giant's spin", {}),
    (fargocpt, dict(planet={"accretion efficiency": 1}), "Kley", {"planets.0.accretion": math.log(2) / ORBIT}),
    (fargocpt, dict(planet={"semi-major axis": 0.1, "mass": 0.3}, HydroFrameCenter="binary"), "companion",
     {"star.companion.mass": 0.3, "frame.origin": "barycenter"}),
    (fargocpt, dict(DampingSurfaceDensityOuter="mean", **DAMPED), "both zones", {"boundaries.damping.outer": 2.375}),
])
def test_what_differs_is_named(code, changes, named, expected, tmp_path):
    parameters, remarks = resolve(code(tmp_path, **changes))
    assert_values(parameters, expected)
    assert named in remarks


def test_a_star_with_a_temperature_lights_the_disk(tmp_path):
    sun = {"semi-major axis": 0, "mass": 1, "radius": "1 solRadius", "temperature": "5772 K"}
    parameters, remarks = resolve(fargocpt(tmp_path, nbody=[sun], EquationOfState="Ideal", SurfaceCooling="thermal"))
    assert parameters["star"]["luminosity"] == pytest.approx(1, rel=1e-3) and remarks == ""
    assert parameters["gas"]["radiation"]["irradiation"]


def test_cut_offs_a_disk_s_mass_and_an_exponential_grid(rapid, tmp_path):
    file = fargocpt(tmp_path, Nrad=130, RadialSpacing="Exponential", SigmaSlope=1, SetSigma0="yes", Nsnapshots=0,
                    DiskMass="0.02 solMass", ProfileCutoffOuter="yes", ProfileCutoffPointOuter="4 au",
                    ProfileCutoffWidthOuter=0.2, ProfileCutoffInner="yes", ProfileCutoffPointInner=0.7,
                    ProfileCutoffWidthInner=0.1)
    run = rapid(command("import", file).stdout)
    first, widths = run.snapshot(), np.diff(run.snapshot().r_edges)
    assert widths[0] == pytest.approx(1.41 * 0.5 * (5 ** (1 / 128) - 1), rel=1e-8)
    assert widths[1:] / widths[:-1] == pytest.approx(widths[1] / widths[0], rel=1e-8)
    assert run.log("history")["mass"][0] == pytest.approx(0.02, rel=1e-4)
    shape = first.density[:, 0] * first.r * (1 + np.exp((first.r - 2) / 0.2)) * (1 + np.exp((0.7 - first.r) / 0.1))
    assert shape == pytest.approx(shape[0], rel=1e-9)


def test_a_temperature_sets_the_aspect_ratio(tmp_path):
    parameters, _ = resolve(fargocpt(tmp_path, Temperature0="300 K", mu=2.35))
    sound_speed = math.sqrt(8.3145e7 * 300 / 2.35)
    assert parameters["disk"]["aspect_ratio"] == pytest.approx(sound_speed / math.sqrt(G * SUN / (2 * AU)), rel=1e-4)


@pytest.mark.parametrize("code, changes, named", [
    (legacy, dict(Rmin=None), "Rmin"), (legacy, dict(AlphaViscosity=0.01), "exclude"),
    (legacy, dict(Disk="No"), "Disk"),
    (fargocpt, dict(nbody=[]), "nbody"), (fargocpt, dict(Rmax="2 solMass"), "setup.yml:6: Rmax"),
    (fargocpt, dict(ShockTube=1), "ShockTube"), (fargocpt, dict(t0="1 s"), "t0"), (fargocpt, dict(cps=1e300), "cps"),
])
def test_what_cannot_be_imported_is_refused_by_name(code, changes, named, tmp_path):
    process = command("import", code(tmp_path, **changes))
    assert process.returncode == 2 and named in process.stderr and not process.stdout


def test_damaged_files_never_crash(tmp_path):
    chance = random.Random(1)
    statuses = set()
    for file in [legacy(tmp_path, **ZONES), fargocpt(tmp_path, **DAMPED)]:
        clean = b"".join(line for line in file.read_bytes().splitlines(True) if not line.startswith(b"Write"))
        for _ in range(15):
            at = chance.randrange(len(clean))
            slip = chance.choice([b"", b"\n", b":", b"#", b"- ", b"\xff", b"9e99", b"0"])
            file.write_bytes(clean[:at] + slip + clean[at + chance.randrange(8):])
            statuses.add(command("import", file).returncode)
    assert {0, 2} <= statuses <= {0, 2, 4}


@pytest.mark.parametrize("code", [legacy, fargocpt, multifluid])
def test_an_imported_file_runs(code, rapid, tmp_path):
    run = rapid(command("import", code(tmp_path)).stdout)
    assert len(run.snapshot_files()) == 3 and run.snapshot().density.shape == (16, 24)
    if code is multifluid:
        history = run.log("history")
        assert history["dust_2_mass"][0] == pytest.approx(0.02 * history["mass"][0], rel=1e-12)


@pytest.mark.parametrize("count", [1, 3, 12])
def test_every_dust_fluid_becomes_a_species(count, tmp_path):
    parameters, remarks = resolve(multifluid(tmp_path, count, **{f"Invstokes{count + 1}": 1}))
    species = parameters["dust"]["species"]
    assert [one["stokes"] for one in species] == pytest.approx([n / 10 for n in range(1, count + 1)])
    assert {one["dust_to_gas"] for one in species} == {0.02}
    assert_values(parameters, {"dust.feedback": True, "dust.diffusion": True, "dust.start": "keplerian"})
    assert "(1 + St^2)" in remarks and f"Invstokes{count + 1}" in remarks and "feedback" not in remarks


@pytest.mark.parametrize("changes, named, expected", [
    (dict(feedback="NO", options="DRAGFORCE STOKESNUMBER"), "Keplerian",
     {"dust.feedback": False, "dust.diffusion": False}),
    (dict(Invstokes2=None, Stokes2=0.5, Epsilon2=0.1), "Keplerian",
     {"dust.species.1.stokes": 0.5, "dust.species.1.dust_to_gas": 0.1, "dust.species.2.dust_to_gas": 0.02}),
    (dict(Invstokes2=None), "of fluid 2", {"dust.species.1.stokes": 0.3}),
    (dict(feedback="FEEDBACK"), "feedback", {"dust.feedback": True}),
    (dict(options="DRAGFORCE CONSTANTDRAG"), "another law", {}),
])
def test_variants_of_the_dusty_set_up(changes, named, expected, tmp_path):
    parameters, remarks = resolve(multifluid(tmp_path, **changes))
    assert_values(parameters, expected)
    assert named in remarks


def test_a_dust_fluid_has_the_boundaries_of_its_own_file(tmp_path):
    par = multifluid(tmp_path)
    write(tmp_path / "setups/fargo/fargo.bound.1", "# the same\n" + WALLS)
    assert resolve(par)[0]["boundaries"]["r"] == {"inner": "reflecting", "outer": "reflecting"}
    write(tmp_path / "setups/fargo/fargo.bound.2", WALLS.replace("Ymin: ANTISYMMETRIC", "Ymin: OPENINNER"))
    edges = resolve(par)[0]["boundaries"]["r"]
    assert [one["velocity_r"] for one in edges["inner"]["species"]] == ["mirror", "outflow", "mirror"]
    assert (edges["inner"]["velocity_r"], edges["outer"]) == ("mirror", "reflecting")


def test_an_output_directory_gives_its_number_of_fluids(tmp_path):
    par = write_output(tmp_path, OPTIONS + " NFLUIDS=2 DRAGFORCE STOKESNUMBER", Invstokes1=4, Invstokes2=2, Epsilon=1)
    assert [one["stokes"] for one in resolve(par)[0]["dust"]["species"]] == [0.25]


def test_the_dust_fluid_of_dusty_fargo_adsg_has_a_size(tmp_path):
    parameters, _ = resolve(legacy(tmp_path, DustFluid="Yes", Sizepart=1e-3, Rhopart=2, FactorUnitLength=10, **ADSG))
    (grains,) = parameters["dust"]["species"]
    assert grains["size"] == pytest.approx(0.1 / (10 * AU), rel=1e-6, abs=0) and not parameters["dust"]["feedback"]
    assert grains["material_density"] == pytest.approx(2 * (10 * AU) ** 3 / SUN, rel=1e-5)
