"""Snapshots as xarray and ParaView see them."""

import importlib.util
import json
import subprocess
import sys

import numpy as np
import pytest

import rapidtools


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
@pytest.mark.parametrize("name, dims", [("disk", "r phi"), ("whole", "z r phi"), ("sphere", "theta r phi"),
                                        ("tube", "x"), ("shear", "y x")])
def test_xarray_finds_named_coordinates(sample, engine, name, dims):
    xarray = pytest.importorskip("xarray")
    if engine not in xarray.backends.list_engines():
        pytest.skip(f"needs {engine}")
    snapshot = rapidtools.open(sample(name)).snapshot()
    with xarray.open_dataset(snapshot.path, group="gas", engine=engine) as gas:
        assert set(gas.data_vars) == {name for name in snapshot.stored if not name.startswith("dust")}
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
        sums = simple.IntegrateVariables(Input=reader)
        sums.UpdatePipeline(times[-1])
        mass = servermanager.Fetch(sums).GetCellData().GetArray("density").GetValue(0)
        found.append([file, times, mass, vtk_to_numpy(data.GetPointData().GetArray("density")).tolist(),
                      vtk_to_numpy(data.GetPoints().GetData()).tolist()])
with open(sys.argv[1], "w") as output:
    json.dump(found, output)
"""


@pytest.mark.skipif(not importlib.util.find_spec("paraview"), reason="needs python3-paraview")
def test_paraview_reads_a_time_series(sample, tmp_path):
    runs = {str(sample(name) / "snapshots.xdmf"): rapidtools.open(sample(name))
            for name in ("inertial", "whole", "upper_sphere", "tube", "shear")}
    subprocess.run([sys.executable, "-c", PARAVIEW, tmp_path / "found.json", *runs], check=True, timeout=300)
    found = json.loads((tmp_path / "found.json").read_text())
    assert {entry[0] for entry in found} == set(runs)
    for file, times, mass, density, centres in found:
        assert times == pytest.approx([snapshot.time for snapshot in runs[file]])
        field = runs[file].snapshot()["density"]
        assert np.array_equal(density, field.values.ravel())
        chord = np.sinc(2 / 64) if "phi" in field.dims else 1  # the cells' edges are straight
        assert mass == pytest.approx(chord * runs[file].history()["mass"][-1], rel=1e-3)
        x, y, z = np.transpose(centres)
        seen = {"x": x, "y": y, "z": z, "r": np.hypot(x, y), "phi": np.arctan2(y, x)}
        if "theta" in field.dims:
            seen.update(r=np.hypot(seen["r"], z), theta=np.arctan2(seen["r"], z))
        for name in field.dims:
            assert np.abs(seen[name].reshape(field.values.shape) - field.spread(name)).max() < 3e-3
