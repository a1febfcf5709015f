"""Writes FARGO3D's input files, for the tests of `rapid import`."""

from pathlib import Path

# The values of the standard problem that FARGO3D (commit f359328) ships as fargo.par.
STANDARD = {
    "Setup": "fargo", "PlanetConfig": "planets/bodies.cfg", "OutputDir": "@outputs/fargo",
    "Ny": 128, "Ymin": 0.4, "Ymax": 2.5, "Nx": 384, "Xmin": -3.14159265358979323844, "Xmax": 3.14159265358979323844,
    "Sigma0": 6.3661977237e-4, "SigmaSlope": 0, "AspectRatio": 0.05, "FlaringIndex": 0, "Nu": 1e-5,
    "DampingZone": 1.15, "TauDamp": 0.3, "ThicknessSmoothing": 0.6, "IndirectTerm": "Yes",
    "Frame": "G", "OmegaFrame": 1.0005, "DT": 0.314159265359, "Ninterm": 20, "Ntot": 1000,
}
OPTIONS = "X Y CYLINDRICAL ISOTHERMAL POTENTIAL VISCOSITY STOCKHOLM"
JUPITER = "Giant 1.0 0.001 0.0 NO NO"


def write(path: Path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def par_text(keys):
    return "".join(f"{key}\t{value}\tand a remark\n" for key, value in keys.items() if value is not None)


def write_tree(top, options=OPTIONS, bodies=JUPITER, walls=None, **changes):
    """The standard problem with changed keys, laid out as in FARGO3D. None leaves a key or the .opt file out."""
    keys = {**STANDARD, **changes}
    stem = top / "setups" / keys["Setup"] / keys["Setup"]
    write(top / "planets" / "bodies.cfg", f"# name, distance, mass, accretion, feels disk, feels others\n{bodies}\n")
    if options:
        write(stem.with_suffix(".opt"), "".join(f"FARGO_OPT += -D{name}\n" for name in options.split()))
    if walls:
        write(stem.with_suffix(".bound.0"), walls)
    return write(top / "in" / "run.par", par_text(keys))
