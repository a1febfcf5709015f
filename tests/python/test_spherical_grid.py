"""rapidtools on a spherical grid, against the exact disk and against what rapid itself has summed."""

import numpy as np
import pytest
import yaml

import rapidtools
from harness import command
from rapidtools.cli import main
from test_export import export
from test_observations import exact, opacity, read_model  # noqa: F401


@pytest.mark.parametrize("name", ["sphere", "upper_sphere", "lower_sphere"])
def test_volumes_columns_and_torques_add_up_to_the_logs(sample, name):
    run = rapidtools.open(sample(name))
    last, mass = run[-1], run.history()["mass"][-1]
    assert last["density"].dims == ("theta", "r", "phi") and last["surface_density"].dims == ("r", "phi")
    total = last["density"].integral("phi").integral("r").integral("theta")
    assert float(total) == pytest.approx(mass, rel=1e-12) and total.to("M_sun").values == pytest.approx(mass)
    halves = 1 if name == "sphere" else 2
    assert float(last["surface_density"].integral("r").integral("phi")) == pytest.approx(halves * mass, rel=1e-12)
    torque = last.torque_density()
    assert torque.values @ torque.axis("r").widths == pytest.approx(run.torque()["total"][-1], rel=1e-8)


@pytest.mark.parametrize("name", ["sphere", "upper_sphere"])
def test_cuts_and_derived_fields_of_the_first_disk(sample, name):
    first = rapidtools.open(sample(name))[0]
    density = first["density"]
    r = density.coords["r"]
    h, (radius, height) = 0.08 * r**0.25, density.meridional()
    sigma = first.ring_mean("surface_density").to("g/cm2").values
    assert sigma == pytest.approx(20 * r**-0.5, rel=0.03)  # to order h^2
    assert density.midplane().average("phi").to("g/cm3").values == pytest.approx(
        20 * r**-0.5 / (np.sqrt(2 * np.pi) * h * r * 30 * 1.495978707e13), rel=0.05)
    distance = np.hypot(radius, height) if name == "upper_sphere" else radius
    assert np.allclose(first["temperature"], 0.08**2 * distance**-0.5, rtol=1e-12)
    assert np.allclose(first["dust_0_stokes"], 0.05)
    # Off the midplane too, the z vorticity is d(R u_phi)/dR / R at a fixed height.
    if name == "sphere":
        def spin(radius):
            lift = 1 - radius / np.hypot(radius, height)
            return np.sqrt(radius * (1 - 2.25 * 0.08**2 * radius**0.5 - 0.5 * lift))

        wanted = (spin(radius + 1e-5) - spin(radius - 1e-5)) / 2e-5 / radius
        assert np.allclose(first["vorticity"].values, wanted, rtol=5e-3)


def test_a_meridional_cut_is_drawn_as_a_wedge(sample, tmp_path):
    last = rapidtools.open(sample("upper_sphere"))[-1]
    _, (ax,) = rapidtools.figures.panels(1, 1)
    corners = rapidtools.maps.draw_field(ax, last, rapidtools.maps.Style(view="r-z")).get_coordinates()
    assert np.hypot(*corners.T).max() == pytest.approx(60)
    assert np.arctan2(corners[..., 1], corners[..., 0]).max() == pytest.approx(0.36)
    assert last["density"].at(phi=0).plot(ax=ax).axes.get_ylabel() == "z [au]"
    assert last.initial()["density"].to_xarray().theta.attrs == {}
    data = rapidtools.open(sample("sphere")).to_xarray()
    assert data.surface_density.values.shape == (2, 40, 64) and data.velocity_theta.dims[1] == "theta"
    for words in "summary", "field --view r-theta -f velocity_theta", "zoom --at 1.5", "spacetime":
        name, *rest = words.split()
        assert main([name, str(sample("sphere")), *rest, "--dpi", "20", "-o", str(tmp_path / "picture.png")]) == 0


@pytest.mark.parametrize("name", ["sphere", "upper_sphere", "lower_sphere"])
def test_the_radmc3d_model_has_the_run_s_own_cells(sample, tmp_path, opacity, name):  # noqa: F811
    run = rapidtools.open(sample(name))
    rapidtools.export_radmc3d(run[-1], tmp_path / "model")
    r, theta, _, volumes, density, _ = read_model(tmp_path / "model")
    dust = run[-1]["dust_density"].to("g/cm3", length="cm")
    assert r == pytest.approx(dust.axis("r").edges)
    assert (density * volumes).sum() == pytest.approx(
        float(run[-1]["dust_surface_density"].integral("r").integral("phi").to("g")), rel=1e-10)
    angle = (theta[2] + theta[3]) / 2
    wanted = dust.at(theta=np.pi - angle if name == "lower_sphere" else angle).values
    assert density[0, :, 2].T == pytest.approx(np.roll(wanted, 32, axis=1), rel=1e-10, abs=0)

    image = rapidtools.observe(run[0], distance=100, opacity=opacity, temperature=30, temperature_slope=0, pixels=101)
    found = image.values[50, 75] / (image.pixel * np.pi / 648000) ** 2 * 1e-23
    assert found == pytest.approx(exact(25 * image.pixel * 100).value, rel=0.03, abs=0)


def test_the_export_has_fargo3d_s_spherical_layout_and_comes_back(sample, tmp_path):
    variables, read = export(sample("upper_sphere"), tmp_path)
    assert variables["COORDINATES"] == "spherical" and "-DHALFDISK" in (tmp_path / "summary0.dat").read_text()
    theta = np.loadtxt(tmp_path / "domain_z.dat")
    assert theta == pytest.approx(np.pi / 2 + 0.04 * np.arange(-12, 4))
    r = np.loadtxt(tmp_path / "used_rad.dat")
    r, sin = (r[1:] + r[:-1]) / 2, np.sin((theta[3:-4] + theta[4:-3]) / 2)[:, None]
    # The disk of FARGO3D's p3diso, in its rotating frame.
    rotation = np.sqrt((sin**-0.5 - 2.25 * 0.08**2 * r**0.5) / r) - float(variables["OMEGAFRAME"]) * r * sin
    assert read("vx0")[..., 5] == pytest.approx(rotation, abs=3e-4)
    target = np.fromfile(tmp_path / "gasvx0_2d.dat").reshape(9 + 6, 40 + 6)  # of the damping zones, with ghost cells
    assert target[3:-3, 3:-3] == pytest.approx(rotation, abs=3e-4)
    u_theta = rapidtools.open(sample("upper_sphere"))[1]["velocity_theta"].values
    assert read("vz1")[1:] == pytest.approx((u_theta[1:] + u_theta[:-1]) / 2)
    grid = yaml.safe_load(command("import", tmp_path / "variables.par").stdout)["grid"]
    assert (grid["geometry"], grid["theta"]["max"], grid["theta"]["cells"]) == ("spherical", "pi/2", 9)
