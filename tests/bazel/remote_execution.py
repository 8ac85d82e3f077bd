"""A real remote execution service on loopback: BuildGrid, with buildbox as its worker."""

import contextlib
import os
import socket
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

BUILDGRID = os.environ.get("DSLX_BUILDGRID", "")
WORKER_ROOT = os.environ.get("DSLX_WORKER_ROOT", "")

SERVER = """
server:
  - !channel {{address: "{address}", insecure-mode: true}}
authorization: {{method: none}}
monitoring: {{enabled: false}}
thread-pool-size: 100
connections:
  - !sql-connection &sql
    connection-string: sqlite:///{folder}/jobs.sqlite
    connection-timeout: 60
    automigrate: true
storages:
  - !lru-storage &storage {{size: 2048M}}
caches:
  - !lru-action-cache &cache {{storage: *storage, max-cached-refs: 10000, allow-updates: true}}
schedulers:
  - !sql-scheduler &scheduler
    sql: *sql
    storage: *storage
    action-cache: *cache
    poll-interval: 0.1
instances:
  - name: ""
    services:
      - !action-cache {{cache: *cache}}
      - !execution {{scheduler: *scheduler}}
      - !cas {{storage: *storage}}
      - !bytestream {{storage: *storage}}
"""

WORKER = """
buildbox-casd --cas-remote=http://{address} --bind=unix:/tmp/casd.socket /tmp/casd &
until [ -S /tmp/casd.socket ]; do sleep 0.1; done
exec buildbox-worker --bots-remote=http://{address} --cas-remote=unix:/tmp/casd.socket \\
  --buildbox-run=/usr/bin/buildbox-run-hosttools --concurrent-jobs=2 --request-timeout=30 worker
"""


@contextlib.contextmanager
def running(command: list[str], log: Path) -> Iterator[None]:
    with log.open("w") as file, subprocess.Popen(command, stdout=file, stderr=file) as process:
        try:
            yield
        finally:
            process.kill()


def wait_for(port: int, log: Path) -> None:
    for _ in range(600):
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.2)
    raise AssertionError(f"BuildGrid did not start:\n{log.read_text()}")


@contextlib.contextmanager
def service(folder: Path) -> Iterator[str]:
    """Yields the service's URL. The worker sees nothing of this machine, so no action can cheat."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address = f"127.0.0.1:{port}"
    (folder / "worker").mkdir(parents=True)
    (folder / "server.yml").write_text(SERVER.format(address=address, folder=folder))
    worker = ["bwrap", "--die-with-parent", "--unshare-pid", "--ro-bind", WORKER_ROOT, "/"]
    worker += [
        "--dev",
        "/dev",
        "--proc",
        "/proc",
        "--bind",
        f"{folder}/worker",
        "/tmp",
        "--clearenv",
    ]
    worker += ["--setenv", "PATH", "/usr/bin", "--setenv", "BUILDBOX_STAGER", "copy-or-link"]
    worker += ["sh", "-c", WORKER.format(address=address)]
    with running([BUILDGRID, "server", "start", f"{folder}/server.yml"], folder / "server.log"):
        wait_for(port, folder / "server.log")
        with running(worker, folder / "worker.log"):
            yield f"grpc://{address}"
