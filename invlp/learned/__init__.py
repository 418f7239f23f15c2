"""A model with what it has learned. The same methods work in this process and on a service."""

from invlp.learned.changes import Changes
from invlp.learned.listings import Interval
from invlp.learned.questions import Questions
from invlp.learned.saving import Saving

__all__ = ["Fit", "Interval"]


class Fit(Changes, Questions, Saving):
    """`notes` are the warnings about what this object was given, such as a table's."""
