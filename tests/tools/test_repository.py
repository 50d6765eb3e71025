"""Where the book's address comes from. tests/book/test_build.py checks the buttons themselves."""

import subprocess
from types import SimpleNamespace

import pytest
from sphinx.errors import ConfigError

from tools.book import repository

ADDRESS = "https://github.com/OWNER/my.book"


@pytest.mark.parametrize(
    "remote",
    [
        "https://github.com/OWNER/my.book",
        "https://github.com/OWNER/my.book/",
        "https://www.github.com/OWNER/my.book.git",
        "https://user:token@github.com/OWNER/my.book.git",
        "git@github.com:OWNER/my.book.git",
        "ssh://git@github.com:22/OWNER/my.book.git",
    ],
)
def test_every_form_of_remote_gives_the_bare_address(remote):
    assert repository.github_address(remote) == ADDRESS


@pytest.mark.parametrize(
    "remote", ["", "../book", "https://github.com/OWNER", "https://github.com.invalid/OWNER/NAME"]
)
def test_other_remotes_give_none(remote):
    assert repository.github_address(remote) is None


def test_origin_comes_first_and_other_hosts_are_passed_over(tmp_path):
    def git(*arguments):
        subprocess.run(["git", *arguments], cwd=tmp_path, check=True, capture_output=True)

    git("init")
    assert repository.address_of_clone(tmp_path) is None
    git("remote", "add", "upstream", "https://github.com/OWNER/UPSTREAM")
    git("remote", "add", "origin", "../elsewhere")
    assert repository.address_of_clone(tmp_path) == "https://github.com/OWNER/UPSTREAM"
    git("remote", "set-url", "origin", ADDRESS)
    assert repository.address_of_clone(tmp_path) == ADDRESS
    (tmp_path / "download").mkdir()
    assert repository.address_of_clone(tmp_path / "download") is None


def test_a_setting_that_is_no_address_stops_the_build():
    config = SimpleNamespace(html_theme_options={"repository_url": "my book"})
    with pytest.raises(ConfigError, match=r"'my book': give https://github\.com/OWNER/NAME"):
        repository._set_buttons(None, config)
