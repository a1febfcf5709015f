"""A user's table, in the forms in which people save one."""

import numpy as np
import pytest

from rapidtools import RapidError
from rapidtools.opacity import read_opacity

ROWS = [[100, 20.5], [1300, 2.5]]


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "kappa.txt"
    path.write_bytes(text.encode(encoding))
    return read_opacity(path).table


@pytest.mark.parametrize("text", [
    "100\t20,5\n1300\t2,5\n", "100 20,5\n1300 2,5", "100,20.5\r\n1300, 2.5\r\n\r\n",
    "1.3d3 2.5\n100 20.5 ! first\n",
    "# grain size\n# Silicate (amorphous)\n# log-spaced wavelengths\n100 20.5\n1300 2.5",
    "My grains;\nWellenlänge;Opazität\n100;20,5\n1300;2,5\n;\n", '"100","20,5"\n"1300","2,5"\n',
    "100, 20.5\n1300\t2.5\n",
    "; a remark\n1\n2\n100 20.5 7\n1300 2.5 7\n", "kappa,lambda\n20.5,100\n2.5,1300\n",
    ",lambda,kappa_ext,kappa_abs\n0,100,30,20.5\n1,1300,3,2.5\n", "# Opacity table\n100 20.5\n1300 2.5\n",
    "# Birnstiel et (2018)\n# opacity at 1.3 mm\n100 20.5\n1300 2.5\n", "lambda kappa(lambda)\n100 20.5\n1300 2.5\n",
    "lambda,kappa,error\n100,20.5,1\n1300,2.5,0.1\n",
    "lambda [mm],kappa [m2/kg]\n0.1,2.05\n1.3,0.25\n", "# lambda[cm]  kabs [cm^2 g^-1]\n0.01, 20.5\n0.13, 2.5\n",
    "lambda_mm kappa_m2_kg\n0.1 2.05\n1.3 0.25\n", "lambda;kappa\nmm;m²/kg\n0,1;2,05\n1,3;0,25\n",
    "# wavelength in mm, opacity in m2/kg\n0.1 2.05\n1.3 0.25\n",
    "# col 1: lambda [mm]\n# col 2: kappa [m2/kg]\n0.1 2.05\n1.3 0.25\n",
    "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: lambda, unit: mm, datatype: float64}\n"
    "# - {name: kappa, unit: m2 / kg, datatype: float64}\nlambda kappa\n0.1 2.05\n1.3 0.25\n"])
def test_any_form_gives_microns_and_cgs(tmp_path, text):
    assert read(tmp_path, text) == pytest.approx(np.array(ROWS))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding(tmp_path, encoding):
    assert read(tmp_path, "lambda [µm];kappa [cm²/g]\n100;20,5\n1300;2,5\n", encoding).tolist() == ROWS


def test_the_scattering_follows_the_absorption(tmp_path):
    text = "# lmin [um]= 0.05 lmax [um]= 1e4\n# lambda[um] ksca [m^2/kg] kabs [cm^2/g] g\n3\n2\n1 2 3 -0.1\n5 6 7 0.5\n"
    assert read(tmp_path, text).tolist() == [[1, 3, 20, -0.1], [5, 7, 60, 0.5]]


@pytest.mark.parametrize("text, cause", [
    ("T [K],kappa\n1,2\n3,4\n", "line 1: the column 'T"), ("# freq kappa\n1 2\n3 4\n", "the column 'freq'"),
    ("lambda kext\n1 2\n3 4\n", "the column 'kext'"), ("lambda [inch],kappa\n1,2\n3,4\n", "the unit 'inch'"),
    ("log10 lambda,kappa\n1,2\n3,4\n", "logarithm"), ("# all in SI\n1 2\n3 4\n", "SI units"),
    ("1;1,700\n2;1,200\n", "decimals or thousands"), ("1,300 2.5\n2,600 1.5\n", "decimals or thousands"),
    ("n/a,1\n1,2\n3,4\n", "line 1: only numbers"), ("1,2\n#N/A,3\n4,5\n", "line 2: only numbers"),
    ("1;2\n3,5\n", "line 2: 2 columns"), ("1 2\n3 4 5\n", "line 2: 2 columns"), ("1\n3\n1 2\n3 4\n", "2 rows"),
    ("1 2 3 4\n5 6 7 8\n", "mean cosine"), ("1 2 3 0 5\n", "more than 4 columns"), ("1 2\n", "two or more rows"),
    ("#DIV/0!,1\n1,2\n3,4\n", "line 1: only numbers"), ("", "no row")])
def test_what_cannot_be_told_is_refused(tmp_path, text, cause):
    with pytest.raises(RapidError, match=cause):
        read(tmp_path, text)
