"""The command's options, its output file, and names that could be mistaken for something else."""

from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.intake.harness import MACHINES, ROUTES, Imported, refusal, run


def test_nothing_is_overwritten_unasked():
    Imported()
    command = ("import", "--facilities", "facilities.csv", "--routes", "routes.csv", "--area", "30x20m", "-o")
    Path("out.flp").write_text("mine")
    assert "--force" in run(*command, "out.flp").stderr
    assert run(*command, "out.flp", "--force", "--area", "3x3m").exit_code == 2
    assert Path("out.flp").read_text() == "mine"
    assert "is the input of --routes" in run(*command, "./routes.csv", "--force").stderr
    assert Path("routes.csv").read_text() == ROUTES
    assert run(*command, "out.flp", "--force").exit_code == 0
    assert run("check", "out.flp").exit_code == 0


def test_a_model_that_fails_its_check_is_not_written():
    assert "would not pass its check" in refusal("--area", "4 x 4 m")


@pytest.mark.parametrize(
    "options",
    [
        ("--area", "30 x 20"),
        ("--area", "30 m"),
        ("--area", "0 x 5 m"),
        ("--speed", "1"),
        ("--speed", "1 s/m"),
        ("--grid", "-1 m"),
        ("--encoding", "base64"),
        ("--column", "width=B"),
        ("--column", "routes.colour=B"),
        ("--column", "demand.min=B"),
        ("--outline", "Walls"),
    ],
)
def test_bad_options(options):
    assert options[0] in refusal(*options)


def test_quantities():
    model = Imported("--area", "3000 cm × 20,5 m", "--speed", "3,6 km/h").model
    assert (model.hall.width, model.hall.depth, model.fleet.speed) == (300, 205, Fraction(1))


def test_names_stay_text():
    name = '"A\ninclude ""x"" # [bold]\x1b[2J {y}"'
    imported = Imported(facilities=f'{MACHINES}{name},1,1\n\n"end\r\nschedule lpt"\n')
    assert 'A include "x" # [bold] [2J {y}' in imported.sizes
    assert "[bold]" in imported.said and "\x1b" not in imported.said + imported.text
    assert imported.model.schedule == "fifo"


@settings(max_examples=40)
@given(st.text(st.characters(categories=("L", "N", "P", "S")), max_size=8))
def test_any_name_arrives(text):
    cell = '"Z' + text.replace('"', '""') + 'z"'
    imported = Imported(facilities=f"{MACHINES}{cell},1,1\n", routes=f"{ROUTES}{cell},1,{cell},1\n")
    name = list(imported.sizes)[-1]
    assert len(imported.sizes) == 4 and imported.work[name] == [(name, 60)]
