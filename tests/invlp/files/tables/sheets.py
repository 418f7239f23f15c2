"""One small table, and the ways to save and read it."""

import io

import pytest
from openpyxl import Workbook

from invlp.errors import BadInput
from invlp.files.tables import Columns, TableOptions, read_table

COLUMNS = Columns(["price", "größe"], ["tea", "café_noir"])
HEADER = "price,größe,tea,café_noir"
CLEAN = f"{HEADER}\n1.5,1200,0.98,1234.5\n1.5,1200,1.02,1230.25\n2.25,15000,-0.01,12\n"
ROWS = [
    HEADER.split(","),
    [1.5, 1200, 0.98, 1234.5],
    [1.5, 1200, 1.02, 1230.25],
    [2.25, 15000, -0.01, 12],
]
EXPERIMENTS = [
    ({"price": 1.5, "größe": 1200}, [[0.98, 1234.5], [1.02, 1230.25]]),
    ({"price": 2.25, "größe": 15000}, [[-0.01, 12]]),
]


def read(content, columns=COLUMNS, limits=None, **options):
    body = content.encode() if isinstance(content, str) else content
    return read_table(body, None, columns, TableOptions(**options), limits)


def numbers(table):
    return [(each.inputs, each.observations) for each in table.experiments]


def warnings(table):
    return {warning.code: warning.message for warning in table.warnings}


def refused(content, columns=COLUMNS, **options):
    with pytest.raises(BadInput) as caught:
        read(content, columns, **options)
    return caught.value


def workbook(edit=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
