"""A long table rearranged into one row for each observation."""

from collections import defaultdict

from invlp.core.numbers import parse_number
from invlp.files.errors import (
    MOST_FAULTS,
    CellFault,
    listed,
    refusal_at,
    rows_named,
    too_large,
    warning,
)
from invlp.files.tables.grid import Cell, Places, Row, TableLimits, as_text, is_number
from invlp.files.tables.headers.headings import Headings, is_none, is_total, nearest, word_key
from invlp.files.tables.layouts.layout import assumed, ignored, layout_of, near
from invlp.files.tables.layouts.long import Long
from invlp.files.tables.layouts.wide import Arranged, Section
from invlp.schemas import Notice

Entry = tuple[int, int, Cell]  # the index of its row, its column, and the cell
Sample = tuple[int, dict[str, Entry]]  # the index of its first row, and its entries by name


def pivoted(table: Long, headings: Headings, limits: TableLimits) -> Arranged:
    return _Pivot(table, headings).arranged(limits)


class _Pivot:
    def __init__(self, table: Long, headings: Headings) -> None:
        self._table, self._headings, spec = table, headings, headings.columns
        present = dict.fromkeys(table.names)
        self._alternatives = dict.fromkeys(name for name in spec.variables if name in present)
        self._choices = (
            spec.choices if table.marks or (table.attributes and not spec.decided) else None
        )
        if self._choices:
            self._alternatives |= dict.fromkeys(self._choices.alternatives)
        known = set(spec.names)
        self._listed = {name for name in present if name in known or name.startswith("invlp:")}
        self._listed_inputs = [name for name in spec.inputs if name in present]
        optional = self._choices and self._choices.optional
        self._nones = {name for name in present if optional and is_none(name)} - known
        placed = self._listed | self._nones
        self._unknown = [name for name in present if name not in placed]
        self._extras = {f"invlp:{role}": column for role, column in table.extras.items()}
        filled = [name for each in table.attributes.values() for name in each.values()]
        fields = {*self._listed, *self._alternatives, *table.shared, *self._extras, *filled}
        fields |= {"invlp:count"} if table.counted else set()
        self._fields = sorted(fields - {"invlp:experiment"})
        self._faults: list[CellFault] = []
        self._dropped: dict[int, list[int]] = defaultdict(list)  # rows by column

    def _fault(self, index: int, column: int, cause: str) -> None:
        self._faults.append((self._table.rows[index][0], self._table.title(column), cause))

    def arranged(self, limits: TableLimits) -> Arranged:
        table, fields = self._table, self._fields
        rows: list[Row] = []
        moved: dict[tuple[int, int], tuple[int, str]] = {}
        absent: dict[int, list[str]] = {}
        for count, group in enumerate(table.groups, 1):
            key = " ".join(as_text(table.rows[group[0]][1][k]) for k in table.keys).strip()
            lacking = []
            if table.marks is not None or (self._choices and not self._listed_inputs):
                lacking = self._check_choice(group, key)
                key = key if table.keys else str(count)
            for index, sample in self._observations(group, lacking):
                number = table.rows[index][0]
                absent |= {number: lacking} if lacking else {}
                cells: list[Cell] = [f"{key} ({table.names[index]})" if table.counted else key]
                for place, name in enumerate(fields, 1):
                    source, column, cell = sample.get(name, (index, -1, ""))
                    cells.append(cell)
                    if column >= 0:
                        moved[number, place] = table.rows[source][0], table.title(column)
                if table.keys:
                    moved[number, 0] = number, table.title(table.keys[0])
                rows.append((number, cells))
                if len(rows) * len(fields) > limits.cells:
                    raise too_large(f"the table stands for more than {limits.cells:,} values")
        if self._faults:
            faults = sorted(self._faults, key=lambda fault: fault[0] or 0)
            raise refusal_at("bad_table", faults, len(faults))
        self._check_inputs()
        layout = layout_of(table.number, ["invlp:experiment", *fields], self._headings, Places())
        warnings = [*table.warnings, *self._unused(), *layout.warnings]
        return Arranged(Places(moved), [Section(layout, rows)], warnings=warnings, absent=absent)

    def _check_inputs(self) -> None:
        table, fields = self._table, set(self._fields)
        missing = [name for name in self._headings.columns.required if name not in fields]
        others = [*self._unknown, *(table.titles[k] for k in table.free)]
        cause = (
            f"column {table.title(table.column)!r} lists {listed(list(dict.fromkeys(table.names)))}"
            ", and no row or column gives this input"
        )
        faults = [
            (table.number, name, cause + near(name, others)) for name in missing[:MOST_FAULTS]
        ]
        if faults:
            raise refusal_at("missing_column", faults, len(missing))

    def _check_choice(self, group: list[int], key: str) -> list[str]:
        """Returns the alternatives that it has no row for."""
        table, before, marks = self._table, len(self._faults), self._table.marks
        seen: set[str] = set()
        for index in group:
            name = table.names[index]
            if name not in self._alternatives and name not in self._nones:
                variables = self._headings.columns.variables
                close = nearest(name, variables) if before < MOST_FAULTS else None
                mend = f"did you mean {close!r}?" if close else f"it has {listed(variables)}"
                if any(map(is_total, table.rows[index][1])):
                    mend = f"if this row is a total, remove it; if not, {mend}"
                self._fault(index, table.column, f"the model has no variable {name[:80]!r}; {mend}")
            elif name in seen:
                self._fault(index, table.column, f"{name!r} is listed twice in one choice")
            elif marks and marks[index] is None:
                cell = as_text(table.rows[index][1][table.value])[:40]
                cause = f"{cell!r} does not say what was chosen; write 1 or 0, or the chosen name"
                self._fault(index, table.value, cause)
            seen.add(name)
        if len(self._faults) > before:
            return []
        lacking = [name for name in self._alternatives if name not in seen]
        # Where one choice ends and the next begins would be a guess.
        if lacking and not (self._choices and (table.keys or len(table.groups) == 1)):
            mend = (
                "a column that numbers the choices"
                if self._choices
                else "a constraint that the alternatives sum to 1"
            )
            cause = f"has no row for {listed(lacking)}; if it was not available, add {mend}"
            self._fault(group[0], table.column, f"{self._described(group, key)} {cause}")
        elif marks and not table.counted and (cause := self._unchosen(group, marks)):
            self._fault(group[0], table.value, f"{self._described(group, key)} {cause}")
        return lacking

    def _described(self, group: list[int], key: str) -> str:
        choice = f"choice {key[:80]!r}" if key else "the choice"
        return f"{choice} in {rows_named([self._table.rows[index][0] for index in group])}"

    def _unchosen(self, group: list[int], marks: list[bool | None]) -> str:
        """What is wrong with the marks of one choice, if anything."""
        table = self._table
        chosen = [table.names[index] for index in group if marks[index]]
        cells = [table.rows[index][1][table.value] for index in group]
        written = self._headings.found(cells)
        written = set() if any(map(is_number, written)) else written
        if len(chosen) > 1 or len(written) > 1:
            both = listed(chosen if len(chosen) > 1 else sorted(written))
            hint = "; if it may, head the column 'value'" if len(chosen) > 1 else ""
            if self._choices and not table.keys:
                hint = "; if it is several, add a column that numbers the choices"
            return f"has several chosen alternatives: {both}{hint}"
        if written and not chosen:
            return f"has no row for the chosen {listed(sorted(written))}"
        if not chosen and "" in cells and not any(map(is_none, cells)):
            return (
                "has an empty cell and no chosen alternative; mark the chosen one, write 0 in "
                "all its rows if none was chosen, or remove them if the answer is missing"
            )
        if not chosen and not (self._choices and self._choices.optional):
            return "has no chosen alternative, and the model does not allow a choice of none"
        return ""

    def _entries(self, group: list[int]) -> dict[str, list[Entry]]:
        table = self._table
        entries: dict[str, list[Entry]] = defaultdict(list)
        for index in group:
            name, cells = table.names[index], table.rows[index][1]
            if name in self._listed:
                value = float(bool(table.marks[index])) if table.marks else cells[table.value]
                entries[name].append((index, table.value, value))
            for column, filled in table.attributes.items():
                if name in filled:
                    entries[filled[name]].append((index, column, cells[column]))
                elif is_number(cells[column]) and not _same(cells[column], 0.0):
                    self._dropped[column].append(table.rows[index][0])
        return entries

    def _common(self, group: list[int], column: int, *, strict: bool) -> Entry:
        """The one value of a column in all rows of a group. It may be written only once."""
        rows = self._table.rows
        first = next((index for index in group if rows[index][1][column] != ""), group[0])
        value = rows[first][1][column]
        for index in group:
            cell = rows[index][1][column]
            if cell == "" or _same(cell, value):
                continue
            if not strict:
                self._dropped[column].append(rows[index][0])
                continue
            cause = (
                f"{as_text(cell)[:40]!r} differs from {as_text(value)[:40]!r} in row "
                f"{rows[first][0]}, but must be the same in all rows of one "
            )
            self._fault(index, column, cause + ("choice" if self._table.marks else "experiment"))
        return first, column, value

    def _count(self, group: list[int], column: int) -> Entry:
        """It may be 0 in the rows of what was not chosen."""
        rows, marks = self._table.rows, self._table.marks
        filled = [k for k in group if (marks and marks[k]) or not _same(rows[k][1][column], 0.0)]
        return self._common(filled or group, column, strict=True)

    def _observations(self, group: list[int], lacking: list[str]) -> list[Sample]:
        """Where the rows count who chose them, each is a choice of its own."""
        table, samples = self._table, self._samples(group)
        for index, sample in samples:
            sample.update(dict.fromkeys(lacking, (index, -1, 0.0)))
        if not table.counted or not samples:
            return samples
        found = []
        for index in group:
            own: dict[str, Entry] = {
                name: (index, -1, float(name == table.names[index])) for name in self._alternatives
            }
            own["invlp:count"] = count = index, table.value, table.rows[index][1][table.value]
            if not _same(count[2], 0.0):
                found.append((index, samples[0][1] | own))
        return found

    def _samples(self, group: list[int]) -> list[Sample]:
        """Each with its first row. Where a name comes again, another sample begins."""
        table, entries = self._table, self._entries(group)
        common = {name: self._common(group, k, strict=True) for name, k in table.shared.items()}
        for name, k in self._extras.items():
            common[name] = (
                self._count(group, k)
                if name == "invlp:count"
                else self._common(group, k, strict=name == "invlp:decider")
            )
        most = max(map(len, entries.values()), default=0)
        for name, each in entries.items():
            if len(each) == 1 and name not in self._alternatives:
                common[name] = each[0]
            elif len(each) < most and not table.keys:
                cause = (
                    f"{name!r} has {len(each)} rows and another name {most}; add a column "
                    "'experiment' that says which rows belong together"
                )
                self._fault(each[0][0], table.column, cause)
        self._check_listed(group, entries)
        samples = [
            {name: each[k] for name, each in entries.items() if k < len(each)} for k in range(most)
        ]
        return [(min(own.values())[0], common | own) for own in samples]

    def _check_listed(self, group: list[int], entries: dict[str, list[Entry]]) -> None:
        table = self._table
        if lacking := [name for name in self._listed_inputs if name not in entries]:
            rows = rows_named([table.rows[index][0] for index in group])
            cause = f"the experiment in {rows} has no row for {listed(lacking)}"
            others = [table.names[k] for k in group if table.names[k] not in self._listed]
            self._fault(
                group[0], table.column, cause + (f", but {listed(others)}" if others else "")
            )

    def _unused(self) -> list[Notice]:
        table = self._table
        spelt = dict.fromkeys(as_text(cells[table.column]) for _, cells in table.rows)
        shared = [table.titles[column] for column in table.shared.values()]
        warnings = ignored([table.title(column) for column in table.free])
        warnings += assumed([*spelt, *shared], self._headings)
        if self._unknown:
            pairs, unknown = zip(table.rows, table.names, strict=True), set(self._unknown)
            numbers = [number for (number, _), name in pairs if name in unknown]
            message = (
                f"names that the model does not have were ignored: {listed(self._unknown)} in "
                f"{rows_named(numbers)}"
            )
            warnings.append(warning("skipped_rows", message))
        for column, numbers in self._dropped.items():
            message = (
                f"the model has no place for the cells of column {table.title(column)[:80]!r} in "
                f"{rows_named(numbers)}"
            )
            warnings.append(warning("unknown_columns", message))
        return warnings


def _same(one: Cell, other: Cell) -> bool:
    if one == other:
        return True
    first, second = as_text(one), as_text(other)
    if is_number(one):
        pairs = [
            (parse_number(first, mark), parse_number(second, mark)) for mark in ("point", "comma")
        ]
        return any(a is not None and a == b for a, b in pairs)
    return word_key(first) == word_key(second)
