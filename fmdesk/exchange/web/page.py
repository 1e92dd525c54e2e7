"""Putting a template, its scripts and its data into one HTML file."""

import base64
import hashlib
import html
import json
from collections.abc import Mapping
from pathlib import Path
from string import Template

from fmdesk.files import replacing, resource


def _source(name: str) -> str:
    return resource(f"pages/{name}").read_text(encoding="utf-8")


def _allowing(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


def write_page(path: Path, name: str, title: str, content: Mapping[str, object]) -> None:
    """Write the page that `name`.html, .css and .js in resources/pages make up, with `content` for its script."""
    style = "\n".join(map(_source, ("shared.css", f"{name}.css")))
    script = "\n".join(map(_source, ("shared.js", "plan.js", f"{name}.js")))
    # The browser itself then refuses the network, and any script but this one.
    policy = (
        f"default-src 'none'; script-src {_allowing(script)}; style-src {_allowing(style)}; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )
    # With no "<" in it, no name can end the element that holds the data.
    data = json.dumps(content, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    parts = {"title": html.escape(title), "policy": policy, "style": style, "script": script, "data": data}
    text = Template(_source("frame.html")).substitute(parts, body=_source(f"{name}.html"))
    with replacing(path) as partial:
        partial.write_bytes(text.encode())  # As bytes, since other line endings would change the hashes.
