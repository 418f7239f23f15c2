"""Numbers as people type them and spreadsheets display them."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from invlp.errors import BadInput

Mark = Literal["point", "comma"]

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "\\n"}
_TRUTH = {"true": 1.0, "false": 0.0}
_PLAIN = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2019": "'", "\u200b": None, "\u200e": None, "\u200f": None}
    | dict.fromkeys("\u00a0\u2009\u202f", " ")
    | {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
)
_CURRENCY = r"[$€£¥₹₩₽₺₪]"
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?:{_CURRENCY} ?(?P<inner>-?))?(?P<digits>[\d.,][\d.,' ]*?)"
    rf"(?P<exponent>[eE][-+]?\d+)?(?P<trailing>-?) ?(?:{_CURRENCY}|(?P<percent>%))?"
)
_SIMPLE = {"point": re.compile(r"-?\d+\.\d+"), "comma": re.compile(r"-?\d+,\d+")}  # most cells
_LONGEST = 100


def _digits(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<by>[{group} '])\d{{3}}(?:(?P=by)\d{{3}})*"
    indian = rf"[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}" if group == "," else "(?!)"
    return re.compile(rf"(?P<whole>\d*|{grouped}|{indian})(?:[{decimal}](?P<fraction>\d*))?")


_DIGITS: dict[Mark, re.Pattern[str]] = {"point": _digits(".", ","), "comma": _digits(",", ".")}


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def parse_number(text: str, mark: Mark) -> float | None:
    """The number that `text` is with this decimal mark, or None if it is none."""
    if len(text) > _LONGEST:
        return None
    if text.isdecimal():
        return float(text)
    if _SIMPLE[mark].fullmatch(text):
        return float(text.replace(",", "."))
    if text.casefold() in _TRUTH:
        return _TRUTH[text.casefold()]
    text = text.translate(_PLAIN).removeprefix("'").strip()
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    dressed = _DRESSED.fullmatch(text)
    digits = dressed and _DIGITS[mark].fullmatch(dressed["digits"].strip())
    if not dressed or not digits or not (digits["whole"] or digits["fraction"]):
        return None
    sign = dressed["sign"] + (dressed["inner"] or "") + dressed["trailing"]
    if len(sign) > 1:
        return None
    whole = "".join(filter(str.isdecimal, digits["whole"]))
    exponent = int((dressed["exponent"] or "e0")[1:]) - (2 if dressed["percent"] else 0)
    number = float(f"{sign}0{whole}.{digits['fraction'] or 0}e{exponent}")
    return number if math.isfinite(number) else None


def proven_mark(texts: Iterable[str]) -> Mark | None:
    """The decimal mark of most of the texts that are numbers under only one."""
    votes: dict[Mark, int] = {"point": 0, "comma": 0}
    for text in texts:
        if "." in text or "," in text:
            fits = [mark for mark in votes if parse_number(text, mark) is not None]
            if len(fits) == 1:
                votes[fits[0]] += 1
                if votes[fits[0]] >= 1000:
                    break
    if not any(votes.values()):
        return None
    return "comma" if votes["comma"] > votes["point"] else "point"


def read_number(text: str, mark: Mark | None) -> float:
    """Raises ValueError with the cause. Without a mark, both readings must agree."""
    number = parse_number(text, mark or "point")
    if number is not None and mark is not None:
        return number
    other = parse_number(text, "point" if mark == "comma" else "comma")
    if number is not None and other in (None, number):
        return number
    if number is not None:
        raise ValueError(
            f"{text!r} could be {number:g} or {other:g}; set the option 'decimal' to point or comma"
        )
    if other is not None:
        if mark is None:
            return other
        raise ValueError(
            f"{text!r} does not fit the decimal {mark} of this table; use one decimal mark"
        )
    if text in ("-", "\u2013", "\u2014"):
        raise ValueError(f"{text!r} could mean zero or not observed; write 0 or leave it empty")
    raise ValueError(f"{text[:40]!r} is not a finite number")


def read_assignments(pairs: Iterable[str]) -> dict[str, float]:
    """`NAME=VALUE` as typed on a command line or in a query."""
    values = {}
    for pair in pairs:
        name, _, text = pair.rpartition("=")
        number = None if "," in text else parse_number(text.strip(), "point")
        if not name or number is None:
            raise BadInput(f"{pair[:80]!r}: write NAME=NUMBER, such as price=2.5")
        if name.strip() in values:
            raise BadInput(f"{name[:80]!r} is given twice")
        values[name.strip()] = number
    return values
