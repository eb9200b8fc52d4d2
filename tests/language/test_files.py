"""Files as people save them, includes, and layouts in files of their own."""

import dataclasses
import os
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flpdsl.language import ModelError, check, layout_text, load, load_layout, loads, quote
from flpdsl.model.errors import FlpError
from flpdsl.model.floor import Layout, Placement
from tests.language.samples import SMALL, TOUR, small

GERMAN = TOUR.replace("lathe", "Fräse")


def _curly(text, opening="“", closing="”"):
    return text.replace('"P', opening + "P").replace('"G', opening + "G").replace('"', closing)


SAVED = {
    "utf-8": GERMAN.encode(),
    "bom": GERMAN.encode("utf-8-sig"),
    "utf-16": GERMAN.encode("utf-16"),
    "utf-16 big end": ("\ufeff" + GERMAN).encode("utf-16-be"),
    "utf-16 without a mark": GERMAN.encode("utf-16-le"),
    "utf-32": GERMAN.encode("utf-32"),
    "cp1252 from a word processor": _curly(GERMAN).replace(" x ", " × ").replace("->", "–>").encode("cp1252"),
    "crlf": GERMAN.replace("\n", "\r\n").encode(),
    "cr": GERMAN.replace("\n", "\r").encode(),
    "manual line breaks": GERMAN.replace("\n", "\v").encode(),
    "tabs": GERMAN.replace("  ", "\t").replace(" x ", "\tx\t").encode(),
    "no last line end": GERMAN.rstrip().encode(),
    "german quotes": _curly(GERMAN, "„", "“").encode(),
    "no-break spaces": GERMAN.replace(" ", "\xa0").encode(),
    "arrows and dots": GERMAN.replace("->", "→").replace("..", "…").encode(),
    "decomposed accents": unicodedata.normalize("NFD", GERMAN).encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_model(way, tmp_path):
    (tmp_path / "m.flp").write_bytes(SAVED[way])
    checked = check(tmp_path / "m.flp")
    assert checked.model == loads(GERMAN)
    assert ["Windows-1252" in d.message for d in checked.diagnostics] == [True] * way.startswith("cp1252")


@pytest.mark.parametrize(
    ("data", "words"),
    [(b"PK\x03\x04...", "document"), (b"{\\rtf1", "document"), (b"area\0 1 x 1 m, but then more", "not text")],
)
def test_what_is_not_text(data, words, tmp_path):
    (tmp_path / "m.flp").write_bytes(data)
    with pytest.raises(ModelError, match=words):
        load(tmp_path / "m.flp")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(**files):
        for name, text in files.items():
            path = tmp_path / f"{name.replace('__', '/')}.flp"
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8")

    return write


def test_a_missing_file_and_a_folder(folder):
    folder(plant=SMALL)
    with pytest.raises(ModelError, match=r"(?s)plnt.flp:1:1: .* does not exist.*did you mean plant.flp"):
        load("plnt.flp")
    with pytest.raises(ModelError, match="is a folder"):
        load(".")


def test_includes_are_relative_and_keep_their_own_units(folder):
    folder(
        main=SMALL + 'include "parts\\one.flp"; facility e 1 x 1',
        parts__one='units cm, s; facility c 300 x 100; include "two.flp"',
        parts__two="facility d 400 x 100",
    )
    checked = check("main.flp")
    assert [(f.name, f.width) for f in checked.model.facilities[2:]] == [("c", 3), ("d", 4), ("e", 1)]
    assert [path.as_posix() for path in checked.files] == ["main.flp", "parts/one.flp", "parts/two.flp"]


def test_units_may_come_from_an_included_file(folder):
    folder(main=SMALL.replace("units m, s", 'include "common.flp"'), common="units m, s")
    assert load("main.flp").hall.width == 20


def test_an_error_names_the_included_file(folder):
    folder(main=SMALL + 'include "more.flp"', more="\nfacility A 1 x 1")
    with pytest.raises(ModelError, match=r"(?s)^more.flp:2:10: error: duplicate.*main.flp:3"):
        load("main.flp")


def test_a_missing_include_is_the_only_error(folder):
    folder(main='include "hall.flp"; flow a -> b 1')
    (error,) = check("main.flp").diagnostics
    assert (error.column, error.message[:20]) == (9, "cannot read hall.flp")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_an_include_never_waits_on_a_pipe(folder):
    folder(main=SMALL + 'include "pipe"')
    os.mkfifo("pipe")
    assert "not a regular file" in check("main.flp").diagnostics[0].message


def test_a_cycle_is_named(folder):
    folder(main=SMALL + 'include "a.flp"', a='include "b.flp"', b='include "./a.flp"')
    (error,) = check("main.flp").diagnostics
    assert error.message == "include cycle: a.flp -> b.flp -> a.flp"


def test_diamonds_do_not_multiply_and_depth_is_limited(folder):
    folder(**{f"d{n}": f'include "d{n + 1}.flp"\n' * 10 for n in range(16)}, d16="flow b -> a 5")
    folder(main=SMALL + 'include "d1.flp"', deeper=SMALL + 'include "d0.flp"')
    assert [flow.trips for flow in load("main.flp").flows] == [1, 5]
    with pytest.raises(ModelError, match="at most 16 deep"):
        load("deeper.flp")


def test_a_layout_file_uses_its_own_units_or_else_the_models(folder):
    model = small("param far = 500 cm; facility c 1 x 1 { fixed at (9, 0) }")
    folder(own="units cm, s\nlayout l { A at (100, 0); b at (500, 0) rotated 90 }")
    folder(bare="layout l { b at (far, 0) rotated 90; a at (1, 0) }")
    expected = Layout("l", (Placement(1, 0), Placement(5, 0, 90), Placement(9, 0)))
    assert load_layout(model, "own.flp") == load_layout(model, "bare.flp") == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no `layout` block"),
        ("layout l {}; layout k {}", "not several"),
        ("layout l { saw at (8, 3) }", 'does not place lathe and "Paint booth"'),
        ("layout l { sav at (8, 3) }", "did you mean saw?"),
        ("layout l { saw at 8 }", r"l.flp:1:19: error: expected `\(`"),
    ],
)
def test_bad_layout_files(folder, text, words):
    folder(l=text)
    with pytest.raises(ModelError, match=words):
        load_layout(loads(TOUR), "l.flp")


