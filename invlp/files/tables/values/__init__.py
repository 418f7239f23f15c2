"""Stage 4. In: a wide table. Out: experiments, with their numbers, categories and times parsed.

Rows of totals and means are left out, and every bad cell is named.
"""
