import os

import pytest

from mjai_bot.storage import check_ours, has_keys, replacing, replacing_in, write_whole

posix = pytest.mark.skipif(os.name == "nt", reason="needs links and permissions")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def fail():
        with replacing(tmp_path / "a") as file:
            file.write(b"ne")
            raise OSError(28, "No space left on device")

    write_whole(tmp_path / "a", b"old")
    with pytest.raises(OSError, match=r"cannot write .*a: No space left"):
        fail()
    assert contents(tmp_path) == {"a": b"old"}


def test_files_that_belong_together_are_replaced_together(tmp_path):
    def save(fail):
        with replacing_in(tmp_path) as new:
            (new / "a").write_bytes(b"new")
            if fail:
                raise KeyboardInterrupt
            (new / "b").write_bytes(b"new")

    write_whole(tmp_path / "a", b"old")
    with pytest.raises(KeyboardInterrupt):
        save(fail=True)
    assert contents(tmp_path) == {"a": b"old"}
    save(fail=False)
    assert contents(tmp_path) == {"a": b"new", "b": b"new"}


@posix
def test_a_link_and_the_permissions_are_kept(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    write_whole(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (
        True,
        b"new",
        0o600,
    )


@pytest.mark.parametrize("content", [None, b"", b'{"mine": 1, "to', '{"mine"'.encode("utf-16")])
def test_only_a_free_place_or_our_own_file_may_be_written(tmp_path, content):
    path = tmp_path / "a"
    if content is not None:
        path.write_bytes(content)
    check_ours(path, "a file", has_keys("mine"))
    path.write_bytes(b"mine")
    with pytest.raises(ValueError, match="not overwritten"):
        check_ours(path, "a file", has_keys("mine"))
