"""FARGO3D's standard problem, imported and run, against FARGO3D's own result."""

from fargo3d_files import STANDARD, write_tree
from harness import ORBIT, command, reference
from measures import profile_error


def test_fargo3d_import(tmp_path, rapid, expect):
    imported = command("import", write_tree(tmp_path))
    assert imported.returncode == 0, imported.stderr
    table = reference("fargo_stock_profile")
    for scheme, settings in {"as imported": {}, "with tvd": {"scheme.reconstruction": "tvd"}}.items():
        snapshot = rapid(imported.stdout, settings).at(50 * ORBIT)
        error = profile_error(snapshot, table["r"], STANDARD["Sigma0"] * table["orbit_50"])
        expect.below(f"profile error, {scheme}", error, 0.07, percent=True)
