"""The report in headless Chromium."""

import base64
import io
import shutil
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.image import imread
from render import examples

from rngaudit.render._html import to_html

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PHONE = {"viewport": {"width": 320, "height": 700}, "is_mobile": True, "has_touch": True}

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on PATH")


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=FLAGS)


@pytest.fixture(scope="module")
def report():
    crowd = [examples.result(f"{examples.HOSTILE}{'x' * 200}{k}") for k in range(9)]
    crowd += [replace(examples.sampler("y" * 200, f"generator-{k}"), figures=[]) for k in range(6)]
    return to_html([*examples.everything(3000), examples.sound(), *crowd])


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a page, and fails the test if it logs, throws, alerts or fetches anything."""
    contexts, incidents = [], []
    path = tmp_path / "report.html"

    def note_request(request):
        if request.url != path.as_uri() and not request.url.startswith("data:"):
            incidents.append(request.url)

    def open_page(html, **options):
        path.write_text(html, encoding="utf-8")
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        for event in ("console", "pageerror"):
            page.on(event, lambda incident: incidents.append(incident))
        page.on("dialog", lambda dialog: (incidents.append(dialog.message), dialog.dismiss()))
        page.on("request", note_request)
        page.goto(path.as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert incidents == []


def pixels(canvas):
    url = canvas.evaluate("canvas => canvas.toDataURL()")
    return imread(io.BytesIO(base64.b64decode(url.split(",")[1])))


def stripes(image):
    """The most bands that empty gaps cut the coloured dots into, in any direction.

    The outer hundredth on each side is left out: there, dots are sparse in any cloud.
    """
    y, x = np.nonzero((np.ptp(image[..., :3], axis=2) > 0.3) & (image[..., 3:] > 0.5).all(axis=2))
    assert len(x) > 1000
    most = 0
    for angle in np.radians(np.arange(0, 180, 0.5)):
        across = np.sort(x * np.cos(angle) + y * np.sin(angle))[len(x) // 100 : -len(x) // 100]
        most = max(most, np.count_nonzero(np.diff(across) > 6) + 1)
    return most


def turn(page, button, then):
    page.get_by_role("button", name=button).click()
    page.get_by_role("button", name=then).wait_for()


def test_the_clouds_open_edge_on_and_the_button_turns_them_away_and_back(visit, report):
    page = visit(report)
    randu, sound = page.locator("#flaw canvas").all()
    start = pixels(randu)
    assert 11 <= stripes(start) <= 15  # the outermost planes hold few points
    assert stripes(pixels(sound)) == 1
    assert "15 planes" in page.get_by_role("status").text_content()
    page.emulate_media(reduced_motion="reduce")
    turn(page, "Turn away", "Turn edge-on")
    assert stripes(pixels(randu)) == 1
    page.emulate_media(reduced_motion="no-preference")
    turn(page, "Turn edge-on", "Turn away")
    assert np.array_equal(start, pixels(randu))


def test_any_planes_open_edge_on(visit):
    steep = examples.lcg("inverse of randu", pow(65539, -1, 2**31), 1, 2**31, [1, -6, 9])
    assert 11 <= stripes(pixels(visit(to_html([steep])).locator("canvas").first)) <= 16


def test_keyboard_and_mouse_rotate_the_clouds_and_the_button_undoes_it(visit, report):
    page = visit(report, reduced_motion="reduce")
    first, second = page.locator("#flaw canvas").all()
    start = pixels(second)
    first.press("ArrowLeft")
    keyed = pixels(second)
    first.drag_to(first, target_position={"x": 40, "y": 60})
    assert not np.array_equal(start, keyed)
    assert not np.array_equal(keyed, pixels(second))
    page.get_by_role("button", name="Turn edge-on").press("Enter")
    assert np.array_equal(start, pixels(second))


@pytest.mark.parametrize(("width", "height"), [(1280, 800), (390, 844)])
def test_the_first_screen_holds_every_verdict_and_the_picture(visit, width, height):
    reason = "A reason that is about as long as real ones, and so takes two lines or three. "
    others = [examples.result(f"generator-{k}", "fail", reason=reason) for k in range(5)]
    results = [*others, examples.sound(), examples.randu()]
    page = visit(to_html(results), viewport={"width": width, "height": height})
    names = [page.locator(f"#verdicts a[href='#result-{k + 1}']:visible").first for k in range(7)]
    for element in [*names, *page.locator("#flaw canvas").all()]:
        box = element.bounding_box()
        assert box["y"] + box["height"] <= height


def test_a_phone_needs_no_sideways_scrolling_and_a_finger_rotates_the_cloud(visit, report):
    page = visit(report, **PHONE)
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"]
    canvas = page.locator("#flaw canvas").first
    canvas.scroll_into_view_if_needed()
    start, box = pixels(canvas), canvas.bounding_box()
    session = page.context.new_cdp_session(page)
    for kind, shift in [
        ("touchStart", 60),
        ("touchMove", 100),
        ("touchMove", 160),
        ("touchEnd", 0),
    ]:
        points = [{"x": box["x"] + shift, "y": box["y"] + box["height"] / 2}] if shift else []
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert not np.array_equal(start, pixels(canvas))


@pytest.mark.parametrize("scripts", [False, True], ids=["scripts off", "print"])
def test_a_static_edge_on_figure_stands_in_for_the_cloud(visit, report, scripts):
    page = visit(report, java_script_enabled=scripts)
    if scripts:
        page.emulate_media(media="print")
    assert not page.locator("#flaw canvas").first.is_visible()
    assert not page.locator("#flaw button").first.is_visible()
    randu, sound = (imread(io.BytesIO(i.screenshot())) for i in page.locator(".cloud img").all())
    assert 11 <= stripes(randu) <= 15
    assert stripes(sound) == 1


def test_print_unfolds_every_finding(visit, report):
    page = visit(report)
    folded = page.get_by_text("Needs 1,000 words")
    assert not folded.evaluate("element => element.checkVisibility()")
    page.emulate_media(media="print")
    assert folded.evaluate("element => element.checkVisibility()")
