import json
import os
import signal

import pytest
from typer.testing import CliRunner

from models.analyses import registry
from models.analyses.kind import WorkLimits
from models.analyses.local import run_here
from service.cli import app, local_pool
from tests.harness import eventually
from tests.harness.bodies import endless, sized, small
from tests.harness.processes import PATIENCE_SECONDS, is_running


def saved(folder, request):
    file = folder / "request.json"
    file.write_text(json.dumps(request))
    return str(file)


def run(*arguments, **environment):
    return CliRunner().invoke(app, ["run", *map(str, arguments)], env=environment)


def test_json_output_is_the_models_result_alone_for_any_number_of_workers(embedded):
    request = sized("girder", 400_000)
    assert registry.accept(request, WorkLimits()).cost.chunks > 1
    expected = run_here(registry.load(request)).model_dump(mode="json")
    for workers in "12":
        ran = embedded.call("rebarlife", "run", saved(embedded.folder, request), "--json", "--workers", workers)
        assert json.loads(ran.stdout) == expected
        assert "100%" in ran.stderr


def test_the_summary_gives_the_answer_first_and_every_warning(tmp_path):
    request = saved(tmp_path, small())
    (warning,) = json.loads(run(request, "--json").stdout)["warnings"]
    name, answer, *rest = (" ".join(block.split()) for block in run(request).stdout.split("\n\n"))
    assert name == small()["name"]
    assert "the target β = 3.3" in answer
    assert f"WARNING at /method/samples: {warning['detail']}" in rest


def test_a_seed_that_was_drawn_is_reported_and_repeats_the_result(tmp_path):
    request = small()
    del request["seed"]
    first = json.loads(run(saved(tmp_path, request), "--json").stdout)
    assert json.loads(run(saved(tmp_path, request | {"seed": first["seed"]}), "--json").stdout) == first


def test_a_bad_request_exits_2_with_every_pointer(tmp_path):
    request = small(target_beat=3)
    request["member"]["bars"][0]["cover_mm"]["cov"] = -0.1
    request["member"]["span_m"] = float("nan")
    ran = run(saved(tmp_path, request), "--json", "--report", tmp_path / "report.html")
    assert (ran.exit_code, ran.stdout) == (2, "")
    for line in (
        "/target_beat: is not a known",
        "/member/bars/0/cover_mm/cov: is -0.1",
        "/member/span_m: is NaN",
    ):
        assert line in ran.stderr
    assert not (tmp_path / "report.html").exists()


@pytest.mark.parametrize(("name", "words"), [("absent", "No such file"), (".", "directory"), ("cut", "line 2")])
def test_a_file_that_holds_no_request_exits_2(tmp_path, name, words):
    (tmp_path / "cut").write_text('{\n"kind": ')
    ran = run(tmp_path / name)
    assert ran.exit_code == 2
    assert words in ran.stderr


@pytest.mark.parametrize(("limit", "words"), [("1999", "/method/samples"), ("many", "REBARLIFE_MAX_SAMPLES")])
def test_the_work_limits_come_from_the_environment(tmp_path, limit, words):
    ran = run(saved(tmp_path, small()), REBARLIFE_MAX_SAMPLES=limit)
    assert ran.exit_code == 2
    assert words in ran.stderr


@pytest.mark.parametrize("name", ["absent/report.html", ".", "request.json", "request.json/report.html"])
def test_a_report_that_cannot_be_written_is_refused_before_computing(tmp_path, monkeypatch, name):
    monkeypatch.setattr(local_pool, "run_locally", lambda *_: pytest.fail("computed"))
    ran = run(saved(tmp_path, small()), "--report", tmp_path / name)
    assert ran.exit_code == 2
    assert "--report" in ran.stderr
    assert json.loads((tmp_path / "request.json").read_text()) == small()


def test_a_full_disk_loses_the_report_but_not_the_result(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(type(tmp_path), "write_bytes", full)
    ran = run(saved(tmp_path, small()), "--json", "--report", tmp_path / "report.html")
    assert ran.exit_code == 1
    assert "No space left" in ran.stderr
    assert json.loads(ran.stdout)["samples"] == 2000


def test_it_works_in_ascii_from_a_folder_with_packages_named_like_ours(embedded):
    (embedded.folder / "service").mkdir()
    for name in ("models.py", "workers.py", "service/__init__.py"):
        (embedded.folder / name).write_text("raise SystemExit('the wrong module')")
    request = saved(embedded.folder, small(name="Brücke"))
    ran = embedded.call("rebarlife", "run", request, "--report", "report.html", PYTHONIOENCODING="ascii")
    assert ran.returncode == 0, ran.stderr
    assert "the target beta = 3.3" in " ".join(ran.stdout.split())
    assert "Brücke</h1>" in (embedded.folder / "report.html").read_text(encoding="utf-8")


@pytest.fixture
def computing(embedded):
    """A long run with two workers, and those workers, once they have begun."""
    (embedded.folder / "old.html").write_text("the last report")
    request = saved(embedded.folder, endless())
    # A shell's background job ignores SIGINT, and the run would inherit that.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = embedded.start("rebarlife", "run", request, "--workers", "2", "--report", "old.html")
    signal.signal(signal.SIGINT, handler)

    def busy_workers():
        process.require_running()
        children = process.family()[1:]
        return len(children) == 2 and all(child.cpu_times().user > 0.1 for child in children) and children

    children = eventually(busy_workers, "two busy workers")
    yield process, children
    for child in filter(is_running, children):
        child.kill()


def test_ctrl_c_leaves_no_children_no_traceback_and_the_old_report(embedded, computing):
    process, children = computing
    # As a terminal does: to the whole group, which the run was started as the head of.
    os.killpg(process.popen.pid, signal.SIGINT)
    assert process.popen.wait(PATIENCE_SECONDS) == 130
    assert not any(map(is_running, children))
    assert "Traceback" not in process.log
    assert (embedded.folder / "old.html").read_text() == "the last report"


def test_the_workers_of_a_killed_run_end_by_themselves(computing):
    process, children = computing
    process.stop(signal.SIGKILL)
    eventually(lambda: not any(map(is_running, children)), "the workers to end")


def test_a_killed_worker_ends_the_run_with_its_cause(computing):
    process, children = computing
    children[0].kill()
    assert process.popen.wait(PATIENCE_SECONDS) == 1
    assert "a computing process was killed" in process.log
    assert not any(map(is_running, children))
