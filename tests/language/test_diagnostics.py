"""One mistake gives one error, at the mistake, in words that say what to change."""

import pickle

import pytest

from flpdsl.language import ModelError, loads, render
from tests.language.samples import SMALL, TOUR, edited, errors, only_error

# What is replaced in the tour, by what, with ^ where the error must point; then words of the error.
MISTAKES = [
    ("facility saw", "^facilty saw", "did you mean facility?"),
    ("saw 5 x 2", "saw 5 ^by 2", "did you mean x?"),
    ("saw 5 x 2", "saw ^5,5 x 2", "decimal comma"),
    ("saw 5 x 2", "saw 5^", "expected `x` after `5`"),
    ("saw 5 x 2", "band saw ^5 x 2", "needs quotes"),
    ("saw 5 x 2", "saw 5 x 2 ^metres", "did you mean m?"),
    ("saw 5 x 2", "saw 5 x ^2 s", "needs a unit of length"),
    ("saw 5 x 2", "saw ^0 x 2", "greater than zero"),
    ("{ in west; out east }", "^{ in west; out east", "never closed"),
    ("in west;", "in west^,", "put `;`"),
    ("in west", "in ^wset", "did you mean west?"),
    ("in west", "^speed 3", "block of `vehicles`"),
    ("in west", "in west; ^in north", "given twice"),
    ("port east", "port east; ^in north", "already sets both"),
    ("capacity 4", "capacity ^1.5", "whole number"),
    ("rotate 0, 180", "rotate 0, ^45", "0, 90, 180 or 270"),
    ("job shaft {", "job shaft^", "expected `{`"),
    ("job shaft {", "job shaft^\n{", "move the `{` up"),
    ("2..8\n}", "2..8\n}^}", "closes no block"),
    ("2..8", "^8..2", "reversed"),
    ("2..8", "2^-8", "a range is written 2..8"),
    ("2..8", "^-1..8", "at least 0"),
    ("2..8", "2..8 normal(5, ^0)", "standard deviation"),
    ("2..8", "2..8 normal(^4,5, 1)", "write 4.5"),
    ("demand 2..8", "^demand 2..8 normal(500, 1)", "no probability"),
    ("demand 2..8", "^demand { 1: 0 }", "weight above zero"),
    ("6: 50%", "^4: 50%", "4 lots twice"),
    ("6: 50%", "6: ^0,5", "decimal comma"),
    ("schedule spt", "job ^idle { route saw 1 }", "has no `demand`"),
    ("schedule spt", "job ^idle { demand 1 }", "has no `route`"),
    ("90 s -> store 1", "90 s -> store 1 ^->", "nothing follows"),
    ("store 1\n  demand 2..8", "store 1 ^->\n  demand 2", "nothing follows"),
    ("lathe 12", "^lathee 12", "did you mean lathe?"),
    ("lathe 12", "^lathe", "has no time"),
    ("lathe 12", "^extraction 12", "declared with `zone`"),
    ("saw 4 -> lathe", "saw 4 ^lathe", "expected `->`"),
    ('"Paint booth" 6', '^"Paint booth 6', "never closed"),
    ('"Paint booth" 6', "^'Paint booth' 6", "double quotes"),
    ('"Gearbox line"', '^"Gearbox\x1b[1m"', "control character (U+001B)"),
    ('"Gearbox line"', '^""', "cannot be empty"),
    ("1.2 m/s", "^1,2 m/s", "write 1.2"),
    ("1.2 m/s", "^0", "speed must be greater than zero"),
    ("1.2 m/s", "^1 km/min", "not a unit"),
    ("vehicles { count fleet; speed 1.2 m/s;", "^vehicles {", "no `speed`"),
    ("count fleet", "count ^flet", "did you mean fleet?"),
    ("fleet = 2", "fleet ^2", "expected `=`"),
    ("fleet = 2", "fleet = ^other; param other = fleet", "fleet -> other -> fleet"),
    ("units m, min", "units ^min, m", "a length and then a time"),
    ("units m, min", "units m, min; ^units m, s", "two different"),
    ("boom 20%", "boom ^20", "did you mean 20%?"),
    ("schedule spt", "outlook bust ^81% {}", "add up to 101%"),
    ("shaft 8..12", "^shat 8..12", "did you mean shaft?"),
    ("shaft 8..12", "shaft 1; ^SHAFT 2", "twice"),
    ("schedule spt", "facility ^SAW 1 x 1", "names ignore letter case"),
    ("schedule spt", "flow saw -> lathe ^-1", "between 0 and"),
    ("schedule spt", "^<<<<<<< HEAD", "merge conflict"),
    ("schedule spt", "require saw at least 1 from ^saw", "to itself"),
    ("(8, 3)", "(8, ^3,5)", "write 3.5"),
    ("(8, 3)", "(^8.2, 3)", "use 8 m or 8.5 m"),
    ("(8, 3)", "(8, 3); ^saw at (9, 3)", "twice"),
    ("saw at (8, 3)", "^sawe at (8, 3)", "did you mean saw?"),
    ("today {\n  saw at (8, 3)", "^today {", "does not place saw"),
    ("rotated 90", "rotated ^-90", "did you mean 270?"),
    ("method ga", "method ^gaa", "did you mean ga?"),
    ("population", "^populaton", "did you mean population?"),
    ("alpha 5%", "alpha ^5", "between 0.0001 and 0.5"),
    ("seed 1", "^schedule spt", "outside all blocks"),
    ("seed 1", "start from ^todya", "did you mean today?"),
    ("# what", "^// what", "comments start with #"),
    ("{ grid 0.5; aisle 2 }", "\n^grid 0.5\naisle 2", "outside its block"),
]


