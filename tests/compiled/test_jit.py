import errno

import pytest
from numba.core.caching import IndexDataCacheFile

from engine.compiled import jit
from engine.compiled.jit import inlined, kernel, kernel_digest


def treble(value):
    return 3 * value


@pytest.fixture
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_cache_folder", lambda module: str(tmp_path))
    return tmp_path


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_cache_that_is_cut_short_is_made_again(cache_folder, suffix):
    kernel(treble)(1)
    (file,) = cache_folder.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:50])
    first, second = kernel(treble), kernel(treble)
    assert (first(2), second(2)) == (6, 6)
    assert not first.stats.cache_hits and second.stats.cache_hits


def test_a_kernel_runs_though_the_disk_is_full(cache_folder, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert kernel(treble)(2) == 6
    assert not list(cache_folder.rglob("*.nbc"))


def test_a_helper_is_compiled_once_for_all_constants():
    @inlined
    def double(value):
        return 2 * value

    @inlined
    def total():
        return double(1) + double(2) + double(3)

    total.compile(())
    assert len(double.signatures) == 1


@pytest.mark.parametrize(
    ("edited", "matters"),
    [("des/kernel", True), ("des/floor", True), ("compiled/lanes", True), ("des/report", False)],
)
def test_the_cache_is_left_behind_by_edits_that_reach_a_kernel(tmp_path, edited, matters):
    sources = {
        "des/kernel": "from engine.compiled.jit import kernel\nfrom engine.des.floor import BUSY\n",
        "des/floor": "BUSY = 1\n",
        "des/report": "from engine.des.floor import BUSY\n",
        "compiled/lanes": "LANES = 32\n",
    }
    for name, source in sources.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}.py").write_text(source)
    before = kernel_digest(tmp_path)
    (tmp_path / f"{edited}.py").write_text(sources[edited] + "MORE = 2\n")
    assert (kernel_digest(tmp_path) != before) == matters


@pytest.mark.parametrize(("edited", "matters"), [("helper", True), ("other", False)])
def test_a_kernels_cache_follows_only_the_kernels_that_it_can_call(tmp_path, edited, matters):
    compiles = "from engine.compiled.jit import kernel\n"
    sources = {
        "main": compiles + "from engine.relay import helper\n",
        "relay": "from engine.helper import helper\n",
        "helper": compiles,
        "other": compiles,
    }
    for name, source in sources.items():
        (tmp_path / f"{name}.py").write_text(source)
    before = kernel_digest(tmp_path, tmp_path / "main.py")
    (tmp_path / f"{edited}.py").write_text(sources[edited] + "MORE = 2\n")
    assert (kernel_digest(tmp_path, tmp_path / "main.py") != before) == matters
