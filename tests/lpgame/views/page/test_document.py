"""The page as a reader meets it: its words, and its controls by mouse, keys and touch."""

from dataclasses import replace

import pytest

from lpgame import Anywhere, AtNode, AtPoint, Attack, Attacker, Defender, Network, read_network
from lpgame._base.text import printable
from lpgame._views.page.document import page_html
from tests.lpgame.views.solutions import AWKWARD_NAMES, awkward_network, solution_of

PATH = Network.from_arcs(
    [("a", "b", 10), ("b", "c", 20), ("c", "d", 10)],
    coordinates={"a": (0, 0), "b": (10, 0), "c": (30, 0), "d": (40, 0)},
    arc_names=("West", "Middle", None),
    unit="m",
)


def on_screen(page, point):
    x, y = page.evaluate("point => map.onScreen(map.position(point))", point)
    box = page.locator("#map").bounding_box()
    return box["x"] + x, box["y"] + y


def test_the_bounds_are_rounded_outwards_and_the_status_is_explained(opened):
    page = opened(solution_of(PATH, lower=0.123499, upper=0.234501))
    promise = page.inner_text("#promise").replace("\u00a0", " ")
    assert "at most 23.46% of the network (9.381 m)" in promise and "below 12.34% (4.939 m)" in promise
    assert "gap of 90%. Time ran out" in page.inner_text("summary")


def test_the_file_holds_no_draw_and_no_seed():
    solution = solution_of(PATH)
    reseeded = replace(solution, settings=replace(solution.settings, seed=7))
    assert page_html(solution) == page_html(reseeded)


def test_draws_come_from_the_cryptographic_source_alone(opened):
    page = opened(solution_of(PATH, Defender.uniform(2)))
    assert page.locator("#traps li").count() == 0
    assert page.evaluate("defender.draw()") != page.evaluate("defender.draw()")
    page.evaluate("() => { crypto.getRandomValues = (words) => words.fill(2 ** 31); }")
    page.click("#draw")
    assert page.locator("#traps small").all_inner_texts() == ["10\u00a0m from b towards c"] * 2


def test_names_stay_text(opened):
    network = replace(awkward_network(), name="</script><!--<b>$data", unit="</title>\ud800")
    page = opened(solution_of(network, Defender.fixed(*map(AtNode, AWKWARD_NAMES), Anywhere())))
    page.click("#draw")
    assert page.inner_text("h1") == network.name and page.title().startswith(network.name)
    assert page.locator("#traps b").all_inner_texts()[:-1] == list(map(printable, AWKWARD_NAMES))
    assert page.text_content("dd:last-child") == "<i>notice"
    page.click("#trying-tab")
    page.fill("#search", "<B>")
    assert page.locator("#arcs b").all_inner_texts() == ["=cmd", "<b>&"]


def test_hovering_gives_the_name_the_length_and_the_chance_of_a_trap(opened):
    page = opened(solution_of(PATH, Defender.fixed(Anywhere(), Anywhere(), AtNode("b"), AtPoint(2, 0.5))))
    for point, words in (
        ({"arc": 1, "share": 0.5}, "Middle\nb \u2013 c, 20\u00a0m\n75% chance of a trap on this arc"),
        ({"node": 1}, "b\nnode\n100% chance of a trap at this node"),
        ({"arc": 2, "share": 0.5}, "c \u2013 d\n5\u00a0m from c\n100% chance of a trap at this point"),
    ):
        page.mouse.move(*on_screen(page, point))
        assert page.inner_text("#tip") == words


def test_the_attacks_are_stepped_through_likeliest_first(opened):
    page = opened(solution_of(PATH, attacker=Attacker((Attack((0,)), Attack((1,))), (0.25, 0.75))))
    page.click("#stepping-tab")
    for number, probability, payoff in ((1, "75%", "25%"), (2, "25%", "18.75%"), (1, "75%", "25%")):
        assert page.inner_text("#which") == f"Attack {number} of 2"
        assert page.inner_text("#probability").endswith(probability)
        assert page.inner_text("#stepping .payoff") == payoff
        page.click("#next")


