"""Says in plain words why a statement cannot be read."""

import re
import unicodedata

from flpdsl.language.diagnostics import Report, closest, listed, shortened
from flpdsl.language.grammar import BLOCKS, END, TOP, grammar
from flpdsl.language.tree import Located, Span, Token
from flpdsl.language.units import UNIT_HELP, meant_unit
from flpdsl.language.vocabulary import FORMS

Fault = tuple[Located, str, str | None]

_WORDS = {"NUMBER": "a number", "NAME": "a name", "UNIT": "a unit", "_ARROW": "`->`", "_RANGE": "`..`"}
_NAMED_STATEMENTS = {
    "in_layout": "place",
    "in_outlook": "change",
    "in_table": "weights",
    "in_settings": "setting",
    "quantity": "value",
}
_OTHER_WORDS = {
    "machine": "facility",
    "station": "facility",
    "hall": "area",
    "product": "job",
    "part": "job",
    "by": "x",
    "top": "north",
    "bottom": "south",
    "left": "west",
    "right": "east",
}
_DECIMAL_COMMA = re.compile(r"[0-9]+,[0-9]+")


def explain(tokens: list[Token], index: int, context: str, opens: bool, report: Report) -> str:
    """Reports the fault at `tokens[index]`, and returns the kind of statement that was likely meant."""
    expected = grammar().expected(tokens[:index], context)
    kind = _meant(tokens[0], context)
    fault = (
        _bad_character(tokens, index)
        or _decimal_comma(tokens, index)
        or (_bad_start(tokens[0], context, kind) if index == 0 and context not in _NAMED_STATEMENTS else None)
        or _unexpected(tokens, index, expected, opens, kind)
    )
    report.error(*fault)
    return kind


def open_quote(tokens: list[Token]) -> Token | None:
    return next((token for token in tokens if token.type == "STRAY" and token.quoted), None)


def _keywords(terminals: set[str]) -> list[str]:
    return [word for word, terminal in grammar().keywords.items() if terminal in terminals]


def _starters(context: str) -> list[str]:
    return _keywords(grammar().expected([], context))


def _near(word: str, keywords: list[str]) -> str | None:
    other = _OTHER_WORDS.get(word.lower())
    return other if other in keywords else closest(word, keywords)


def _meant(first: Token, context: str) -> str:
    if context in _NAMED_STATEMENTS:
        return _NAMED_STATEMENTS[context]
    starters = _starters(context)
    if first.word in starters:
        return first.word
    return "" if _home(first.word) else _near(first.text, starters) or ""


def _home(word: str) -> str | None:
    """Where statements that begin with this word belong."""
    if word in _starters(TOP):
        return "outside all blocks"
    homes = (f"in the block of `{owner}`" for owner, context in BLOCKS.items() if word in _starters(context))
    return next(homes, None)


def _bad_character(tokens: list[Token], index: int) -> Fault | None:
    if quote := open_quote(tokens):
        return quote, "this quote is never closed", 'end the name with " on the same line'
    if index == len(tokens):
        return None
    token = tokens[index]
    rest = token.source.text[token.start : token.start + 7]
    if rest in ("<<<<<<<", "=======", ">>>>>>>"):
        return token, "this line is left over from a merge conflict", "keep one side and remove the markers"
    if rest.startswith(("//", "/*")):
        return token, f"`{rest[:2]}` does not start a comment", "comments start with #"
    if token.type == "STRAY" and token.text in "'‘’`":
        return token, "names take double quotes", 'write "Paint booth"; for feet, write ft'
    if token.type == "STRAY" and not token.text.isprintable():
        name = unicodedata.name(token.text, "a control character").lower()
        return token, f"there is an invisible character here (U+{ord(token.text):04X}, {name})", "delete it"
    return None


