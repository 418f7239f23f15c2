"""The invlp service, its command line and its dashboard."""

from invlp import __version__

__all__ = ["__version__"]
