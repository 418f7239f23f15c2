"""Stage 2. In: a `Grid` and a model's `Columns`. Out: the header rows, and what each title means.

The stages before and after it call it, since a header may run down a column.
"""
