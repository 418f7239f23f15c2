"""Names as the strictest readers of LP and MPS files allow them."""

import re
import unicodedata
from collections.abc import Sequence

from invlp.files.programs.declared import ProgramFormat, plain_text
from invlp.files.programs.lp_names import misspelling

_LONGEST = 90  # CBC reads 100 characters, and a name may yet get an ending
# Words of the format, and what starts like a number: E1 is read as an exponent, inflow as `inf`.
_LP_RESERVED = re.compile(
    r"(?:(?:min|max)(?:imi[sz]e|imum)?|s\.?t\.?|subject|such|bounds?|free|end|gen(?:erals?)?|"
    r"integers?|int|bin(?:ary|aries)?|semis?|sos[12]?|lazy|user|pwl(?:obj)?|scenario|obj)$"
    r"|e(?:$|[\de])|inf|nan|[\d.,(]",
    re.IGNORECASE,
)
# Sections, and the names that the writer gives to the objective and to sets.
_MPS_RESERVED = re.compile(
    r"(?:name|objsense|objname|rows|columns|rhs|rhs_v|ranges?|bounds?|endata|sos|sets|obj|"
    r"q(?:section|matrix|cmatrix)|quadobj|csection|delayedrows|modelcuts|usercuts|lazycons|"
    r"indicators|gencons|pwl(?:obj|nam|con)|s[12]|[-+])$",
    re.IGNORECASE,
)


def unused(name: str, taken: set[str]) -> str:
    """`name`, made different from those that are `taken`, and added to them."""
    new, count = name, 0
    while new in taken:
        count += 1
        new = f"{name}_" if count == 1 else f"{name}_{count}"
    taken.add(new)
    return new


def legal_names(names: Sequence[str], form: ProgramFormat) -> list[str]:
    taken, spell = set(names), _lp_name if form == "lp" else _mps_name
    return [name if (new := spell(name)) == name else unused(new, taken) for name in names]


def _lp_name(name: str) -> str:
    name = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFD", name)) or "_"
    name = re.sub(r"[^A-Za-z0-9_.,()]", "_", name.replace("[", "(").replace("]", ")"))[:_LONGEST]
    name = re.sub(r"[(),]", "_", name) if misspelling(name) else name
    return f"_{name}" if _LP_RESERVED.match(name) else name


def _mps_name(name: str) -> str:
    name = re.sub(r"[\s\x00-\x1f\x7f\u2013]|^[*$']", "_", plain_text(name)) or "_"
    name = name.encode()[:_LONGEST].decode(errors="ignore")
    return f"_{name}" if _MPS_RESERVED.match(name) else name