NAMES = st.text(st.characters(exclude_categories=("Cc", "Cs", "Z")) | st.sampled_from(' "\\#“”'), min_size=1)


@given(NAMES.map(lambda name: unicodedata.normalize("NFC", name)))
def test_any_name_reads_back(name):
    text = f"area 9 x 9 m; facility {quote(name)} 1 x 1 m; flow {quote(name)} -> {quote(name)} 0"
    assert loads(text).facilities[0].name == name


@pytest.mark.parametrize("name", ["", "a\nb", "a\tb", "\x1b[0m"])
def test_quote_refuses_what_cannot_be_a_name(name):
    with pytest.raises(FlpError, match="a name cannot"):
        quote(name)


@pytest.mark.parametrize("units", ["", "units ft, s", "units mm, min"])
@pytest.mark.parametrize("grid", ["0.1 m", "7 inch", "0.123456789012345678901234567890123 m"])
def test_a_written_layout_reads_back_alone_included_and_pasted(folder, units, grid):
    base = f'{units}\narea 9 x 9 m {{ grid {grid} }}; facility "a ""b"" \\" 1 x 1 m; facility at 1 x 1 m\n'
    base += "flow at -> at 0\n"
    model = loads(base)
    layout = Layout("best so far", (Placement(3, 0, 270), Placement(30, 17)))
    folder(saved=layout_text(model, layout), main=base + 'include "saved.flp"')
    assert load_layout(model, "saved.flp") == layout
    assert load("main.flp").layouts["best so far"] == layout
    assert loads(base + layout_text(model, layout)).layouts["best so far"] == layout


def test_the_written_layout():
    model = loads(TOUR)
    assert layout_text(model, dataclasses.replace(model.layouts["today"], name="new")) == (
        "layout new {\n  store at (0 m, 8 m)\n  saw at (8 m, 3 m)\n  lathe at (16 m, 14 m) rotated 90\n"
        '  "Paint booth" at (27 m, 1 m)\n}\n'
    )
