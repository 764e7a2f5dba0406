"""The wheel, installed away from the checkout, holds all that the service needs."""

import json
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from service.shipped_examples import examples
from tests.harness import free_port
from tests.models.requests import ROOT


def install_wheel(folder):
    """The scripts folder of a new environment that has the wheel, and borrows this one's dependencies."""
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, cwd=folder)
    (wheel,) = folder.glob("*.whl")
    home = folder / "environment"
    venv.create(home, symlinks=True)
    paths = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
    scripts = Path(paths["scripts"])
    install = ["install", "--no-deps", "--no-index", "--disable-pip-version-check", wheel]
    subprocess.run([sys.executable, "-m", "pip", "--python", scripts / "python", *install], check=True)
    # A folder named in a .pth file has its own .pth files ignored, and so the editable checkout stays hidden.
    borrowed = "\n".join({sysconfig.get_path("purelib"), sysconfig.get_path("platlib")})
    Path(paths["purelib"], "borrowed.pth").write_text(borrowed)
    return scripts


def test_a_checkout_finds_its_examples():
    assert examples()["girder"] == json.loads((ROOT / "examples" / "girder.json").read_text())


def test_the_installed_wheel_serves_the_girder_and_its_report(embedded):
    scripts = install_wheel(embedded.folder)
    embedded.environment.pop("PYTHONPATH", None)
    probe = "import json, sys, service.shipped_examples as s; print(json.dumps([sys.path, s.examples()]))"
    search_path, shipped = json.loads(embedded.call(scripts / "python", "-c", probe).stdout)
    assert str(ROOT) not in search_path
    assert shipped == examples()

    port = free_port()
    process = embedded.start(scripts / "rebarlife", "serve", "--port", str(port), "--workers", "2")
    service = embedded.attach(port, [process]).wait_until_ready()
    analysis = service.submit(shipped["girder"])
    result = service.result(analysis)
    # The separate implementation behind tests/expected gives 1.94.
    assert result["limit_states"]["system"]["beta"][result["years"].index(50)] == pytest.approx(1.94, abs=0.02)
    assert "<svg" in service.client.get(analysis["links"]["report"]).raise_for_status().text
    assert process.stop() == 0
