import errno
import os
import stat

import pytest

from engine import InputError, disk
from engine.disk import check_writable, read_bytes, write_bytes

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
