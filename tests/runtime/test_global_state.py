"""Threads, forks and signals: the library leaves the process as it found it."""

import signal

import pytest

from porkchop.base.files import replacing


@pytest.mark.parametrize("own", [signal.SIG_IGN, signal.default_int_handler])
def test_a_programs_own_answer_to_sigterm_stands(tmp_path, own):
    before = signal.signal(signal.SIGTERM, own)
    try:
        with replacing(tmp_path / "file") as draft:
            draft.touch()
            assert signal.getsignal(signal.SIGTERM) == own
        assert signal.getsignal(signal.SIGTERM) == own
    finally:
        signal.signal(signal.SIGTERM, before)
