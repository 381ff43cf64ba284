"""A damaged cache of compiled code costs only the time to compile again."""

import importlib.util
import sys

import numpy as np
import pytest

SOURCE = "from slantwise.physics.full_waveform.compiling import compiled\n"
SOURCE += "@compiled\ndef scaled(x):\n    return 1.2345 * x\n"
FACTOR, OTHER = (np.float64(value).tobytes() for value in (1.2345, 7.0))
DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "zeroed inside": lambda data: data[:40] + bytes(len(data) - 80) + data[-40:],
    "noise": lambda data: np.random.default_rng(0).bytes(len(data)),
}
CASES = [(suffix, damage) for suffix in ("nbi", "nbc") for damage in DAMAGE]
DAMAGE["other machine code"] = lambda data: data.replace(FACTOR, OTHER)


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Runs the function as a new process would, and says whether it came from the cache."""
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (tmp_path / "kernel.py").write_text(SOURCE)

    def run():
        spec = importlib.util.spec_from_file_location("kernel", tmp_path / "kernel.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "kernel", module)
        spec.loader.exec_module(module)
        assert module.scaled(2.0) == 2.469
        return bool(module.scaled.stats.cache_hits)

    return run


@pytest.mark.parametrize(("suffix", "damage"), [*CASES, ("nbc", "other machine code")])
def test_a_damaged_file_is_compiled_and_written_again(tmp_path, start, suffix, damage):
    assert not start()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [start(), start()] == [False, True]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_file_that_can_be_neither_read_nor_replaced_fails_nothing(tmp_path, start, suffix):
    start()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.unlink()
    path.mkdir()
    assert not start()
