"""Stage 1. In: CSV or other text, a workbook, or rows in memory. Out: a `Grid` of cells.

It tries the next two stages to choose among delimiters and sheets.
"""
