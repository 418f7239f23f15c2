"""Where a name ends in an LP file.

Tools write names that the format forbids: `make[t-shirt]`, `t-shirt`, `2nd`, `x_08:00`. Their
characters are masked, so that the grammar sees one word.
"""

import functools
import re
from collections import Counter
from typing import Literal

from invlp.files.programs.declared import Declared

Writer = Literal["gurobi", "pulp"]

# Possessive quantifiers keep the time linear in long runs of spaces or digits.
NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+"
LETTER = r"[^\s+\-*^:<>=]"
NAME = rf"[^\s+\-*^:<>=0-9.,;/\[\]]{LETTER}*+"

_SPECIAL = " \t+-*^:<>=\u2013"
_START = "\U000f00ff"  # before a name that starts like a number
_MASK = {ord(sign): 0xF0000 + index for index, sign in enumerate(_SPECIAL)}
_UNMASK = {mask: sign for sign, mask in _MASK.items()} | {ord(_START): None}
_INDEX = re.compile(
    r"\[(?<=[^\s+\-*^:<>=]\[)(?:[^\[\]\n^]|\[[^\[\]\n]*+\])*+\]"
    r"|\((?<=[^\s+\-*^:<>=]\()(?:(?! [-+<>=])[^()\n]|\([^()\n]*+\))*+\)"
)
_WRITERS: dict[Writer, re.Pattern[str]] = {
    "gurobi": re.compile(r"^\\ LP format - for model browsing", re.MULTILINE),
    "pulp": re.compile(r"\A\s*\\\*.*\*\\"),
}
_WORD = re.compile(r"[^\s+<>=:]++")
_NAMES = re.compile(rf"(?:{NUMBER})?+({NAME})?")
_PLAIN = re.compile(rf"-?(?:{NUMBER}|{NAME})?|(?i:semi-continuous|semi-integers?|multi-objectives)")
_HYPHENATED = re.compile(rf"(?!.*[\])]-){NAME}(?:-{LETTER}++)++")
_NUMBERED = re.compile(rf"[0-9.]{LETTER}*+(?:-{LETTER}++)*+")
_AFTER_A_NUMBER = re.compile(rf"[-+:\n] *+{NUMBER} ++([0-9.][^\s+<>=:]*+)")
_WITH_COLON = re.compile(rf"[-+:] ++(?:{NUMBER} ++)?({LETTER}++(?::{LETTER}++)++)(?!\S)")
_GLUED_SUM = re.compile(r"\+(?<=[^\s:<>=eE]\+)\S")
_LISTS = re.compile(
    r"^[ \t]*+(?:bounds?|gen(?:erals?)?|integers?|bin(?:ary|aries)?)[ \t]*+$", re.I | re.M
)


def writer_of(text: str) -> Writer | None:
    """By the first comments. Both set numbers apart with spaces; only Gurobi keeps hyphens."""
    return next((name for name, sign in _WRITERS.items() if sign.search(text[:2000])), None)


def unmasked(text: str) -> str:
    return text if text.isascii() else text.translate(_UNMASK)


def masked(text: str, writer: Writer | None, declared: Declared) -> str:
    """`text` has no comments. Its lines stay where they are."""
    mask = functools.cache(lambda index: index.translate(_MASK))
    text = _INDEX.sub(lambda index: mask(index[0]), text)
    text = re.sub(r"\u2013(?!(?<=\w.)\w)" if writer else "\u2013", "-", text)  # a dash for a minus
    if re.search(r":\S", text) and (timed := set(_WITH_COLON.findall(text))):
        text = re.sub(r"\S++", lambda word: _whole(word[0]) if word[0] in timed else word[0], text)
    names, doubts = _doubtful_words(text, writer)
    if not names and not doubts:
        return text
    lines = text.split("\n")
    for index, line in enumerate(lines):
        for word in _WORD.findall(line) if doubts else ():
            if word in doubts:
                reading = f"{unmasked(word)[:80]!r} was read as {doubts.pop(word)}"
                declared.remark("ambiguous_text", index + 1, reading)
        lines[index] = _WORD.sub(lambda word: names.get(word[0], word[0]), line)
    return "\n".join(lines)


def _whole(word: str) -> str:
    return (_START if word[0] in "0123456789." else "") + word.translate(_MASK)


def _doubtful_words(text: str, writer: Writer | None) -> tuple[dict[str, str], dict[str, str]]:
    """Of words like `a-b` and `2nd`: the names with their masks, and the readings to be told."""
    # The name of a row is known by its colon, whatever it holds.
    chunks = {chunk.rpartition(":")[2] for chunk in set(text.split())}
    words = set(_WORD.findall(" ".join(chunks)))
    odd = [word for word in words if not _PLAIN.fullmatch(word)]
    if not odd:
        return {}, {}
    alone = Counter(part for word in words if "-" not in word[1:] for part in _parts(word))
    lists = _LISTS.search(text)
    listed = set(_WORD.findall(text, lists.end())) if lists else set()
    weighted, glued = set(_AFTER_A_NUMBER.findall(text)), bool(_GLUED_SUM.search(text))
    names, doubts = {}, {}
    for word in odd:
        uses = [alone[part] for part in _parts(word)]
        if _NUMBERED.fullmatch(word):
            sure = not writer or word in weighted or word in listed or any(n > 1 for n in uses)
            whole = word in weighted or bool(writer and (word in listed or not sure))
        elif not _HYPHENATED.fullmatch(word):
            continue
        elif writer == "gurobi":
            whole = sure = word in listed or not all(uses)
        elif word in listed and not all(uses):
            whole = sure = True
        else:
            whole, sure = not (glued or any(uses)), glued or all(uses)
        if whole:
            names[word] = _whole(word)
        if not sure:
            doubts[word] = "one name" if whole else "a difference"
    return names, doubts


def _parts(word: str) -> list[str]:
    """The variables of a word, if it is arithmetic."""
    return [name for name in _NAMES.findall(word) if name]


def misspelling(name: str) -> str | None:
    """The format allows brackets and slashes in names, so `2 (x + y)` has a variable `(x`."""
    unbalanced = name.count("(") != name.count(")") or name.count("[") != name.count("]")
    if unbalanced or re.search(r"/[\d.]*$", name) or re.match(r"\(.*[-+]", name):
        return "multiply brackets out, and write x/2 as 0.5 x"
    return "remove the mark at its end" if name[-1] in ",;" else None
