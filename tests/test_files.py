"""Writing loses nothing."""

import os

import pytest

from braidvote.errors import FileError, InputError
from braidvote.files import check_output, write_atomically


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_text("old")
    return tmp_path / "old"


def test_a_write_protected_file_stays(old):
    old.chmod(0o444)
    old.with_name("link").symlink_to(old)
    for path in (old, old.with_name("link")):
        with pytest.raises(FileError, match="write-protected"):
            write_atomically(path, "new")
    assert old.read_text() == "old"


@pytest.mark.parametrize("name", ["new/", "new/.", "old/", "missing/../old", ""])
def test_a_folder_is_not_taken_for_a_file(old, monkeypatch, name):
    monkeypatch.chdir(old.parent)
    with pytest.raises(FileError, match="folder"):
        write_atomically(name, "new")
    assert (os.listdir(), old.read_text()) == (["old"], "old")


def test_the_source_is_known_by_any_name(old):
    old.with_name("soft").symlink_to(old)
    old.with_name("hard").hardlink_to(old)
    for name in ("old", "soft", "hard", f"../{old.parent.name}/./old"):
        with pytest.raises(InputError, match="holds the ballots"):
            check_output(f"{old.parent}/{name}", source=old)
    check_output(old.with_name("new"), source=old)


def test_a_file_that_is_already_open_is_added_to(old):
    with open(old, "a") as stream:
        write_atomically(f"/dev/fd/{stream.fileno()}", " and new")
    assert old.read_text() == "old and new"
