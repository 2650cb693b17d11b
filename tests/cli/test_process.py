"""What only a process of its own can show."""

import os
import signal
import subprocess
import sys

import pytest

from engine import write_study
from tests.builders import build_study, product, station

CLI = [sys.executable, "-m", "engine.cli"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "engine.cli", "optimize", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--generations" in done.stdout
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "argparse" in loaded
    assert not loaded & {"numpy", "numba", "pydantic", "PySide6"}


@posix_only
@pytest.mark.parametrize("stage", [b"Loading", b"Searching"])
def test_ctrl_c_stops_the_work_and_writes_nothing(tmp_path, stage):
    endless = ["--with", "des", "--generations", "100000", "--threads", "1", "--json"]
    command = [*CLI, "optimize", "reference-1", "-o", "out.fabplan", *endless]

    def hear_interrupts():
        # A test run in the background has them switched off, and would pass that on.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=hear_interrupts, **PIPES) as process:
        try:
            seen = b""
            while stage not in seen:
                more = os.read(process.stderr.fileno(), 1000)
                assert more, seen
                seen += more
            process.send_signal(signal.SIGINT)
            output, messages = process.communicate(timeout=10)
        finally:
            process.kill()
    assert (process.returncode, output) == (130, b"")
    assert messages.endswith(b"Cancelled.\n")
    assert b"Traceback" not in messages
    assert not (tmp_path / "out.fabplan").exists()


@posix_only
def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([*CLI, "examples"], **PIPES) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_a_terminal_that_knows_only_ascii_still_gets_the_table(tmp_path):
    write_study(build_study([station("炉")], [product(route=["炉"])]), tmp_path / "names.toml")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    output = subprocess.check_output([*CLI, "capacity", tmp_path / "names.toml"], env=environment)
    assert rb"Bottleneck: \u7089" in output
