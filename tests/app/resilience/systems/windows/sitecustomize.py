"""Takes from Python what Windows lacks."""

import os
import select
import signal
import socket
import sys

for name in ("fcntl", "grp", "pwd", "resource", "termios", "uvloop"):
    sys.modules[name] = None
for module, names in (
    (os, "fork forkpty register_at_fork nice getuid killpg setsid sched_getaffinity O_ASYNC"),
    (signal, "SIGALRM SIGCHLD SIGHUP SIGKILL SIGPIPE SIGQUIT SIGUSR1 SIGUSR2 alarm setitimer"),
    (select, "epoll poll"),
    (socket, "AF_UNIX"),
):
    for name in names.split():
        delattr(module, name)
