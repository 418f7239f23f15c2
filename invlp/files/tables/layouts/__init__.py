"""Stage 3. In: a `Grid` that is wide, transposed or long. Out: a wide table, by `arranged`.

A wide table has a row for each observation and a column for each name. Cells are not yet parsed.
"""
