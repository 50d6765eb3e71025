"""Keep what only a live session can use out of the static pages."""

from typing import Any

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata


def _is_live_only(script: Any) -> bool:
    """Spot the state of a widget, which no script will read, and Thebe, which is switched off.

    Thebe's settings are added twice to each page, and the second copy raises a script error.
    """
    attributes = getattr(script, "attributes", {})
    return (
        attributes.get("type") == "application/vnd.jupyter.widget-state+json"
        or attributes.get("body", "").startswith("const THEBE_JS_URL")
        or str(getattr(script, "filename", "")).endswith("sphinx-thebe.js")
    )


def _drop_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    scripts = context.get("script_files", [])
    scripts[:] = [script for script in scripts if not _is_live_only(script)]


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("html-page-context", _drop_scripts, priority=900)  # after they have been added
    return {"parallel_read_safe": True}
