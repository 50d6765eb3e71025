"""Turn on the Binder and source buttons when the repository has an address, and only then."""

import re
import subprocess
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError
from sphinx.util.typing import ExtensionMetadata

_GITHUB = re.compile(
    r"(?:(?:https?|ssh|git)://)?(?:[^@/]+@)?(?:www\.)?github\.com(?::\d+(?=/))?[:/]"
    r"(?P<name>[\w.-]+/[\w.-]+?)(?:\.git)?/?",
    re.IGNORECASE,
)


def github_address(remote: str) -> str | None:
    """Return the web address of a GitHub remote, without any user name or token in it."""
    match = _GITHUB.fullmatch(remote.strip())
    return f"https://github.com/{match['name']}" if match else None


def address_of_clone(folder: Path) -> str | None:
    """Return the address of the clone's first GitHub remote, trying ``origin`` first."""
    if not (folder / ".git").exists():  # a download, perhaps inside some other repository
        return None
    command = ["git", "config", "--local", "--get-regexp", r"^remote\..*\.url$"]
    try:
        listing = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    except FileNotFoundError:
        return None
    remotes = sorted(listing.splitlines(), key=lambda line: not line.startswith("remote.origin."))
    return next(filter(None, (github_address(line.partition(" ")[2]) for line in remotes)), None)


def _set_buttons(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    setting = options.get("repository_url")
    address = github_address(setting) if setting else address_of_clone(Path(app.srcdir))
    if setting and not address:
        raise ConfigError(
            f"repository.url in _config.yml is {setting!r}: "
            "give https://github.com/OWNER/NAME, or leave it empty"
        )
    if address:
        options.update(
            repository_url=address,
            use_repository_button=True,
            use_source_button=True,
            use_issues_button=True,
        )
        buttons = options["launch_buttons"]
        buttons["binderhub_url"] = buttons.get("binderhub_url") or "https://mybinder.org"


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("config-inited", _set_buttons, priority=100)  # before the theme reads its options
    return {"parallel_read_safe": True}
