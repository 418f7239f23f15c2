"""LP and MPS files to models, and back. It runs native code: a service calls it in a worker."""

from invlp.files.programs.declared import ProgramFormat
from invlp.files.programs.reading import parse_program
from invlp.files.programs.writing import format_program

__all__ = ["ProgramFormat", "format_program", "parse_program"]
