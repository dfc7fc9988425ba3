"""The wheel, built from the sdist, in a new environment away from the checkout."""

import subprocess
import sys
import venv
import zipfile

import httpx
import pytest

from helpers import EXAMPLES, PATIENCE, ROOT, files_of, free_port, is_listening, run, started, wait_for


@pytest.mark.slow
def test_the_wheel_does_the_main_job_and_serves_its_pages(tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert "gndgraph/py.typed" in zipfile.ZipFile(wheel).namelist()
    assert any(name.endswith("LICENSE") for name in zipfile.ZipFile(wheel).namelist())
    venv.create(tmp_path / "new", with_pip=True)
    python, command = (tmp_path / "new" / "bin" / name for name in ("python", "gndgraph"))
    subprocess.run(
        [python, "-m", "pip", "install", "-q", "-c", ROOT / "constraints.txt", wheel], check=True, capture_output=True
    )

    subprocess.run([command, "publish", EXAMPLES, "-o", "installed"], cwd=tmp_path, check=True)
    run("publish", EXAMPLES, "-o", tmp_path / "checkout")
    assert files_of(tmp_path / "installed") == files_of(tmp_path / "checkout")
    port = free_port()
    with (
        started(command, "serve", EXAMPLES, "--port", port, cwd=tmp_path),
        httpx.Client(trust_env=False, timeout=PATIENCE) as client,
    ):
        wait_for(lambda: is_listening(port))
        for path in ("gnd/118540238?lang=de", "static/site.css", "static/style.css", "sparql", "sparql?query=ASK{}"):
            assert client.get(f"http://127.0.0.1:{port}/{path}").status_code == 200
