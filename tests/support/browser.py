"""Pages in Debian's Chromium, with no network, and axe-core's opinion of them."""

import os
import shutil
import subprocess
import tarfile
from contextlib import contextmanager

import pytest

AXE_CORE = "axe-core@4.14.1"
SIZES = {
    "desktop": {"viewport": {"width": 1366, "height": 768}},
    "phone": {
        "viewport": {"width": 360, "height": 640},
        "device_scale_factor": 2,
        "is_mobile": True,
        "has_touch": True,
    },
}


@contextmanager
def chromium():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs playwright and a browser, which Wine lacks")
    if not (program := shutil.which(os.environ.get("FMDESK_CHROMIUM", "chromium"))):
        pytest.skip("needs Debian's chromium, or its path in FMDESK_CHROMIUM")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


def fetch_axe(folder):
    """Return axe-core's script, from its makers' package."""
    if not (npm := shutil.which("npm")):
        pytest.skip("needs npm to fetch axe-core, which Wine lacks")
    subprocess.run([npm, "pack", AXE_CORE, "--prefer-offline", "--silent"], cwd=folder, check=True, capture_output=True)
    with tarfile.open(next(folder.glob("axe-core-*.tgz"))) as package:
        return package.extractfile("package/axe.min.js").read().decode()


def axe_findings(page, axe):
    """List every violation, of any severity, in what the page shows now."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(axe)
    found = page.evaluate("axe.run(document, {resultTypes: ['violations']})")["violations"]
    return [f"{each['impact']}: {each['id']} at {each['nodes'][0]['target']}" for each in found]


@contextmanager
def visiting(browser, path, size, link="", **options):
    """Open a file while offline. Any error in its script, and any request for something else, fails the test."""
    context = browser.new_context(offline=True, **SIZES[size], **options)
    context.set_default_timeout(15_000)
    faults, address = [], path.as_uri()
    context.on("request", lambda request: request.url.partition("#")[0] == address or faults.append(request.url))
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("console", lambda message: message.type != "error" or faults.append(message.text))
    try:
        page = context.new_page()
        page.goto(address + link)
        yield page
        assert faults == []
    finally:
        context.close()
