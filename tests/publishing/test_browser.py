"""Opens the site from file:// in headless Chromium."""

import json
import os
import shutil
import subprocess

import pytest
from msgspec.structs import replace
from pypdf import PdfReader

from robot.reports.entrant import Publication, Reports
from robot.text.style import Style
from tests.publishing.making import DAY, SMALL, flat, judged, simulated, three_logs, write_pages

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PHONE_WIDTH = 320
FAULTS = ("clipped", "broken", "covered")

# The pages have no script, so copies of them get one that tells the frame around them how they were laid out.
MEASURE = r"""<script>
function boxes(root, pattern) {
    const found = [], texts = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) for (const match of texts.currentNode.data.matchAll(pattern)) {
        const range = document.createRange();
        range.setStart(texts.currentNode, match.index);
        range.setEnd(texts.currentNode, match.index + match[0].length);
        if (range.getClientRects().length) found.push([match[0], range]);
    }
    return found;
}
function isCovered(cell) {
    cell.scrollIntoView({block: "center"});
    return boxes(cell, /^\d|\d$/g).map(([_, range]) => range.getBoundingClientRect())
        .some(box => !cell.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2)));
}
onload = () => parent.postMessage([decodeURI(location.hash.slice(1)), {
    width: document.documentElement.scrollWidth,
    clipped: [...document.querySelectorAll("div, pre, samp, td")]
        .filter(each => each.scrollWidth > each.clientWidth + 1).map(each => each.textContent.slice(0, 60)),
    broken: boxes(document.body, /[A-Z0-9\/]*[A-Z]\d+[A-Z][A-Z0-9\/]*/g)
        .filter(([_, range]) => range.getClientRects().length > 1).map(([call]) => call),
    covered: [...document.querySelectorAll("td.figure")].filter(isCovered).map(each => each.textContent),
    styled: getComputedStyle(document.querySelector("header") || document.body).color == "rgb(255, 255, 255)",
    marks: [...document.querySelectorAll("svg .counted")].filter(each => each.getBoundingClientRect().width).length,
}], "*")</script>"""
COLLECT = """<pre></pre><script>const seen = {}; onmessage = ({data}) => {
    seen[data[0]] = data[1]; document.querySelector("pre").textContent = JSON.stringify(seen) }</script>"""


@pytest.fixture
def chromium(tmp_path):
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing("Chromium is not installed: apt-get install chromium")
    command = [program, *FLAGS, f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * (os.geteuid() == 0)]

    def run(page, *flags):
        return subprocess.run([*command, *flags, page.as_uri()], capture_output=True, check=True, timeout=120).stdout

    return run


def on_a_phone(chromium, folder, pages):
    """Returns how each page under the folder is laid out, having checked that it is whole: each call and each digit."""
    for name in pages:
        (folder / name).write_bytes((folder / name).read_bytes() + MEASURE.encode())
    frames = "".join(f'<iframe width="{PHONE_WIDTH}" src="{name}#{name}"></iframe>' for name in pages)
    (folder / "frames.html").write_text(COLLECT + frames)
    shown = chromium(folder / "frames.html", "--hide-scrollbars", "--virtual-time-budget=10000", "--dump-dom").decode()
    seen = json.loads(shown.partition("<pre>")[2].partition("</pre>")[0])
    assert sorted(seen) == sorted(pages)
    assert [name for name, page in seen.items() if page["width"] > PHONE_WIDTH] == []
    faults = [f"{name}, {fault}: {page[fault]}" for name, page in seen.items() for fault in FAULTS if page[fault]]
    assert not faults, "\n".join(faults)
    return seen


def test_pages_are_styled_drawn_and_whole_on_a_phone(chromium, whole_site, tmp_path):
    winners = {each: simulated(each).entries[0].station for each in ("vidovdan", "martovsko-vhf", "sumadija-kup")}
    reports = [f"{contest}/{DAY}/reports/{call}.sr.html" for contest, call in winners.items()]
    pages = [*reports, "index.html", "calls/index.html", f"calls/{winners['vidovdan']}.sr.html"]
    pages += [f"yu-kt-maraton/{name}/index.html" for name in ("2027", "2027-04-09", "records")]
    pages += [f"yu-kt-maraton/{DAY}/{name}" for name in ("index.html", "index.en.html", "claimed.sr.html")]
    pages += [f"martovsko-vhf/{DAY}/logs.sr.html"]
    pages += [f"{contest}/{DAY}/index.html" for contest in winners] + [f"vidovdan/{DAY}/rules.en.html"]
    folder = shutil.copytree(whole_site, tmp_path / "site")
    long_calls = [log.replace("YU1AA", "YU8/HA5HSY/P") for log in three_logs()]
    write_pages(
        folder, Style(), judged(replace(SMALL, id="long"), *long_calls), Publication("official"), public_reports=True
    )
    pages += [f"long/{DAY}/{name}.sr.html" for name in ("index", "claimed", "logs", "reports/HA5HSY", "reports/YU1CC")]
    seen = on_a_phone(chromium, folder, pages)
    assert all(page["styled"] for page in seen.values())
    assert all(seen[name]["marks"] > 3 for name in reports)


def test_mailed_reports_are_whole_on_a_phone(chromium, tmp_path):
    pages = []
    for contest in ("vidovdan", "martovsko-vhf", "yu-kt-maraton"):
        results = simulated(contest)
        reports = Reports(results, Style(("sr", "en")))
        for entry in results.entries[:4]:
            pages.append(f"{contest}-{len(pages)}.html")
            (tmp_path / pages[-1]).write_text(reports.letter(entry.station, Publication("unofficial")).html, "utf-8")
    on_a_phone(chromium, tmp_path, pages)


def test_results_print_whole_and_without_the_menus(chromium, whole_site, tmp_path):
    chromium(whole_site / f"yu-kt-maraton/{DAY}/index.en.html", f"--print-to-pdf={tmp_path / 'printed.pdf'}")
    printed = flat(" ".join(page.extract_text() for page in PdfReader(tmp_path / "printed.pdf").pages))
    for entry in simulated("yu-kt-maraton").entries:
        assert entry.call in printed
        assert str(entry.score) in printed
    assert "Srpski" not in printed
