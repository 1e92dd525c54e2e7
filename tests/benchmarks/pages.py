"""The web pages in Chromium, and departments' workbooks, for 2,000 people: python -m tests.benchmarks.pages"""

import sys
import time
from statistics import median

from fmdesk import api
from tests.benchmarks.measure import missed, report, sample_file, seconds
from tests.support.browser import chromium, visiting

# From the key's own time stamp until the page is laid out and ready to paint. The wait for a frame is left out.
_TIMING = """
window.answers = [];
let pressed;
addEventListener("keydown", (event) => (pressed = event.timeStamp), true);
for (const type of ["input", "submit", "keydown"]) addEventListener(type, (event) => {
  if (type === "keydown" && !event.defaultPrevented) return;
  document.body.getBoundingClientRect();
  answers.push(performance.now() - pressed);
});
"""


def timed(what, action):
    began = time.process_time()
    print(f"{what}: {seconds(action):.1f} s, of which {time.process_time() - began:.1f} s on the processor")


def press(page, keys):
    """Return for each key the time until its answer, and the page's processor time until that is painted."""
    device, found = page.context.new_cdp_session(page), []
    device.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy():
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        metrics = device.send("Performance.getMetrics")["metrics"]
        return 1000 * next(each["value"] for each in metrics if each["name"] == "TaskDuration")

    for key in keys:
        before = busy()
        page.keyboard.press(key)
        spent = busy() - before
        found.append((page.evaluate("answers.pop()"), spent))
    device.detach()
    return found


def main():
    with sample_file(2000) as project, chromium() as browser:
        colleagues, crew = project.with_name("plan.html"), project.with_name("crew.html")
        timed("Writing the find-a-colleague page", lambda: api.export(project, colleagues))
        timed("Writing a crew's page", lambda: api.export(project, crew, wave="Move 1"))
        timed("Writing every department's workbook", lambda: api.ask_seats(project, project.with_name("seats")))
        timed("Importing one", lambda: api.import_file(project, min(project.with_name("seats").iterdir())))
        for page in (colleagues, crew):
            report(f"Size of {page.name}", page.stat().st_size / 1e6, 3, "MB")
        names = [each["name"] for each in api.list_records(project, "people")][::200]
        for size in ("desktop", "phone"):
            with visiting(browser, colleagues, size) as page:
                page.evaluate(_TIMING)
                letters, choices = [], []
                for text in (*names, "Finance", "3.02-1"):
                    page.focus("#query")
                    letters += press(page, [each for each in text if each.isascii()][:6])
                    choices += press(page, ["Enter"])
                    page.fill("#query", "")
                page.focus(".sheet")
                moves = press(page, ["+", "ArrowLeft", "-", "ArrowDown"] * 5)
                for what, times in (("a letter", letters), ("Enter", choices), ("pan or zoom", moves)):
                    for clock, column in zip(("by the clock", "processor"), zip(*times, strict=True), strict=True):
                        report(f"{size}: {what}, {clock}, slowest (median {median(column):.0f})", max(column), 50, "ms")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
