"""The alternatives and attributes of a table of choices, where no model names them yet."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from invlp.core.numbers import is_missing
from invlp.files.errors import listed, refusal, warning
from invlp.files.tables.grid import Cell, Grid, as_text, cell_at, has_number, is_number
from invlp.files.tables.headers.header import HEADER_WITHIN
from invlp.files.tables.headers.headings import fold, nearest, word_key
from invlp.files.tables.layouts import body, roles
from invlp.files.tables.layouts.alternatives import distinct, wide_alternatives
from invlp.files.tables.layouts.totals import long_totals
from invlp.schemas import Notice

AVAILABILITY = ("availability", "available", "avail", "av")
MOST_ALTERNATIVES = 500
_SEPARATOR = r"[\s_.:\-\[\]()]"


@dataclass
class Survey:
    """`inputs` has the input of each alternative for each attribute. One that all alternatives
    share, such as the chooser's income, is in `shared`. `words` has the categories of each
    attribute that is not a number.
    """

    alternatives: list[str]
    inputs: dict[str, dict[str, str]] = field(default_factory=dict)
    availability: dict[str, str] = field(default_factory=dict)
    shared: list[str] = field(default_factory=list)
    words: dict[str, list[str]] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)


def survey_of(grid: Grid, attributes: Sequence[str]) -> Survey:
    titles, columns = _columns(grid, attributes)
    plain = {name: k for name in attributes for k, t in enumerate(titles) if fold(t) == fold(name)}
    stems = sorted({*attributes, *AVAILABILITY} - set(plain), key=len, reverse=True)
    split = {k: found for k, title in enumerate(titles) if (found := _split(title, stems))}
    split = {k: found for k, found in split.items() if k not in plain.values()}
    if lacking := [
        a for a in attributes if a not in {*plain, *(stem for stem, _ in split.values())}
    ]:
        close = nearest(lacking[0], titles)
        mend = f"the nearest heading is {close!r}" if close else f"it has {listed(titles)}"
        cause = f"the table has no column {lacking[0][:80]!r}, and none for it by alternative"
        raise refusal("missing_column", f"attributes: {cause}; {mend}")
    if any(stem in attributes for stem, _ in split.values()):
        survey = _wide(titles, columns, split, attributes)
        survey.shared = list(plain)
    else:
        survey = _long(titles, columns, plain)
    if not 1 < len(survey.alternatives) <= MOST_ALTERNATIVES:
        names = listed(survey.alternatives)
        raise refusal(
            "bad_table", f"a choice needs 2 to {MOST_ALTERNATIVES} alternatives; found {names}"
        )
    if both := [name for name in survey.shared if fold(name) in map(fold, survey.alternatives)]:
        name = both[0][:80]
        cause = f"{name!r} is also an alternative; rename its column, such as to {f'has_{name}'!r}"
        raise refusal("ambiguous_table", f"attributes: {cause}")
    for name in attributes:
        inputs = set(survey.inputs.get(name, {}).values())
        places = [plain[name]] if name in plain else [k for k in split if titles[k] in inputs]
        cells = Counter(c for k in places for c in columns[k] if not is_missing(as_text(c)))
        if 2 * sum(count for cell, count in cells.items() if is_number(cell)) < cells.total():
            survey.words[name] = distinct(list(cells))
    return survey


def _columns(grid: Grid, attributes: Sequence[str]) -> tuple[list[str], list[list[Cell]]]:
    """The header is the row near the top that mentions the attributes most often."""
    if not grid.rows:
        raise refusal("bad_table", "the table is empty")
    counts = [
        (
            sum(fold(name) in fold(as_text(cell)) for cell in cells for name in attributes),
            not has_number(cells),
        )
        for _, cells in grid.rows[:HEADER_WITHIN]
    ]
    index = counts.index(max(counts))
    header, rows = grid.rows[index][1], grid.rows[index + 1 :]
    titles = list(map(as_text, header))
    titles = [""] * body.has_row_names(titles, rows, grid) + titles
    data = [cells for _, cells in rows if cells != header and not body.is_note(cells, ())]
    data = [cells for cells in data if has_number(cells)] or data  # without a row of units
    return titles, [[cell_at(cells, k) for cells in data] for k in range(len(titles))]


def _split(title: str, stems: Sequence[str]) -> tuple[str, str] | None:
    """`time_car`, `CAR.TIME` or `time2` as its stem and its alternative."""
    for stem in stems:
        spelt = f"{_SEPARATOR}*".join(map(re.escape, re.split(f"{_SEPARATOR}+", stem)))
        gap = rf"(?:{_SEPARATOR}+|(?=\d)|(?-i:(?<=[a-z])(?=[A-Z])))"
        for pattern in (rf"{spelt}{gap}(.+?)[\])]?", rf"(.+?){gap}{spelt}[\])]?"):
            if match := re.fullmatch(pattern, title[:200], re.IGNORECASE):
                return stem, match[1]
    return None


def _wide(
    titles: list[str],
    columns: list[list[Cell]],
    split: dict[int, tuple[str, str]],
    attributes: Sequence[str],
) -> Survey:
    spelling: dict[str, str] = {}
    split = dict(sorted(split.items(), key=lambda item: item[1][0] not in attributes))
    split = {k: (stem, spelling.setdefault(fold(name), name)) for k, (stem, name) in split.items()}
    described = {k: each for k, each in split.items() if each[0] in attributes}
    flags = {k: name for k, (_, name) in split.items() if k not in described}
    names, placed = wide_alternatives(titles, columns, described, flags)
    survey = Survey(names)
    if placed:
        split |= {k: (split[k][0], name) for k, name in placed.items()}
        key = ", ".join(f"{titles[k][:80]!r} is for {placed[k][:80]!r}" for k in list(placed)[:20])
        message = f"the numbered columns of availability were read as follows: {key}"
        survey.warnings.append(warning("numbered_choices", message))
    for k, (stem, name) in split.items():
        if name in names:
            own = survey.inputs.setdefault(stem, {}) if stem in attributes else survey.availability
            if own.setdefault(name, titles[k]) != titles[k]:
                both = listed([own[name], titles[k]])
                raise refusal("ambiguous_table", f"the columns {both} have the same meaning")
    return survey


def _long(titles: list[str], columns: list[list[Cell]], plain: dict[str, int]) -> Survey:
    if not any(columns):
        raise refusal("bad_table", "the table has a header but no rows")
    flag = next((k for k, title in enumerate(titles) if fold(title) in AVAILABILITY), None)
    free = {k: cells for k, cells in enumerate(columns) if k not in (*plain.values(), flag)}
    marking = {
        k for k, cells in free.items() if all(roles.answer(c) is not None for c in set(cells))
    }
    column = roles.alternatives_column(titles, {k: free[k] for k in free.keys() - marking})
    if column is None:
        raise refusal(
            "missing_column",
            "no column lists the alternatives; head it 'alt', or give each alternative columns of "
            f"its own, such as {f'{next(iter(plain))[:80]}_car'!r}",
        )
    totals = long_totals(list(zip(*columns, strict=True)), column, ())
    kept = [k for k, cell in enumerate(columns[column]) if cell != "" and k not in totals]
    columns = [[cells[k] for k in kept] for cells in columns]
    names = [as_text(cell) for cell in columns[column]]
    others = [k for k in free if k != column and fold(titles[k]) not in roles.CHOICE_TITLES]
    keys = roles.key_columns(names, {k: columns[k] for k in others}) if names else []
    situations: Sequence[Hashable] = (
        list(zip(*(columns[k] for k in keys), strict=True)) or roles.runs(names) or []
    )
    survey = Survey(distinct(names))
    if all(name.isdecimal() for name in survey.alternatives):
        survey.alternatives.sort(key=lambda name: (len(name), name))
    else:  # The first choice may lack some, so one that offers all shows their order.
        offers = ([names[k] for k in run] for run in roles.grouped(situations))
        every = sorted(survey.alternatives)
        survey.alternatives = next((o for o in offers if sorted(o) == every), survey.alternatives)
    for name, k in plain.items():
        values = zip(situations, columns[k], strict=False)
        # The same for all alternatives of a choice.
        if situations and len(set(values)) <= 1.05 * len(set(situations)):
            survey.shared.append(name)
            continue
        filled = {
            word_key(n)
            for n, c in zip(names, columns[k], strict=True)
            if not is_missing(as_text(c))
        }
        if not filled:
            raise refusal("bad_table", f"attributes: the column {titles[k][:80]!r} has no values")
        survey.inputs[name] = {
            a: f"{name}_{a}" for a in survey.alternatives if word_key(a) in filled
        }
    if flag is not None and flag not in plain.values():
        survey.availability = {each: f"{titles[flag]}_{each}" for each in survey.alternatives}
    return survey
