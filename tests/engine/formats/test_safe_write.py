import errno
import os
import time

from engine.formats.safe_write import write_safely


def test_a_file_held_for_a_moment_is_replaced_once_it_is_let_go(tmp_path, monkeypatch):
    real, refusals = os.replace, [PermissionError(errno.EACCES, "held")] * 3

    def held(*paths):
        if refusals:
            raise refusals.pop()
        real(*paths)

    monkeypatch.setattr(os, "replace", held)
    write_safely(tmp_path / "a.xlsx", b"new")
    assert (refusals, [path.read_bytes() for path in tmp_path.iterdir()]) == ([], [b"new"])


def test_only_the_old_drafts_of_killed_saves_are_cleared(tmp_path):
    for name, age in (("~hsc0123abcd.tmp", 3600), ("~hsc4567abcd.tmp", 5), ("~hsc notes.tmp", 3600)):
        (tmp_path / name).write_text("")
        os.utime(tmp_path / name, (time.time() - age,) * 2)
    write_safely(tmp_path / "a.xlsx", b"new")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.xlsx", "~hsc notes.tmp", "~hsc4567abcd.tmp"]
