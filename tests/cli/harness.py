"""Running the command as a user would, and a model small enough to work out by hand."""

import json
import os
import subprocess
import sys

from click.testing import CliRunner

from flpdsl.cli import main

# With the docks d metres apart, n lots take 5n + d + 5 seconds; d is 10 in `near` and 18 in `far`.
FLOOR = """\
units m, s
param pace = 1
area 20 x 10
facility saw 2 x 2
facility lathe 2 x 2
vehicles { speed pace }
job shaft { route saw 5 -> lathe 5; demand 1..2 uniform }
"""
NEAR = "layout near { saw at (0, 0); lathe at (10, 0) }\n"
FAR = "layout far { saw at (0, 0); lathe at (18, 0) }\n"
PAIR = FLOOR + NEAR + FAR
QUICK = ("--generations", "2", "--threads", "1")
COMMAND = (sys.executable, "-m", "flpdsl")


def write(folder, text, name="model.flp"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path


def run(*arguments, charset="utf-8", **environment):
    environment = {"COLUMNS": "80", "FORCE_COLOR": None, "NO_COLOR": None, **environment}
    runner = CliRunner(charset=charset, env=environment, catch_exceptions=False)
    return runner.invoke(main, [str(argument) for argument in arguments], prog_name="flpdsl")


def document(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def prose(result):
    """What was printed, without its line breaks and padding."""
    return " ".join(result.stdout.split())


def spawn(*arguments, environment=(), **streams):
    return subprocess.Popen([*COMMAND, *map(str, arguments)], env=os.environ | dict(environment), **streams)
