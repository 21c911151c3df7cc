import os
import subprocess
import sys
import zipfile

from tests.support.shared import PROJECT

RUN = """
import sys, decoder, uatdisplay.cli
assert all(module.__file__.startswith(sys.argv[1]) for module in (decoder, uatdisplay))
sys.exit(uatdisplay.cli.main(sys.argv[2:]))
"""


def test_the_wheel_has_every_resource_and_runs_the_demo_without_writing_to_itself(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=PROJECT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site := tmp_path / "site é")
        names = wheel.namelist()
    resources = (path for path in (PROJECT / "resources").rglob("*") if path.is_file())
    assert {f"uatdisplay/{path.relative_to(PROJECT).as_posix()}" for path in resources} <= {*names}
    assert any(name.endswith("/LICENSE") for name in names)

    files = set(site.rglob("*"))
    # Permissions do not stop root, so the kernels are told where to go.
    environment = os.environ | {"PYTHONPATH": str(site), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    command = [
        sys.executable,
        "-B",
        "-c",
        RUN,
        site,
        "screenshot",
        "demo",
        "--at",
        "2",
        "--out",
        "a.png",
    ]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "a.png").stat().st_size > 50_000 and set(site.rglob("*")) == files
