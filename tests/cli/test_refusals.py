import json
import os
import subprocess
import sys

import pytest

from flpdsl.version import __version__
from tests.cli.harness import FLOOR, PAIR, run, spawn, write

MANY_JOBS = "".join(f"job j{n} {{ route saw 1 -> lathe 1; demand 1..10 }}\n" for n in range(8))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", (), "the model is empty"),
        (FLOOR.replace("-> lathe", "-> lath"), (), "did you mean lathe?"),
        (FLOOR + "facility SAW 1 x 1", (), "model.flp:8:10"),
        (FLOOR.replace("1..2", "2..1"), (), "1..2"),
        (FLOOR.replace("speed pace", "speed 0"), (), "speed"),
        (FLOOR.replace("saw 2 x 2", "saw 30 x 30"), (), "hall"),
        (FLOOR + MANY_JOBS, ("--evaluator", "exhaustive"), "10,000,000"),
        (FLOOR, ("--set", "pase=2"), "pace"),
        (FLOOR, ("--set", "pace"), "NAME=VALUE"),
        (FLOOR, ("--method", "magic"), "memetic"),
        (FLOOR, ("--threads", "0"), "'--threads': write a whole number from 1 up"),
        (FLOOR, ("--generations", "-1"), "generations"),
        (FLOOR, ("--time-limit", "nan"), "time limit"),
        (FLOOR, ("--time-limit", "2min"), "write a number of seconds, such as 90, not '2min'"),
        (FLOOR, ("--generations", "1.5"), "write a whole number, not '1.5'"),
        (FLOOR, ("--seed", "-1"), "seed"),
        (PAIR, ("--start", "naer"), "did you mean near?"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_bad_input_names_its_cause_and_spares_the_save_file(tmp_path, text, options, cause):
    saved = write(tmp_path, "earlier work", "best.flp")
    result = run("solve", write(tmp_path, text), "--save", saved, "--json", *options)
    assert result.exit_code == 2
    assert cause in result.stderr and cause in json.loads(result.stdout)["error"]
    assert saved.read_text() == "earlier work"


def test_a_missing_model(tmp_path):
    result = run("solve", tmp_path / "absent.flp")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "absent.flp" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("evaluate",), "--layout; the model has near, far"),
        (("evaluate", "--layout", "other"), "the model has near, far"),
        (("compare", "near"), "at least two"),
        (("export", "--layout", "near", "-o", "plan.png"), ".lif.json"),
        (("export", "--layout", "near", "-o", "plan.svg", "--table", "schedule"), "--table"),
        (("evaluate", "--layout", "near", "--report", "model.flp"), "would overwrite model.flp"),
        (("evaluate", "--layout", "near", "--report", "other.flp"), "does not write .flp"),
        (("evaluate", "near"), "--layout near"),
        (("evaluate", "--layout", "near", "far"), "far is one argument too many"),
        (("export", "near", "-o", "plan.svg"), "--layout near"),
        (("solve", "--report", "page.PDF"), "print the page of --report from a browser); end the name in .html"),
        (("compare", "near", "far", "--report", "routes.csv"), "--report does not write .csv files"),
        (("solve", "--save", "plan.dxf"), "`flpdsl export` writes drawings and tables); end the name in .flp"),
        (("sweep", "--vary", "pace=1,2", "--csv", "runs.xlsx"), "does not write .xlsx files; end the name in .csv"),
        (("sweep", "--vary", "pace=1..4"), "list each value, such as pace=1,2,3,4"),
        (("solve", "--save", "model.flp"), "more than a layout"),
        (("solve", "--save", "out", "--report", "out"), "would overwrite out"),
        (("solve", "--save", "no/best.flp"), "there is no folder"),
        (("solve", "--save", ""), "it is a folder"),
        (("solve", "--report", "reports/"), "it is a folder"),
        (("solve", "--report", "no/page.html"), "there is no folder"),
        (("compare", "near", "far", "--report", "."), "it is a folder"),
        (("export", "--layout", "near", "-o", "no/plan.svg"), "there is no folder"),
    ],
)
def test_bad_usage_is_refused_before_any_work(tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    for work in ("solve", "evaluate"):
        monkeypatch.setattr(f"flpdsl.api.solving.{work}", lambda *_, **__: pytest.fail("work was begun"))
    model = write(tmp_path, PAIR)
    result = run(arguments[0], "model.flp", *arguments[1:])
    assert result.exit_code == 2 and cause in result.stderr
    assert list(tmp_path.iterdir()) == [model] and model.read_text() == PAIR


def test_a_mistyped_command_gets_a_hint():
    assert "did you mean solve?" in run("slove").stderr
    assert "did you mean flpdsl solve plant.flp?" in run("plant.flp").stderr
    assert "did you mean flpdsl --help?" in run("help").stderr


def test_a_model_named_without_its_ending_gets_a_hint(tmp_path):
    model = write(tmp_path, FLOOR, "b.flp")
    assert f"did you mean {model}?" in run("check", tmp_path / "b").stderr


@pytest.mark.parametrize(("name", "kind"), [("machines.csv", "table"), ("book.XLSX", "table"), ("hall.dxf", "drawing")])
def test_a_table_or_drawing_in_place_of_a_model_points_to_import(tmp_path, name, kind):
    result = run("solve", write(tmp_path, "Name,Width\nSaw,4\n", name))
    assert result.exit_code == 2 and result.stderr.count("error:") == 1
    assert f"it is a {kind}" in result.stderr and "flpdsl import" in result.stderr


def test_version():
    assert run("--version").stdout == f"flpdsl {__version__}\n"


def test_help_lists_every_command_without_loading_the_engine():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "flpdsl", "--help"], capture_output=True, text=True
    )
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "click" in imported and not imported & {"numba", "scipy", "numpy"}
    assert all(f"\n  {name} " in result.stdout for name in ("solve", "evaluate", "check", "compare", "export"))


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_a_closed_pipe_costs_neither_a_traceback_nor_the_report(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ("evaluate", write(tmp_path, PAIR), "--layout", "near", "--report", tmp_path / "page.html")
    process = spawn(*arguments, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    errors = process.communicate()[1]
    assert process.returncode == 141 and b"Error" not in errors
    assert (tmp_path / "page.html").exists()
