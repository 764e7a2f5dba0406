"""The wheel, installed away from the checkout, holds all that the service needs."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from models.analyses.registry import kinds
from service.shipped_examples import examples
from tests.harness import free_port
from tests.harness.bodies import sized
from tests.models.requests import ROOT


def lend_kernels(site):
    """Spares compiling them again. Each is named for a digest of its sources, so only the same sources can use it."""
    for compiled in (ROOT / "models").rglob("__pycache__/*.nb[ic]"):
        copy = site / compiled.relative_to(ROOT)
        copy.parent.mkdir(exist_ok=True)
        shutil.copy(compiled, copy)


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """The scripts folder of a new environment that has the wheel, and borrows this one's dependencies."""
    folder = tmp_path_factory.mktemp("wheel")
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
    lend_kernels(Path(paths["purelib"]))
    return scripts


def test_a_checkout_finds_its_examples():
    assert examples()["girder"] == json.loads((ROOT / "examples" / "girder.json").read_text())


def test_the_installed_wheel_serves_the_girder_and_its_report(scripts, embedded):
    embedded.environment.pop("PYTHONPATH", None)
    probe = "import json, sys; print(json.dumps(sys.path))"
    assert str(ROOT) not in json.loads(embedded.call(scripts / "python", "-c", probe).stdout)

    port = free_port()
    process = embedded.start(scripts / "rebarlife", "serve", "--port", str(port), "--workers", "2")
    service = embedded.attach(port, [process]).wait_until_ready()
    analysis = service.submit(sized("girder", 200_000))
    result = service.result(analysis)
    # The separate implementation behind tests/expected gives 1.94.
    assert result["limit_states"]["system"]["beta"][result["years"].index(50)] == pytest.approx(1.94, abs=0.02)
    assert "<svg" in service.client.get(analysis["links"]["report"]).raise_for_status().text
    for path in ("/", "/console/main.js", "/console/form/form.css"):
        assert service.client.get(path).status_code == 200
    assert process.stop() == 0


def test_every_example_is_written_out_and_runs_from_the_installed_wheel(scripts, embedded):
    embedded.environment.pop("PYTHONPATH", None)
    folder = embedded.folder / "examples"
    assert embedded.call(scripts / "rebarlife", "examples", "--to", folder).returncode == 0
    assert {file.stem: json.loads(file.read_bytes()) for file in folder.iterdir()} == examples()

    driver = Path(__file__).with_name("every_example.py")
    run = embedded.call(scripts / "python", "-I", driver, folder, seconds=900)
    assert run.returncode == 0, run.stderr[-3000:]
    summaries = json.loads(run.stdout)
    assert summaries.keys() == examples().keys()
    for name, summary in summaries.items():
        assert "Computed by rebarlife engine" in summary, name
        assert not re.search(r"\b(nan|None)\b", summary), name

    pages = {file.stem: file.read_text(encoding="utf-8") for file in folder.glob("*.html")}
    assert {examples()[name]["kind"] for name in pages} == kinds().keys()
    parts = ('class="answer"', "<svg", ">Inputs<", ">Assumptions<", ">Models and their sources<", "rebarlife engine")
    for name, page in pages.items():
        places = [page.index(part) for part in parts]
        assert places == sorted(places), name
        assert "built in 1975" in page, name
        if "target_beta" in json.dumps(examples()[name]):
            assert "reference period runs from construction" in page, name
