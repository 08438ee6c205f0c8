"""With this folder on PYTHONPATH, mjai_bot's own imports find only what Windows has.

Libraries are left alone, since they choose for themselves by the real system.
"""

import builtins
import os
import re
from types import SimpleNamespace

ABSENT = {"fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "syslog", "termios", "tty"}
SIGNALS = "_DFL|_IGN|ABRT|FPE|ILL|INT|SEGV|TERM"
LACKING = {
    "os": r"fork.*|killpg|nice|mkfifo|uname|sysconf|getloadavg|statvfs|lockf|chown|fchmod|pipe2"
    r"|pread|pwrite|symlink|sched_.*|wait[34]|waitid|[gs]et_blocking|[gs]et(e?[ug]id|pgid|sid)"
    r"|O_(NONBLOCK|DIRECTORY|NOFOLLOW|CLOEXEC)|WNOHANG",
    "select": r"e?poll|E?POLL.*|PIPE_BUF",
    "signal": rf"SIG(?!({SIGNALS})$).*|alarm|pause|[gs]etitimer|pthread_.*|sig(wait|interrupt).*",
    "socket": r"AF_UNIX|SO_REUSEPORT|MSG_DONTWAIT",
    "time": r"clock_.*|CLOCK_.*|tzset",
}
real_import = builtins.__import__


def open_no_folder(path, *arguments, **options):
    if os.path.isdir(path):  # noqa: PTH112
        raise PermissionError(f"Windows cannot open the folder {path}")
    return os.open(path, *arguments, **options)


def import_as_on_windows(name, scope=None, *arguments, **options):
    module = real_import(name, scope, *arguments, **options)
    if not (scope or {}).get("__name__", "").startswith("mjai_bot"):
        return module
    if name in ABSENT:
        raise ModuleNotFoundError(f"Windows has no module {name!r}", name=name)
    if name not in LACKING:
        return module
    kept = {key: each for key, each in vars(module).items() if not re.fullmatch(LACKING[name], key)}
    return SimpleNamespace(**kept | ({"open": open_no_folder} if module is os else {}))


builtins.__import__ = import_as_on_windows