def test_an_attack_is_tried_by_mouse_and_a_drag_chooses_nothing(opened):
    page = opened(solution_of(PATH))
    page.click("#trying-tab")
    for arc in (0, 2):
        page.mouse.click(*on_screen(page, {"arc": arc, "share": 0.5}))
    assert page.inner_text("#connected").startswith("2 arcs in 2 pieces: not connected")
    page.click("#grow")
    assert page.inner_text("#connected") == "3 arcs, connected."
    page.click("#undo")
    middle = {"arc": 1, "share": 0.5}
    x, y = on_screen(page, middle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 60, y, steps=2)
    page.mouse.up()
    assert on_screen(page, middle) == pytest.approx((x + 60, y), abs=1)
    assert page.inner_text("#connected").startswith("2 arcs")


def test_an_attack_is_tried_by_keys_alone(opened):
    page = opened(solution_of(PATH))
    page.focus("#placing-tab")
    page.keyboard.press("ArrowLeft")
    assert page.is_visible("#trying")
    for key in [*["Shift+Tab"] * 4, "Enter", "Shift+ArrowRight", "Shift+ArrowRight", "Enter"]:
        page.keyboard.press(key)
    assert page.evaluate("[...trying.chosen]") == [1, 2]
    page.focus("#search")
    for key in ("Tab", "Space", "Tab", "Space"):
        page.keyboard.press(key)
    assert page.evaluate("[...trying.chosen]") == [2, 0]


def test_on_a_phone_nothing_overflows_and_fingers_choose_and_zoom(opened, browser):
    phone = browser.new_page(viewport={"width": 360, "height": 700}, has_touch=True, is_mobile=True)
    page = opened(solution_of(replace(PATH, name="x" * 200)), phone)
    page.tap("#trying-tab")
    x, y = on_screen(page, {"arc": 1, "share": 0.5})
    page.touchscreen.tap(x, y + 15)
    assert page.inner_text("#connected") == "1 arc, connected."
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    session = page.context.new_cdp_session(page)
    for kind, reach in (("touchStart", 30), ("touchMove", 60), ("touchEnd", 0)):
        fingers = [{"x": x + way * reach, "y": y} for way in (-1, 1) if reach]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert page.evaluate("map.scale / map.wholeScale") == pytest.approx(2, rel=0.05)
    assert page.inner_text("#connected") == "1 arc, connected."


def test_a_large_map_is_not_painted_again_until_it_rests(opened):
    pairs = [((x, y), end) for x in range(50) for y in range(50) for end in ((x + 1, y), (x, y + 1))]
    positions = {node: node for pair in pairs for node in pair}
    page = opened(solution_of(Network.from_arcs([(*pair, 1) for pair in pairs], coordinates=positions)))
    slid, rested = page.evaluate("""async () => {
        map.paint();
        map.pan(40, 0);
        map.paint();
        const slid = map.picture.canvas.style.transform;
        await new Promise((resolve) => setTimeout(resolve, 2 * REST_MILLISECONDS));
        while (map.painted.centre !== map.centre) await new Promise(requestAnimationFrame);
        return [slid, map.picture.canvas.style.transform];
    }""")
    assert slid.startswith("translate(40px") and rested == ""


@pytest.mark.parametrize("name", ["line", "circle", "figure4"])
def test_a_diagram_is_drawn_in_the_colours_of_its_key(opened, name):
    page = opened(solution_of(read_network(name)))
    colour, key = page.evaluate("""() => {
        map.paint();
        const [x, y] = map.onScreen(map.position({ arc: 0, share: 0.4 }));
        const even = [...byId("scale").children].find((shade) => shade.textContent === "1");
        return [[...map.picture.getImageData(x, y, 1, 1).data], even.firstChild.style.background];
    }""")
    assert key == "rgb({}, {}, {})".format(*colour)
