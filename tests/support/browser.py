"""What a page must be like for everyone: accessible, and whole in a narrow window."""

import os
import re
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
NARROW = {"width": 320, "height": 800}
"""WCAG's width for reflow."""


def violations(page):
    """What axe-core finds on the page as it stands, a line for each element."""
    options = {"runOnly": {"type": "tag", "values": WCAG_22_AA}, "resultTypes": ["violations"]}
    found = Axe().run(page, options=options).response["violations"]
    return [f"{rule['id']}: {rule['help']}: {node['html'][:200]}" for rule in found for node in rule["nodes"]]


def overflow(page, name):
    """How many pixels the whole page scrolls sideways in a narrow window."""
    size = page.viewport_size
    page.set_viewport_size(NARROW)
    try:
        screenshot(page, f"{name} narrow")
        return page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
    finally:
        page.set_viewport_size(size)


def screenshot(page, name):
    """Saves the whole page in the folder that SCREENSHOTS names, if it is set."""
    if folder := os.environ.get("SCREENSHOTS"):
        name = re.sub(r"\W+", "-", name.replace("SEM Compliance", "")).strip("-").lower()[:120] or "front"
        page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)


def faults(page, name):
    expect(page.locator(".htmx-request")).to_have_count(0, timeout=120_000)
    screenshot(page, name)
    found = violations(page)
    if pixels := overflow(page, name):
        found.append(f"reflow: the page is {pixels} px too wide for a window of {NARROW['width']} px")
    return found


def assert_accessible(page):
    found = faults(page, page.title())
    assert not found, "\n".join([page.url, *found])
