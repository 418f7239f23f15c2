"""Which rows are totals, means and the like: by their labels, or by their numbers.

A real experiment can equal such a statistic by chance. So a row is skipped only on good evidence,
and on less it is read and called doubtful. The user is told of both.
"""

import re
from collections.abc import Mapping
from typing import Literal

import numpy as np

from invlp.core.names import Floats
from invlp.files.tables.grid import Cell, as_text, is_number
from invlp.files.tables.headers.headings import is_total
from invlp.files.tables.layouts.wide import Section
from invlp.files.tables.values.cells import Categories
from invlp.files.tables.values.tally import PROBES, Evidence, Tally

Verdict = Literal["summary", "doubtful", "data"]

_MARGIN = re.compile(r"\(?all\)?|overall|(sub)?total \S+|\S+ (total|average|ergebnis)", re.I)
_STATISTIC = re.compile(
    r"(count|std|stdev|sd|var|median|min(imum)?|max(imum)?|25%|50%|75%|[13](st|rd) qu)\.?:?", re.I
)
_FOOT = 10  # the last rows, where summaries usually stand


def find_summaries(
    section: Section,
    values: Floats,
    inputs: int,
    unreadable: set[int],
    categories: Mapping[int, Categories],
) -> tuple[set[int], list[int]]:
    """The indices of the summaries, and of the doubtful rows.

    `values` has the section's numbers, with NaN for gaps and the `inputs` in the first columns.
    """
    if not section.rows:
        return set(), []
    verdicts = _Search(section, values, inputs, unreadable, categories).verdicts()
    sure = {index for index, verdict in verdicts.items() if verdict == "summary"}
    return sure, sorted(index for index, verdict in verdicts.items() if verdict == "doubtful")


