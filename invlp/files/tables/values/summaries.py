"""Which rows are totals, means and the like.

A real experiment can equal such a statistic, and a real label can be such a word. So a row is a
summary only if both its label and its numbers say so. On less evidence it is at most doubtful.
"""

import re
from collections import Counter
from collections.abc import Mapping
from functools import partial

import numpy as np

from invlp.core.names import Floats
from invlp.files.tables.grid import Cell, as_text, is_number
from invlp.files.tables.headers.headings import is_total
from invlp.files.tables.layouts.totals import Blocks, Span, Statistic
from invlp.files.tables.layouts.wide import Section
from invlp.files.tables.values.cells import Categories

_MARGIN = re.compile(r"\(?all\)?|overall|(sub)?total \S+|\S+ (total|average|ergebnis)", re.I)
_SPREADS: dict[str, list[Statistic]] = {
    "count": [len],
    "std|stdev|sd": [np.std, partial(np.std, ddof=1)],
    "var": [np.var, partial(np.var, ddof=1)],
    "min(?:imum)?": [np.min],
    "max(?:imum)?": [np.max],
    "25%|1st qu": [partial(np.percentile, q=25)],
    "50%|median": [np.median],
    "75%|3rd qu": [partial(np.percentile, q=75)],
}
_SPREAD = re.compile("(?:" + "|".join(f"({words})" for words in _SPREADS) + r")\.?:?", re.I)
# People and scenarios have these names, and a row of data often has such a statistic's numbers.
_COMMON = re.compile(r"(min|max)(imum)?\.?:?|\d+%", re.I)
_REMARK = re.compile(r"comment|remark|notes?\b|memo|bemerkung|kommentar", re.I)
_MOST_SPREADS = 50  # rows, since each takes a pass over the table
_MOST_DOUBTED = 500


def summary_labels(section: Section, categories: Mapping[int, Categories]) -> dict[int, str]:
    """By index, the rows that a word calls a summary, and with "" those that lack a label."""
    rows, layout = [cells for _, cells in section.rows], section.layout
    tags, found = _tags(section), dict[int, str]()
    naming = [k for k in tags if _names_rows(section, k)]
    for column in [*tags, *layout.numeric[:2], *categories] if rows else ():
        cells = [row[column] for row in rows]
        words = {cell for cell in set(cells) if _calls_summary(cell)}
        if column in categories:
            words = {word for word in words if not categories[column].meanings(word)}
        elif column in tags and column not in naming and set(cells) - words - {""}:
            continue  # a remark or a factor's level
        own = _identified(section, naming, column) if words and column in tags else set()
        for index, cell in enumerate(cells if words else ()):
            if cell in words and index not in own:
                found.setdefault(index, as_text(cell))
    blank = [k for k, row in enumerate(rows) if naming and row[naming[0]] == "" and k not in found]
    if 3 * len(blank) <= len(rows) and all(rows[k][tag] == "" for k in blank for tag in tags):
        found |= dict.fromkeys(blank, "")
    return found


def _names_rows(section: Section, column: int) -> bool:
    """Labels are headed as such, or stand before the model's columns."""
    layout = section.layout
    remark = any(map(_REMARK.search, layout.titles[column : column + 1]))
    return column in layout.extras.values() or (
        column < min(layout.needed, default=0) and not remark
    )


def _identified(section: Section, naming: list[int], column: int) -> set[int]:
    """The rows with a number, date or name of their own, beside which a word is no label."""
    layout, found = section.layout, set[int]()
    keys = layout.extras.get("experiment"), layout.extras.get("observed_at")
    for k in naming:
        if layout.titles[k] and k != column and (k < column or k in keys):
            cells = [row[k] for _, row in section.rows]
            own = {
                cell
                for cell, count in Counter(cells).items()
                if cell != "" and not _calls_summary(cell)
                if count == 1 or (k < column and "0" in _shape(cell))
            }
            found.update(index for index, cell in enumerate(cells) if cell in own)
    return found