def _decimal_comma(tokens: list[Token], index: int) -> Fault | None:
    if tokens[0].word == "rotate":
        return None
    for at in reversed(range(max(1, index - 4), min(index + 1, len(tokens) - 1))):
        before, comma, after = tokens[at - 1 : at + 2]
        span = Span(comma.source, before.start, after.end)
        text = span.source.text[span.start : span.end]
        if _DECIMAL_COMMA.fullmatch(text) and not _separates(tokens, at, index):
            hint = f"write {text.replace(',', '.')}"
            if len(after.text) == 3:
                hint += f", or {text.replace(',', '')} if the comma groups thousands"
            return span, f"`{text}` has a decimal comma; numbers take a point", hint
    return None


def _separates(tokens: list[Token], comma: int, stuck: int) -> bool:
    """Whether a comma is the one that belongs in `(3,4)` or in `1:5,2:5`."""
    kinds = [token.type for token in tokens[max(0, comma - 2) : comma + 3]]
    return comma != stuck and (kinds[-1] == "COLON" or (kinds[0] == "LPAR" and kinds[-1] != "COMMA"))


def _bad_start(first: Token, context: str, meant: str) -> Fault:
    found = shortened(first.text)
    if home := _home(first.word):
        return first, f"`{found}` does not belong here", f"move it {home.replace('in the', 'into the')}"
    choices = f"a statement here starts with {listed(_starters(context), most=20)}"
    return first, f"`{found}` is not a statement", f"did you mean {meant}?" if meant else choices


def _unexpected(tokens: list[Token], index: int, expected: set[str], opens: bool, kind: str) -> Fault:
    form = f"write it like this: {FORMS[kind]}" if kind in FORMS else None
    last = tokens[-1]
    if index == len(tokens):
        after = Span(last.source, last.end, last.end)
        if opens and END in expected:
            return after, "this statement takes no block", form
        return after, f"expected {_described(expected)} after `{shortened(last.text)}`", form
    token = tokens[index]
    found = shortened(token.text)
    message = f"expected {_described(expected)}, but found `{found}`"
    before = tokens[index - 1] if index else None
    if token.text.isalpha():
        if "UNIT" in expected and (unit := meant_unit(token.word)):
            return token, f"`{found}` is not a unit", f"did you mean {unit}?"
        if keyword := _near(token.text, _keywords(expected)):
            return token, message, f"did you mean {keyword}?"
        if END in expected and _home(token.word):
            return token, message, "put `;` or a line end between two statements"
        if "UNIT" in expected and (before is None or before.type != "NAME"):
            return token, message if "X" in expected else f"`{found}` is not a unit", UNIT_HELP
    if token.type == "COMMA" and END in expected:
        return token, message, "put `;` or a line end between two statements"
    if kind in ("demand", "change") and token.text[0] in "-–—" and "_RANGE" in expected:
        return token, message, "a range is written 2..8"
    if _split_name(tokens, index):
        return token, message, f"a name with blanks or signs, or a digit first, needs quotes; {form}"
    return token, message, form


def _split_name(tokens: list[Token], index: int) -> bool:
    token = tokens[index]
    if index and tokens[index - 1].type == "NAME" and not tokens[index - 1].quoted:
        before = tokens[index - 1]
        touching = before.end == token.start and token.type in ("STRAY", "NUMBER", "SLASH")
        return touching or token.type == "NAME" or (index > 1 and tokens[index - 2].type == "NAME")
    following = tokens[index + 1] if index + 1 < len(tokens) else None
    return token.type == "NUMBER" and following is not None and following.start == token.end


def _described(expected: set[str]) -> str:
    """What may come next. Parts that can be left out are only noise beside one that cannot."""
    left_out = {"_TIMES", "PERCENT", "SLASH", END}
    if "NUMBER" in expected:
        left_out.add("NAME")
    if len(expected) > 1:
        left_out.add("UNIT")
    spellings = grammar().spellings
    words = sorted(_WORDS.get(name) or f"`{spellings[name]}`" for name in expected - left_out)
    return listed(words + ["the end of the statement"] * (END in expected))