@pytest.mark.parametrize(("old", "new", "words"), MISTAKES)
def test_one_mistake(old, new, words):
    before = edited(old, new).partition("^")[0].split("\n")
    error = only_error(edited(old, new).replace("^", ""))
    assert (error.line, error.column) == (len(before), len(before[-1]) + 1)
    assert words in f"{error.message} {error.hint}"


def test_the_rendered_form():
    assert render(only_error(edited("lathe 12", "lathee 12"))) == (
        "model.flp:20:29: error: unknown facility lathee\n"
        "  20 |   route store 1 -> saw 4 -> lathee 12\n"
        "     |                             ^^^^^^\n"
        "  hint: did you mean lathe?"
    )


def test_carets_allow_for_tabs_and_wide_letters():
    error = only_error(SMALL + "facility 旋盤 1 x 1\n\tflow 旋盤 -> c 1")
    assert error.excerpt == ("    flow 旋盤 -> c 1", " " * 17 + "^")


def test_a_long_line_is_cut_and_control_characters_are_not_shown():
    text = render(only_error(SMALL + "flow a -> b 1; " * 200 + "\x1b" + " " * 500 + "1"))
    assert len(text) < 600
    assert "\x1b" not in text


def test_all_errors_come_at_once_in_order():
    text = TOUR
    for old, new in [("24 {", "{"), ("in west", "in"), ("lathe 12", "lath 12"), ("2..8", "8..2"), ("spt", "")]:
        text = text.replace(old, new)
    assert [error.line for error in errors(text)] == [5, 10, 20, 22, 30]


def test_a_faulty_heading_does_not_hide_faults_in_its_block():
    assert [error.column for error in errors(edited("saw 5 x 2 { in west", "saw 5 y 2 { in up"))] == [16, 25]


def test_a_missing_units_line_is_one_error():
    assert "`units m, s`" in only_error(edited("units m, min", "")).hint


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("# nothing yet\n", "empty"),
        (SMALL.replace("area 20 x 10", ""), "no `area`"),
        (SMALL.replace("flow a -> b 1", ""), "no `job` and no `flow`"),
        ("units m, s; layout l { a at (1, 1) }", "a layout, but no model"),
        (SMALL + "solve { minimize expected makespan }", "without jobs"),
        (
            SMALL + "job j { route a; demand 1 }; solve { minimize worst 5% makespan; evaluator nominal }",
            "sees one scenario only",
        ),
    ],
)
def test_faults_of_the_whole(text, words):
    assert words in only_error(text).message


@pytest.mark.parametrize(
    ("params", "words"),
    [
        ({"flet": "3"}, "did you mean fleet?"),
        ({"fleet": "three"}, "must be set to a number"),
        ({"fleet": "1,5"}, "decimal comma"),
        ({"fleet": ""}, "set to nothing"),
        ({"fleet": "2; seed 3"}, "found `;"),
        ({"fleet": "0"}, "not 0 (from fleet)"),
        ({"fleet": "2 m"}, "plain number"),
    ],
)
def test_bad_overrides(params, words):
    assert words in render(only_error(TOUR, params))


def test_the_error_survives_a_trip_between_processes():
    with pytest.raises(ModelError) as raised:
        loads("area")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.diagnostics, copy.exit_code) == (raised.value.diagnostics, 2)
    assert str(copy) == "\n".join(map(render, copy.diagnostics))