def find_summaries(
    section: Section, values: Floats, labels: Mapping[int, str], unreadable: set[int], inputs: int
) -> tuple[set[int], list[int]]:
    """The indices of the summaries, and of the doubtful rows.

    `values` has the section's numbers, with NaN for gaps and the `inputs` in the first columns.
    """
    blocks = Blocks(values, labels)
    fitting = _fitting(blocks, labels, unreadable)
    sure = _beyond_chance(blocks, labels, fitting) | {k for k in fitting if k in unreadable}
    # A label that other rows have too, with numbers of their own, is no sign of a summary.
    uses, fits = Counter(labels.values()), Counter(labels[k] for k in fitting)
    sure = {
        k for k in sure if fits[labels[k]] > (uses[labels[k]] / 2 if labels[k] else uses[""] - 1)
    }
    worded = {k for k, label in labels.items() if is_total(label) or _MARGIN.fullmatch(label)}
    doubtful = {*fitting, *worded} - sure
    odd = [k for k in _oddly_labelled(section) if k not in labels][:_MOST_DOUBTED]
    views = [blocks, Blocks(values, [*labels, *odd])] if odd else [blocks]
    for index in {*odd, len(values) - 1} - {*labels, -1}:
        # Under equal inputs, a sample often lies midway between the others.
        sample = (
            index not in odd and inputs and np.array_equal(*values[[index - 1, index], :inputs])
        )
        evidence = (each for view in views for each in view.totals(index, fewest=2))
        if not sample and any(fits > 1 and fits >= 3 * misses for fits, misses, _ in evidence):
            doubtful.add(index)
    return sure, sorted(doubtful)


def _fitting(
    blocks: Blocks, labels: Mapping[int, str], unreadable: set[int]
) -> dict[int, set[Span]]:
    """The rows that have the numbers which their label promises, and the rows they summarise."""
    fitting, spreads = {}, 0
    for index, label in labels.items():
        spread = _SPREAD.fullmatch(label)
        spreads += bool(spread)
        if spread and spread.lastindex and spreads <= _MOST_SPREADS:
            evidence = blocks.spreads(index, list(_SPREADS.values())[spread.lastindex - 1])
        else:
            evidence = blocks.totals(index, fewest=1 if is_total(label) or " " in label else 2)
        # A total may have a weighted mean or a typed value among its sums.
        odds = 1 if index in unreadable and label else 3 if is_total(label) else np.inf
        if spans := {span for fits, misses, span in evidence if fits and fits / odds >= misses}:
            fitting[index] = spans
    return fitting


def _beyond_chance(
    blocks: Blocks, labels: Mapping[int, str], fitting: Mapping[int, set[Span]]
) -> set[int]:
    """Planned numbers often repeat a row or add up two, so a summary needs length or company."""
    sizes = {k: max(end - start for start, end in spans) for k, spans in fitting.items()}
    covered = {span for k in fitting if not _COMMON.fullmatch(labels[k]) for span in fitting[k]}
    every = blocks.spans
    subtotals = len(every) > 1 and every <= covered and any(b - a > 1 for a, b in every)
    together = Counter(map(blocks.place, fitting))
    sure = set()
    for index, size in sizes.items():
        label, edge = labels[index], blocks.at_edge(index)
        stacked = together[blocks.place(index)] > 1
        if _COMMON.fullmatch(label) and not stacked:
            continue
        if edge:
            enough = size >= (2 if is_total(label) or stacked else 3)
        else:
            enough = size >= 3 and (is_total(label) or stacked)
        if enough or subtotals:
            sure.add(index)
    return sure


def _calls_summary(cell: Cell) -> bool:
    if not isinstance(cell, str) or cell.replace(".", "", 1).isdecimal():
        return False
    return is_total(cell) or bool(_MARGIN.fullmatch(cell) or _SPREAD.fullmatch(cell))


def _tags(section: Section) -> list[int]:
    """The first few columns that are not the model's and are not empty."""
    layout, rows = section.layout, section.rows
    own = {*layout.inputs.values(), *layout.variables.values(), layout.choice}
    own.add(layout.extras.get("count"))
    others = [k for k in range(len(rows[0][1]) if rows else 0) if k not in own]
    tags = sorted({*others[:3], *layout.extras.values()} - own)
    return [k for k in tags if any(cells[k] != "" for _, cells in rows)]


def _shape(cell: Cell) -> str:
    """`week 9` and `week 10` have one shape."""
    if is_number(cell):
        return "0"
    text = as_text(cell)[:80]
    return re.sub(r"\d+", "0", text) if re.search(r"\d", text) else "a" * bool(text)


def _oddly_labelled(section: Section) -> list[int]:
    """The rows whose label breaks the pattern of most, or that mention a summary somewhere."""
    if not (tags := _tags(section)):
        return []
    rows = [cells for _, cells in section.rows]
    shapes = [_shape(cells[tags[0]]) for cells in rows]
    usual = Counter(shapes).most_common(1)[0][0]
    words = set(filter(_calls_summary, {cells[k] for cells in rows for k in tags}))
    odd = [index for index, shape in enumerate(shapes) if shape != usual]
    worded = [
        i for i, cells in enumerate(rows if words else ()) if any(cells[k] in words for k in tags)
    ]
    return list(dict.fromkeys(odd + worded))
