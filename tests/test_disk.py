import errno
import os
import signal
import stat
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from engine import InputError, disk
from engine.disk import check_writable, read_bytes, write_bytes
from engine.draft_file import DraftFile

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.fabplan"
    path.write_bytes(b"old")
    return path


@pytest.mark.parametrize(
    ("failure", "raised", "message"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), InputError, "the disk is full"),
        (KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_failed_save_leaves_the_old_file_alone(old, monkeypatch, failure, raised, message):
    def fail(descriptor):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised, match=message):
        write_bytes(b"new", old)
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


@posix_only
def test_permissions_and_links_survive_a_save(old):
    old.chmod(0o640)
    link = old.with_name("link.fabplan")
    link.symlink_to(old)
    write_bytes(b"new", link)
    assert link.is_symlink()
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", 0o640)


def test_a_new_file_gets_the_usual_permissions(old):
    write_bytes(b"new", old.with_name("new"))
    assert old.with_name("new").stat().st_mode == old.stat().st_mode


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    # Mode bits do not bind the superuser, who may be running the tests.
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    with pytest.raises(InputError, match="read-only"):
        write_bytes(b"new", old)
    assert old.read_bytes() == b"old"


@posix_only
def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="not an ordinary file"):
        write_bytes(b"new", tmp_path / "pipe")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("", "is a folder"),
        ("new/", "is a folder"),
        ("gone/plan.fabplan", "there is no folder"),
        ("plan.fabplan/inside", "there is no folder"),
        ("x" * 300, "cannot be written"),
    ],
    ids=range(5),
)
def test_a_target_that_cannot_be_written_is_found_beforehand(old, name, message):
    with pytest.raises(InputError, match=message):
        check_writable(f"{old.parent}/{name}")


def test_checking_a_target_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "plan.fabplan")
    assert not list(tmp_path.iterdir())


def test_a_file_past_the_size_limit_is_refused(old, monkeypatch):
    monkeypatch.setattr(disk, "MOST_BYTES", 2)
    with pytest.raises(InputError, match="larger than the limit"):
        read_bytes(old)


def drafts(folder):
    return sorted(folder.glob(".fabplan-*"))


def in_child(setting, action):
    """Limits and signals must not reach the process of the tests."""
    imports = "import os, resource, signal, sys; from engine.disk import *"
    script = f"{imports}\n{setting}\ntry: {action}\nexcept InputError as error: print(error)"
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)


@posix_only
def test_a_killed_save_loses_nothing_and_the_next_one_clears_up(old):
    dying = "os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)"
    assert in_child(dying, f"write_bytes(b'new', {str(old)!r})").returncode == -signal.SIGKILL
    assert old.read_bytes() == b"old" and len(drafts(old.parent)) == 1
    write_bytes(b"other", old.with_name("other"))
    assert not drafts(old.parent)


def test_a_draft_that_may_be_in_use_is_left_alone(old):
    afar, long_ago = (old.with_name(f".fabplan-00000000-{digit * 12}.tmp") for digit in "01")
    foreign = old.with_name(".fabplan-notes.tmp")
    for path in (afar, long_ago, foreign):
        path.touch()
    for path in (long_ago, foreign):
        os.utime(path, (0, 0))
    with DraftFile(old) as other_window:
        other_window.write(b"theirs")
        write_bytes(b"mine", old)
        other_window.replace_target()
    assert old.read_bytes() == b"theirs" and drafts(old.parent) == [afar, foreign]


@posix_only
def test_a_disk_that_fills_leaves_every_file_of_a_set_as_it_was(old):
    files = [(str(old), b"new"), (str(old.with_name("second")), b"x" * 200)]
    small = "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert "second: cannot be written" in in_child(small, f"write_together({files})").stdout
    assert old.read_bytes() == b"old" and list(old.parent.iterdir()) == [old]


@posix_only
def test_a_read_only_folder_is_named():
    # Mode bits do not bind the superuser, and nobody else may enter pytest's folders.
    with tempfile.TemporaryDirectory(" 工場") as folder:
        (path := Path(folder, "plan.fabplan")).write_bytes(b"old")
        path.chmod(0o666)
        path.parent.chmod(0o555)
        run = in_child("os.getuid() or os.setuid(65534)", f"write_bytes(b'new', {str(path)!r})")
        assert f"{path.parent.name} is read-only" in run.stdout and path.read_bytes() == b"old"


def test_of_two_saves_at_once_a_reader_sees_one_whole(old):
    versions = [b"a" * 50_000, b"b" * 70_000]

    def save(content):
        for _ in range(20):
            write_bytes(content, old)
            assert read_bytes(old) in versions

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(save, versions))
    assert not drafts(old.parent)
