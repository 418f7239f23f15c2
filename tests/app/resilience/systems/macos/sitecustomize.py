"""Takes from Python what macOS lacks, by its documentation and its users' reports."""

import fcntl
import os
import resource
import select
import sys
from multiprocessing import reduction
from types import SimpleNamespace

setrlimit = resource.setrlimit


def refuse_data(which, limits):
    if which == resource.RLIMIT_DATA:
        raise ValueError("current limit exceeds maximum limit")
    setrlimit(which, limits)


def pretend():
    """Only to invlp: told the same, the libraries would look for Apple's loader."""
    if child := sys.modules.get("app.workers.child"):
        child.sys = SimpleNamespace(platform="darwin")


resource.setrlimit, reduction.ACKNOWLEDGE = refuse_data, True
del fcntl.F_SETSIG, os.sched_getaffinity, select.epoll
os.register_at_fork(after_in_child=pretend)
