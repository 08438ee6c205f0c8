"""A dask cluster of processes on loopback."""

import json
import subprocess
from contextlib import contextmanager

import pytest

from tests.support.arena_tools import start, wait_until


@contextmanager
def cluster(folder, workers):
    """Gives the scheduler's address and the workers' processes."""
    distributed = pytest.importorskip("distributed")
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    contact = folder / "scheduler.json"
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    shared += ["--scheduler-file", contact]
    worker = ["worker", *shared, "--nthreads", 1, "--no-nanny", "--local-directory", folder]
    processes = [start("-m", "dask", "scheduler", *shared, "--port", 0, **quiet)]
    try:
        processes += [start("-m", "dask", *worker, **quiet) for _ in range(workers)]
        wait_until(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        with distributed.Client(address) as client:
            client.wait_for_workers(workers, timeout=90)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()
