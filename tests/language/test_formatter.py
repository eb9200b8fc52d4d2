import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flpdsl.language import ModelError, format_text, layout_text, loads
from tests.language.fuzzing import JUNK, examine, generated, mutated
from tests.language.samples import FILES, TOUR

UNTIDY = """

# About
UNITS M,Min;factory  plant
AREA 36.0x24{


GRID .50;;}#hall



facility “saw” 5×2M{ # noisy
    in West at 1
  # the other end
  out east

}
job j{demand{4:25 %
 6 : 75%,};route saw 1e1→ # rough
# then
 "Paint booth" 90S
-> saw 007}
solve{METHOD GA{Population 60}}
layout none{
}
# The end"""

TIDY = """\
# About
units m, min
factory "plant"
area 36.0 x 24 { grid .50 }  #hall

facility saw 5 x 2 m {  # noisy
  in west at 1
  # the other end
  out east
}
job j {
  demand { 4: 25%, 6: 75% }
  route saw 1e1  # rough
      # then
      -> "Paint booth" 90 s -> saw 007
}
solve {
  method ga { population 60 }
}
layout none {}
# The end
"""


def test_the_canonical_form():
    assert format_text(UNTIDY) == TIDY


def test_long_routes_and_tables_are_broken_up():
    route = " -> ".join(["machine 12.5"] * 20)
    table = ", ".join(f"{lots}: 1" for lots in range(30))
    lines = format_text(f"job j {{ route {route}; demand {{ {table} }} }}").splitlines()
    assert max(map(len, lines)) <= 100
    assert lines[2].startswith("      -> machine 12.5 -> ")
    assert "    29: 1" in lines


def test_only_faulty_syntax_stands_in_the_way():
    assert format_text("flow  a->b -1") == "flow a -> b -1\n"
    assert format_text("\n") == ""
    with pytest.raises(ModelError, match="plant.flp:1:8"):
        format_text("flow a b 1", "plant.flp")


def test_a_written_layout_is_canonical():
    model = loads(TOUR)
    assert format_text(text := layout_text(model, model.layouts["today"])) == text


@pytest.mark.parametrize("path", FILES[::4], ids=lambda path: path.name)
def test_real_models_keep_their_meaning(path):
    assert examine(path.read_text(encoding="utf-8")) == "valid"


@pytest.mark.parametrize("seed", range(40))
def test_generated_models_keep_their_meaning(seed):
    assert examine(generated(seed)) == "valid"


def test_mutated_models_give_only_diagnostics():
    assert {examine(mutated(seed)) for seed in range(200)} == {"valid", "bad syntax", "bad meaning"}


@settings(max_examples=200)
@given(st.lists(st.sampled_from(JUNK), max_size=25).map(" ".join))
def test_word_salad_gives_only_diagnostics(text):
    assert examine(text) != "valid"
