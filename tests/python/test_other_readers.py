"""Snapshots as xarray, ParaView and a FARGO3D script see them."""

import importlib.util
import json
import subprocess
import sys

import numpy as np
import pytest

import rapidtools
from rapidtools.cli import main


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
@pytest.mark.parametrize("name, dims", [("disk", "r phi"), ("whole", "z r phi"), ("tube", "x"), ("shear", "y x")])
def test_xarray_finds_named_coordinates(sample, engine, name, dims):
    xarray = pytest.importorskip("xarray")
    if engine not in xarray.backends.list_engines():
        pytest.skip(f"needs {engine}")
    snapshot = rapidtools.open(sample(name)).snapshot()
    with xarray.open_dataset(snapshot.path, group="gas", engine=engine) as gas:
        assert set(gas.data_vars) == set(snapshot.stored)
        assert gas.density.dims == tuple(dims.split())
        assert np.array_equal(gas.density, snapshot["density"])
        for axis in snapshot.axes:
            assert np.array_equal(gas.coords[axis.name], axis.centres)


# For each file and reader: the times, and the last snapshot's density with the mean of each cell's corners.
PARAVIEW = """
import json, sys
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
found = []
for file in sys.argv[2:]:
    for reader in simple.XDMFReader(FileNames=[file]), simple.Xdmf3ReaderS(FileName=[file]), \
            simple.Xdmf3ReaderT(FileName=[file]):
        reader.UpdatePipelineInformation()
        times = list(reader.TimestepValues)
        centres = simple.CellCenters(Input=reader)
        centres.UpdatePipeline(times[-1])
        data = centres.GetClientSideObject().GetOutputDataObject(0)
        found.append([file, times, vtk_to_numpy(data.GetPointData().GetArray("density")).tolist(),
                      vtk_to_numpy(data.GetPoints().GetData()).tolist()])
with open(sys.argv[1], "w") as output:
    json.dump(found, output)
"""


@pytest.mark.skipif(not importlib.util.find_spec("paraview"), reason="needs python3-paraview")
def test_paraview_reads_a_time_series(sample, tmp_path):
    runs = {str(sample(name) / "snapshots.xdmf"): rapidtools.open(sample(name))
            for name in ("inertial", "whole", "tube", "shear")}
    subprocess.run([sys.executable, "-c", PARAVIEW, tmp_path / "found.json", *runs], check=True, timeout=300)
    found = json.loads((tmp_path / "found.json").read_text())
    assert {entry[0] for entry in found} == set(runs)
    for file, times, density, centres in found:
        assert times == pytest.approx([snapshot.time for snapshot in runs[file]])
        field = runs[file].snapshot()["density"]
        assert np.array_equal(density, field.values.ravel())
        x, y, z = np.transpose(centres)
        seen = {"x": x, "y": y, "z": z, "r": np.hypot(x, y), "phi": np.arctan2(y, x)}
        for name in field.dims:
            assert np.abs(seen[name].reshape(field.values.shape) - field.spread(name)).max() < 3e-3


def export(directory, target):
    """Returns the export's variables, and a reader of its fields as FARGO3D's manual reads them."""
    assert main(["export", str(directory), "--all", "-o", str(target)]) == 0
    variables = dict(line.split() for line in (target / "variables.par").read_text().splitlines())
    shape = [int(variables[key]) for key in ("NZ", "NY", "NX")]
    return variables, lambda name: np.fromfile(target / f"gas{name}.dat").reshape(shape)


def test_export_of_a_disk_follows_fargo3d_s_conventions(sample, tmp_path):
    variables, read = export(sample("disk"), tmp_path)
    assert np.loadtxt(tmp_path / "domain_x.dat") == pytest.approx(np.linspace(-np.pi, np.pi, 65))
    assert np.loadtxt(tmp_path / "domain_y.dat") == pytest.approx(0.5 + 1.5 / 40 * np.arange(-3, 44))
    assert list(np.loadtxt(tmp_path / "dims.dat")) == [0, 0, 0, 0, 2, 4, 40, 64]
    edges = np.loadtxt(tmp_path / "used_rad.dat")
    r, rate = (edges[1:] + edges[:-1]) / 2, float(variables["OMEGAFRAME"])
    assert rate == pytest.approx(np.sqrt(1.0002 / 1.2**3), rel=2e-4)
    assert read("dens0")[0, :, 7] == pytest.approx(2e-3 * r**-0.5)
    assert read("energy0")[0, :, 7] == pytest.approx(0.08 * r**-0.25)
    assert read("vx0")[0, :, 7] == pytest.approx(np.sqrt((1 - 0.08**2 * r**0.5) / r) - rate * r, abs=3e-4)

    last = rapidtools.open(sample("disk"))[4]
    u_r, u_phi = last["velocity_r"].values, last["velocity_phi"].values
    assert read("vy4")[0, 1:] == pytest.approx((u_r[1:] + u_r[:-1]) / 2)
    assert not read("vy4")[0, 0].any()
    assert read("vx4")[0, :, 0] == pytest.approx((u_phi[:, 0] + u_phi[:, -1]) / 2 - rate * r)
    planet = np.loadtxt(tmp_path / "planet0.dat")
    assert list(planet[:, 0]) == [0, 1, 2, 3, 4] and set(planet[:, 7]) == {2e-4}
    assert planet[4, 1:] == pytest.approx([1.2, 0, 0, 0, 1.2 * rate, 0, 2e-4, 2 * np.pi, rate], abs=1e-9)


def test_export_of_other_grids_and_gases(sample, tmp_path, capsys):
    variables, _ = export(sample("inertial"), tmp_path / "log")
    assert "barycentre" in capsys.readouterr().err and variables["SPACING"] == "log"
    assert np.loadtxt(tmp_path / "log" / "domain_y.dat") == pytest.approx(0.5 * 4 ** (np.arange(-3, 44) / 40))
    _, read = export(sample("whole"), tmp_path / "3d")
    assert np.loadtxt(tmp_path / "3d" / "domain_z.dat") == pytest.approx(0.05 * np.arange(-7, 8))
    u_z = rapidtools.open(sample("whole"))[1]["velocity_z"].values
    assert read("vz1")[1:] == pytest.approx((u_z[1:] + u_z[:-1]) / 2)
    _, read = export(sample("tube"), tmp_path / "tube")
    assert read("energy0")[0, 0, [0, -1]] == pytest.approx([1.5, 0.15])


def test_export_overwrites_no_other_run(sample, tmp_path):
    (tmp_path / "gasdens4.dat").write_text("theirs")
    assert main(["export", str(sample("disk")), "-o", str(tmp_path)]) == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["theirs"]
    export(sample("disk"), tmp_path / "ours")
    assert main(["export", str(sample("whole")), "-o", str(tmp_path / "ours")]) == 2
