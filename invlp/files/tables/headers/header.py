"""Which rows of a table are headers. One may span several rows, and a file may have several."""

from dataclasses import dataclass, replace
from itertools import takewhile

from invlp.files.tables.grid import Row, as_text, cell_at, has_number, is_number
from invlp.files.tables.headers.headings import Headings, Match, extra_key

HEADER_WITHIN = 50  # rows that are not empty
_TALLEST = 4
# What pandas writes under a name after `agg`. The first that is present stands for the name.
_LEVELS = ("mean", "median", "first", "last", "sum", "min", "max")
_STATISTICS = {*_LEVELS, "std", "var", "sem", "count", "size", "nunique", "25%", "50%", "75%"}


@dataclass(frozen=True)
class Header:
    """It spans `rows[first:end]`, and has one title for each column. `number` is its row's."""

    first: int
    end: int
    number: int
    titles: list[str]


def main_header(rows: list[Row], headings: Headings) -> Header | None:
    """The header with the most names near the top."""
    counts = [headings.count(cells) for _, cells in rows[:HEADER_WITHIN]]
    if any(counts):
        return _around(rows, counts.index(max(counts)), 0, headings)
    # Names may exist only as the parts of two rows: `x` over `1` and `2`.
    stacks = (_around(rows, k, 0, headings) for k in range(min(len(rows), _TALLEST)))
    return next((header for header in stacks if headings.count(header.titles)), None)


def all_headers(rows: list[Row], main: Header, headings: Headings) -> list[Header]:
    """`main` and the other headers that exports pasted together have. Its repetitions are none."""
    own = [cells for _, cells in rows[main.first : main.end]]
    headers: list[Header] = []
    for index, (_, cells) in enumerate(rows):
        floor = headers[-1].end if headers else 0
        if index == main.first:
            headers.append(main)
        elif index < floor or has_number(cells) or cells in own or headings.count(cells) < 2:
            continue
        elif index < main.first:
            header = _around(rows[: main.first], index, floor, headings)
            if headings.suffice(header.titles):
                headers.append(header)
        elif index > floor or headings.suffice(cells):  # else it holds units
            headers.append(_around(rows, index, floor, headings))
    return headers


def _around(rows: list[Row], anchor: int, floor: int, headings: Headings) -> Header:
    """The fewest rows around `anchor` that give the most columns a meaning."""
    number, cells = rows[anchor]
    below = rows[anchor + 1][1] if anchor + 1 < len(rows) else []
    statistics = sum(cell in _STATISTICS for cell in below) > 1 and not has_number(below)
    best = Header(anchor, anchor + 1, number, [as_text(cell) for cell in cells])
    most = -1 if statistics else _score(best.titles, headings)
    for height in range(2, _TALLEST + 1):
        for first in range(max(floor, anchor - height + 1), min(anchor, len(rows) - height) + 1):
            if statistics and first + height == anchor + 1:
                continue
            titles = _stacked(rows[first : first + height], anchor - first, headings)
            if titles and (score := _score(titles, headings)) > most:
                best, most = Header(first, first + height, number, titles), score
    return _with_index_names(best, rows, headings)


def _with_index_names(header: Header, rows: list[Row], headings: Headings) -> Header:
    """pandas names the index in a row of its own, which is empty under the data's columns."""
    cells = rows[header.end][1] if header.end < len(rows) else []
    names = list(takewhile(bool, map(as_text, cells)))
    above = header.titles[: len(names)]
    if not names or len(names) + cells.count("") < len(cells) or len(cells) != len(header.titles):
        return header
    if has_number(names) or _score(above, headings) or len(names) == len(cells):
        return header
    return replace(header, end=header.end + 1, titles=names + header.titles[len(names) :])


def _score(titles: list[str], headings: Headings) -> int:
    return headings.count(titles) + len(set(map(extra_key, titles)) - {None})


def _stacked(rows: list[Row], anchor: int, headings: Headings) -> list[str] | None:
    """One title for each column. None if a row is data, or is a header by itself."""
    if sum(headings.suffice(cells) and headings.count(cells) > 1 for _, cells in rows) > 1:
        return None
    width = max(len(cells) for _, cells in rows)
    texts = [[as_text(cell_at(cells, k)) for k in range(width)] for _, cells in rows]
    texts = [["" if text.startswith("Unnamed: ") else text for text in row] for row in texts]
    spread = [_spread(row) for row in texts]
    titles: list[str] = []
    levels: dict[str, dict[str, int]] = {}
    for column, own in enumerate(zip(*texts, strict=True)):
        last = max((k for k, text in enumerate(own) if text), default=-1)
        parts = list(dict.fromkeys(row[column] for row in spread[: last + 1] if row[column]))
        joined = _joined(parts, headings) or _joined([text for text in own if text], headings)
        numbers = [k for k, text in enumerate(own) if is_number(text)]
        if numbers and not joined and (numbers != [anchor] or not headings.name(own[anchor])):
            return None
        if joined:
            titles.append(joined)
        elif len(parts) > 1 and parts[-1] in _STATISTICS and headings.name(parts[-2]):
            levels.setdefault(parts[-2], {})[parts[-1]] = column
            titles.append(f"{parts[-1]} of {parts[-2]}")
        else:
            texts_up = [text for text in (own[anchor], *own[::-1]) if text]
            known = (text for text in texts_up if headings.count([text]) or extra_key(text))
            titles.append(next(known, " ".join(dict.fromkeys(filter(None, own)))))
    for name, columns in levels.items():
        if level := next((level for level in _LEVELS if level in columns), None):
            titles[columns[level]] = name if level == "mean" else f"{name} ({level})"
    return titles


def _spread(texts: list[str]) -> list[str]:
    """A cell that is merged across columns has its text in the first."""
    spread = texts[:1]
    for text in texts[1:]:
        spread.append(text or spread[-1])
    return spread


def _joined(parts: list[str], headings: Headings) -> str | None:
    """`price` over `beach` is `price_beach` or `beach_price`."""
    for start in range(len(parts) - 1):
        for title in (" ".join(parts[start:]), " ".join(parts[start:][::-1])):
            if headings.name(title, Match.RESPELT):
                return title
    return None