class _Search:
    def __init__(
        self,
        section: Section,
        values: Floats,
        inputs: int,
        unreadable: set[int],
        categories: Mapping[int, Categories],
    ) -> None:
        self._rows = [cells for _, cells in section.rows]
        self._values, self._inputs, self._unreadable = values, inputs, unreadable
        self._categories, self._extras = categories, list(section.layout.extras.values())
        numeric = set(section.layout.numeric)
        others = [k for k in range(len(self._rows[0])) if k not in numeric]
        self._tags = sorted({*others[:3], *self._extras})
        self._labels = [self._label(index) for index in range(len(self._rows))]
        words = {label.casefold() for label in self._labels if _STATISTIC.fullmatch(label)}
        self._described = len(words) > 3  # as by pandas' `describe`

    def _label(self, index: int) -> str:
        """The word that calls a row a summary, if any."""
        cells = self._rows[index]
        for column in range(len(cells)) if index in self._unreadable else self._tags:
            cell = cells[column]
            if not isinstance(cell, str) or not cell or cell.isdecimal():
                continue
            if column in self._categories and self._categories[column].meanings(cell):
                continue
            if is_total(cell) or _MARGIN.fullmatch(cell) or _STATISTIC.fullmatch(cell):
                return cell
        return ""

    def verdicts(self) -> dict[int, Verdict]:
        values, count = self._values, len(self._rows)
        verdicts: dict[int, Verdict] = {}
        # All data so far; from the first summary on, also those since the last; and from the
        # first doubtful row on, also all without such rows.
        tallies = {"all": Tally(values)}
        variety = [len(np.unique(column[~np.isnan(column)])) for column in values[:50].T]
        probes = np.nan_to_num(values[:, np.argsort(variety)[-PROBES:]]).tolist()
        for index, probe in enumerate(probes):
            verdict: Verdict = "data"
            if (
                not 0 < index < count - _FOOT
                or self._labels[index]
                or index in self._unreadable
                or any(tally.may_total(probe) for tally in tallies.values())
            ):
                against = list(tallies.values()) if index else [Tally(values, range(1, count))]
                verdict = verdicts[index] = self._judge(index, against, verdicts.get(index - 1))
            if verdict == "data":
                for tally in tallies.values():
                    tally.include(index, probe)
                continue
            tallies["since"] = Tally(values)
            if verdict == "doubtful":
                if "sure" not in tallies:
                    tallies["sure"] = Tally(values)
                    for earlier in tallies["all"].rows:
                        tallies["sure"].include(earlier, probes[earlier])
                tallies["all"].include(index, probe)
        return verdicts

    def _judge(self, index: int, tallies: list[Tally], before: Verdict | None) -> Verdict:
        label, row, left = self._labels[index], self._values[index], len(self._rows) - index - 1
        margin = is_total(label) or bool(_MARGIN.fullmatch(label))
        leads = label == next((cell for cell in self._rows[index] if cell != ""), None)
        if (leads and is_total(label)) or (label and not margin and self._described):
            return "summary"
        if margin and not left and index > 1:
            return "summary"  # its numbers may come from rows that the table does not show
        totals = [tally.totals(row) for tally in tallies if len(tally.rows) > 1]
        marked = bool(label) or index in self._unreadable or self._stands_out(index)
        verdicts = [self._weigh(each, index, marked=marked) for each in totals]
        if left < _FOOT and index and (marked or before == "summary" or not left):
            for each in tallies[0].spreads(row):
                if label and each.fits.any():
                    verdicts.append("doubtful")
                if not each.misses.any() and each.fits.sum() > 1:
                    if label or (marked and before == "summary"):
                        verdicts.append("summary")
                    elif marked or (each.rows > 2 and self._is_new(index, each)):
                        verdicts.append("doubtful")
        if "summary" in verdicts:
            return "summary"
        called = label and label != "Max"  # who may be a person
        return "doubtful" if "doubtful" in verdicts or called else "data"

    def _is_new(self, index: int, evidence: Evidence) -> bool:
        """A row that repeats another may well be the largest in every column."""
        repeats = (self._values[:index] == self._values[index]).all(axis=1).any()
        return evidence.fits.sum() > 2 and not repeats

    def _weigh(self, evidence: Evidence, index: int, *, marked: bool) -> Verdict:
        fits, misses = int(evidence.fits.sum()), int(evidence.misses.sum())
        last = index == len(self._rows) - 1
        foot = index >= len(self._rows) - 3
        if misses:
            # A total may have a weighted mean or a typed value among its sums.
            near = fits >= 2 * misses and (marked or (last and fits > 2 and evidence.rows > 2))
            return "doubtful" if near else "data"
        if self._labels[index] and fits:
            return "summary"
        if fits < 2:
            alone = fits and len(evidence.fits) == 1 and last and evidence.rows > 2
            return "doubtful" if alone or (fits and marked) else "data"
        if marked:
            return "summary"
        # Under equal inputs, a sample often lies midway between the others.
        samples = self._inputs > 0 and not evidence.fits[: self._inputs].any()
        if evidence.rows > 2 and fits > 2 and index and not (samples or self._continues(index)):
            return "summary" if foot or self._is_outsized(index) else "doubtful"
        if samples:
            return "doubtful" if last and evidence.rows > 2 else "data"
        return "doubtful" if foot or fits > 2 else "data"

    def _is_outsized(self, index: int) -> bool:
        """As a subtotal is, and the centre of a design is not."""
        before = np.abs(self._values[max(index - 3, 0) : index])
        return not np.any(np.abs(self._values[index]) < np.fmax.reduce(before))

    def _shapes(self, index: int, column: int) -> tuple[str, set[str]]:
        """Of a row's cell, and of its neighbours'. `week 9` and `week 10` have one shape."""
        near = range(max(index - 3, 0), index) if index else range(1, min(4, len(self._rows)))
        data = [k for k in near if not self._labels[k]]
        shapes = [_shape(self._rows[k][column]) for k in (index, *data)]
        return shapes[0], set(shapes[1:])

    def _stands_out(self, index: int) -> bool:
        """Whether a row's label breaks the pattern of its neighbours'."""
        for column in self._tags:
            own, others = self._shapes(index, column)
            if column in self._categories or own in others:
                continue
            # A remark in a column of notes is no label.
            leading = column == self._tags[0] and (column == 0 or column in self._extras)
            if (len(others) == 1 and others != {""}) or (leading and others == {""}):
                return True
        return False

    def _continues(self, index: int) -> bool:
        """Whether the row has a number, date or label of an experiment like those before it."""
        shapes = (self._shapes(index, column) for column in self._extras)
        return any("0" in own and others == {own} for own, others in shapes)


def _shape(cell: Cell) -> str:
    text = as_text(cell)[:80]
    if is_number(cell):
        return "0"
    return re.sub(r"\d+", "0", text) if re.search(r"\d", text) else "a" * bool(text)
