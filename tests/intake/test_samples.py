"""The sample plant, against the figures of an independent implementation."""

import json
from pathlib import Path

import pytest

from flpdsl import language
from tests.intake.harness import SAMPLES, attempt, run, saved, workbook

LISTS = ["machines", "machines_excel_de"]
ROUTINGS = [
    {"routes": "routes_long"},
    {"routes": "routes_long_filled_down"},
    {"routes": "routes_wide", "times": "times_wide"},
]


def text_of(name):
    return (SAMPLES / f"{name}.csv").read_text(encoding="cp1252" if name.endswith("_de") else "utf-8-sig")


def as_csv(tables):
    return {option: SAMPLES / f"{name}.csv" for option, name in tables.items()}


def as_workbooks(tables):
    return {option: saved(workbook(Sheet1=text_of(name)), f"{name}.xlsx") for option, name in tables.items()}


def as_one_workbook(tables):
    sheets = {f"Sheet{n}": text_of(name) for n, name in enumerate(tables.values())}
    return dict.fromkeys(tables, saved(workbook(Cover=[["Hall 2"]], **sheets)))


def figures(tables):
    result = attempt("--speed", "1 m/s", **tables)
    assert (result.exit_code, result.stderr) == (0, "")
    text = Path("out.flp").read_text(encoding="utf-8")
    assert language.format_text(text) == text
    return json.loads(run("evaluate", "out.flp", "--layout", SAMPLES / "today.flp", "--json").stdout)


@pytest.mark.parametrize("save", [as_csv, as_workbooks, as_one_workbook])
@pytest.mark.parametrize("machines", LISTS)
class TestSamplePlant:
    @pytest.mark.parametrize("routing", ROUTINGS)
    def test_routings(self, save, machines, routing):
        found = figures(save({"facilities": machines, **routing, "demand": "demand"}))
        makespan = [found["makespan"][key] for key in ("expected", "nominal", "worst")]
        assert [*makespan, found["travel"]["expected"]] == pytest.approx([6083.549796, 6090, 8730, 480])

    @pytest.mark.parametrize("flows", ["from_to", "flows"])
    def test_flows(self, save, machines, flows):
        assert figures(save({"facilities": machines, "flows": flows}))["travel"]["expected"] == 480
