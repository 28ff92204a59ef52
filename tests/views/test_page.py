"""The page, in headless Chromium."""

import base64
import os
import random
import re
import shutil
import subprocess
import time
import warnings
from fractions import Fraction

import pytest
from hypothesis import Phase, given, settings
from strategies import families, profiles

import braidvote as bv
from braidvote.theory import random_profile

FLAGS = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
HOSTILE = [
    "<b>",
    "</script><script>window.hit=1</script>",
    "$x$ $style",
    '"><img src=x>',
    "<!--",
    "山田太郎",
    "W" * 150,
]


@pytest.fixture(scope="module")
def browser():
    binary = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    driver = shutil.which("chromedriver")
    if not (binary and driver):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium and chromedriver are not on PATH")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = binary
    for flag in [*FLAGS.split(), "--disable-component-update", "--window-size=1200,1100"]:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    # With the driver's path given, selenium looks for nothing and downloads nothing.
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


@pytest.fixture(scope="module")
def visit(browser, tmp_path_factory):
    """Write a page and open it."""

    def open_page(profile, weights=None, **options):
        path = tmp_path_factory.mktemp("page") / "page.html"
        bv.report(profile, path, weights, **options)
        return Tab(browser).open(path.as_uri())

    yield open_page
    assert browser.get_log("browser") == []


class Tab:
    def __init__(self, browser):
        self.browser = browser

    def open(self, address):
        assert self.browser.get_log("browser") == []
        self.browser.get(address)
        return self

    def find(self, selector):
        return self.browser.find_elements("css selector", selector)

    def each(self, selector, expression="e.textContent"):
        script = f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})"
        return self.browser.execute_script(script, selector)

    def visible(self, selector):
        return [text for text in self.each(selector, "e.checkVisibility() ? e.textContent : null") if text is not None]

    def text(self, selector):
        return " ".join(self.each(selector))

    def press(self, selector, number=0):
        """A real click scrolls first, which is slow."""
        self.browser.execute_script("document.querySelectorAll(arguments[0])[arguments[1]].click()", selector, number)

    def points(self, sliders="#sliders"):
        return [Fraction(value) for value in self.each(f"{sliders} [type=text]", "e.value")]

    def enter(self, place, text, kind="text", sliders="#sliders"):
        entering = f"(e.value = '{text}', e.dispatchEvent(new Event('input')))"
        assert self.each(f"{sliders} .slider:nth-child({place}) [type={kind}]", entering)

    def mouse(self, kind, x, y, pressed=False):
        event = {"type": kind, "x": x, "y": y, "button": "left" if pressed else "none", "buttons": int(pressed)}
        self.browser.execute_cdp_cmd("Input.dispatchMouseEvent", event | {"clickCount": 1})

    def boxes(self, selector):
        return self.each(selector, "e.getBoundingClientRect().toJSON()")

    def standings(self):
        """Each row's name, with its place and its exact total."""
        parts = "[q('bdi').textContent, q('.place').textContent, q('.total').title]"
        rows = self.each("#standings li", f"(q => {parts})(s => e.querySelector(s))")
        return {name: (place, Fraction(total)) for name, place, total in rows}

    def under_the_marker(self):
        """The description of the region in which the marker stands, or None if it is hidden."""
        at = "new DOMPoint().matrixTransform(document.querySelector('#marker').transform.baseVal[0].matrix)"
        if self.each("#marker", "getComputedStyle(e).display") == ["none"]:
            return None
        return " ".join(self.each(".region", f"e.isPointInFill({at}) || e.isPointInStroke({at}) ? e.ariaLabel : ''"))

    def wait_for(self, condition):
        deadline = time.monotonic() + 20
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    def emulated(self, measure, width=1200, **features):
        metrics = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        media = [{"name": name.replace("_", "-"), "value": value} for name, value in features.items()]
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": media})
        try:
            return measure()
        finally:
            self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": []})
            self.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

    def overflow(self, width):
        """By how much the page, its verdict or a box is too narrow for what it holds."""
        parts = "html, h1, #verdict, #what-if p, .slider [type=text]"
        return max(self.emulated(lambda: self.each(parts, "e.scrollWidth - e.clientWidth"), width))


def assert_ranked_exactly(tab, profile):
    scores, shown = {str(c): score for c, score in profile.scores(bv.Weights(tab.points())).items()}, tab.standings()
    assert [scores[name] for name in shown] == sorted(scores.values(), reverse=True)
    for name, score in scores.items():
        tied = list(scores.values()).count(score) > 1
        assert shown[name] == ("=" * tied + str(1 + sum(other > score for other in scores.values())), score)


@pytest.fixture(scope="module")
def award():
    """Ann wins with 7, 4, 3, 2, 1, and Bo once second place gets less than 3.8."""
    ballots = {"Ann > Bo > Cy > Di > Ed": 3, "Bo > Ann > Di > Cy > Flo": 4, "Cy > Ann > Bo > Ed > Di": 4}
    return bv.Profile(ballots)


def test_the_papers_page(visit, paper):
    tab = visit(paper)
    assert "2, 3 and 4 can each win" in tab.text("h1")
    assert tab.each("main > section", "e.id") == ["try", "winners", "places", "reading"]
    assert tab.each(".winners .share") == ["63.63%", "22.67%", "13.69%"]
    assert tab.each(".places tbody tr", "[...e.querySelectorAll('bdi, a')].map(c => c.textContent).join()") == [
        "3,1st,4th", "2,1st,3rd", "4,1st,3rd", "1,3rd,4th",
    ]  # fmt: skip
    assert "3 on about 64%; 2 on about 23%; 4 on about 14%" in tab.each("#triangle svg", "e.ariaLabel")[0]
    assert tab.each(".track", "e.ariaLabel")[0] == "From 1st to 4th"
    assert sorted(tab.each("#triangle text")) == ["2", "3", "4"] and not tab.visible(".caveat, #what-if")
    assert tab.browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert all(re.match("data:|#", link) for link in tab.each("[src], [href]", "e.src || e.getAttribute('href')"))


def test_the_rule_survives_a_link_a_reload_and_the_back_button(visit, award):
    tab = visit(award, "7,4,3,2,1")
    assert tab.text("#verdict") == "Ann wins" and tab.boxes("#sliders")[0]["top"] < 700
    tab.enter(2, "3.")
    tab.enter(2, "3.28")
    tab.press("#copy")
    link = tab.each("#link", "e.value")[0]
    assert link == tab.browser.current_url and link.endswith("#v=1&points=7,3.28,3,2,1")
    tab.browser.back()
    tab.wait_for(lambda: tab.text("#verdict") == "Ann wins")
    assert tab.points()[1] == 4 and not tab.visible("#what-if")
    for arrive in (tab.browser.forward, tab.browser.refresh, lambda: tab.open("about:blank").open(link)):
        arrive()
        tab.wait_for(lambda: tab.text("#verdict") == "Bo wins")
        assert tab.points() == [7, Fraction("3.28"), 3, 2, 1, 0]
        assert re.search("7, 3.28, 3, 2, 1 Bo wins", *tab.visible("#what-if p"))
    tab.press("#reset")
    assert tab.text("#verdict") == "Ann wins"
    for bad in ("points=1,2", "points=1x99999999999", "points=a", "v=2&points=1", "points=1&groups=-1"):
        tab.open(f"{link.partition('#')[0]}#{bad}")
        assert tab.visible("#bad-address") and tab.points()[:2] == [7, 4]


def test_a_saved_copy_opens_as_it_was_saved(visit, award, tmp_path):
    tab = visit(award, "7,4,3,2,1", title="The award")
    tab.browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)})
    tab.enter(2, "3.28")
    tab.press("#save")
    tab.wait_for((tmp_path / "The award.html").exists)
    # The browser's own single file runs no script, so the boxes must have their values in it.
    (tmp_path / "own.mhtml").write_text(tab.browser.execute_cdp_cmd("Page.captureSnapshot", {})["data"], newline="")
    for name in ("own.mhtml", "The award.html"):
        tab.open((tmp_path / name).as_uri())
        assert tab.text("#verdict") == "Bo wins" and tab.points() == [7, Fraction("3.28"), 3, 2, 1, 0]
        tab.browser.get_log("browser")
    tab.press("#reset")
    tab.browser.refresh()
    assert tab.text("#verdict") == "Ann wins"
    assert_ranked_exactly(tab, award)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not on PATH")
def test_print_has_the_rule_and_all_that_was_folded(visit):
    tab = visit(random_profile(16, 5, seed=2), "7,4,3,2,1", family=bv.RuleFamily.top(5))
    tab.enter(2, "3.28")
    assert len(tab.standings()) == len(tab.visible(".places tbody tr")) == 10 and not tab.visible(".podiums")
    pdf = base64.b64decode(tab.browser.execute_cdp_cmd("Page.printToPDF", {})["data"])
    text = subprocess.run(["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True).stdout.decode()
    assert "points 7, 3.28, 3, 2, 1" in text and tab.text("#verdict") in text and "Copy link" not in text
    assert "Podium" in text and "Instead" in text
    assert text.partition("Best and worst place")[2].count("★") == 16
    assert not tab.visible(".podiums")


def test_a_slider_that_comes_back_restores_the_rule(visit, award):
    tab = visit(award, "7,4,3,2,1")
    box = tab.boxes("#sliders [type=range]")[1]
    start, y = box["left"] + 8 + (box["width"] - 16) * 4 / 10.5, box["top"] + box["height"] / 2
    tab.mouse("mousePressed", start, y, True)
    tab.mouse("mouseMoved", box["left"], y, True)
    tab.wait_for(lambda: tab.points() == [7, 0, 0, 0, 0, 0])
    tab.mouse("mouseMoved", start, y, True)
    tab.mouse("mouseReleased", start, y, True)
    assert tab.points() == [7, 4, 3, 2, 1, 0]


def test_sliders_answer_the_keyboard_and_first_place_can_always_rise(visit, paper):
    from selenium.webdriver import Keys

    tab = visit(paper)
    knobs = tab.find("#sliders [type=range]")
    knobs[2].send_keys(Keys.ARROW_RIGHT)
    assert tab.points() == [3, 2, Fraction(101, 100), 0]
    knobs[0].send_keys(Keys.END, Keys.END)
    assert tab.points()[:2] == [Fraction("6.75"), 2]
    tab.find("#sliders [type=text]")[2].send_keys(Keys.HOME, "1")
    assert tab.points() == [Fraction("11.01")] * 3 + [0]
    assert_ranked_exactly(tab, paper)
    tab.press("#presets a", 1)
    assert tab.points() == [Fraction(1, k) for k in (1, 2, 3, 4)]
    assert tab.each("#presets [aria-current=true]") == ["Dowdall"]


def test_a_tie_shows_as_a_tie_and_a_near_tie_does_not(visit, paper):
    tab = visit(paper)
    for place, points in enumerate(["1", "120/217", "1/7"], 1):
        tab.enter(place, points)
    assert re.fullmatch(r"\d, \d and \d tie for first", tab.text("#verdict"))
    assert [place for place, _ in tab.standings().values()] == ["=1", "=1", "=1", "4"]
    tab.enter(2, Fraction(120, 217) + Fraction(1, 10**7))
    assert tab.text("#verdict") == "3 wins" and len(set(tab.each(".total"))) == len(set(tab.standings().values()))
    assert_ranked_exactly(tab, paper)
    assert tab.overflow(320) == tab.overflow(1200) == 0


def test_text_that_is_no_number_changes_nothing(visit, paper):
    tab = visit(paper)
    before = tab.standings()
    for text in ("", "abc", "1/0", "-1", ".", "1e9", "1/2/3"):
        tab.enter(2, text)
        assert tab.standings() == before and "written like" in tab.text("#warning")
    tab.enter(1, 0)
    assert "All places score the same" in tab.text("#warning")


@settings(max_examples=4, phases=[Phase.generate])
@given(profiles(), families())
def test_the_standings_and_the_warning_are_exact(visit, profile, family):
    tab, source = visit(profile, family=family), random.Random(0)
    assert tab.text("#warning") == ""
    for kind in ("range", "text"):
        value = source.randint(0, 100) if kind == "range" else Fraction(source.randint(0, 9), 7)
        tab.enter(source.randint(1, profile.n_candidates), value, kind)
        assert (tab.text("#warning") == "") == family.contains(tab.points())
        assert_ranked_exactly(tab, profile)


def test_the_keyboard_reaches_every_ranking_of_the_triangle(visit, paper):
    from selenium.webdriver import Keys

    tab, seen = visit(paper), set()
    tab.find(".region[tabindex='0']")[0].send_keys(Keys.ENTER)
    for _ in range(8):
        ranking = ", ".join(
            f"{k} {c}" for k, c in zip(["1st", "2nd", "3rd", "4th"], paper.outcome(tab.points()).ranking)
        )
        assert ranking == tab.text("#readout-ranking").replace("\xa0", " ") and ranking in tab.under_the_marker()
        seen.add(paper.outcome(tab.points()))
        tab.browser.switch_to.active_element.send_keys(Keys.ARROW_RIGHT)
    assert seen == set(paper.outcome_cone().chambers())


def test_pointing_shows_a_rule_and_pressing_sets_it(visit, paper):
    tab = visit(paper, "borda")
    (box,) = tab.boxes("#triangle svg")
    x, y = box["left"] + 0.12 * box["width"], box["bottom"] - 0.06 * box["height"]  # Near plurality.
    tab.mouse("mouseMoved", x, y)
    tab.wait_for(lambda: tab.text("#readout-ranking").startswith("1st\xa04"))
    shown = tab.text("#readout-points").removeprefix("Points: ")
    assert tab.text("#verdict") == "3 wins"
    tab.mouse("mousePressed", x, y, True)
    tab.mouse("mouseReleased", x, y, True)
    assert tab.text("#verdict") == "4 wins" and tab.points() == list(paper.weights(shown))
    (marker,) = tab.boxes("#marker")
    assert abs(marker["left"] + marker["width"] / 2 - x) < 4 and abs(marker["top"] + marker["height"] / 2 - y) < 4


def test_the_marker_never_stands_on_the_colour_of_another_winner(visit):
    profile, source = random_profile(7, 9, seed=1), random.Random(1)
    tab, winners = visit(profile, "7,4,3,2,1"), set()
    for _ in range(12):
        tab.enter(source.randint(1, 6), Fraction(source.randint(1, 700), 101))
        winner, *tied = profile.outcome(tab.points()).blocks[0]
        if not tied and (region := tab.under_the_marker()) is not None:
            assert f"1st {winner}" in region
            winners.add(winner)
    assert len(winners) > 1


def test_the_marker_follows_a_winner_who_is_ahead_of_an_inseparable_pair(visit):
    medals = bv.Profile.from_position_matrix([[3, 0, 0], [1, 3, 2], [1, 3, 2]], list("ABC"), partial=True)
    tab = visit(medals, "1,0,0")
    assert "1st A" in tab.under_the_marker()
    tab.enter(3, 1)
    assert "1st B and C" in tab.under_the_marker() and tab.text("#verdict") == "B and C tie for first"


def test_each_link_gives_what_it_says(visit):
    profile = random_profile(6, 9, seed=1)
    tab = visit(profile, "7,4,3,2,1")
    script = "(e.click(), [e.closest('tr').querySelector('bdi').textContent, e.textContent, verdict.textContent])"
    for name, _, verdict in tab.each(".winners .try", script):
        assert verdict == f"{name} wins"
    ends = tab.each(".places .try", script)
    assert all(verdict.endswith(f"{name} wins" if end == "1st" else f"{name} is {end}") for name, end, verdict in ends)
    places = profile.outcome_cone().places()
    assert {(name, int(end[:-2])) for name, end, _ in ends} == {(str(c), end) for c in places for end in places[c]}
    names = "(list => [...list.querySelectorAll('bdi')].slice(0, 3).map(name => name.textContent))"
    podiums = tab.each(
        ".podiums .try", f"(e.click(), [e.closest('tr'), document.querySelector('#standings')].map({names}))"
    )
    assert len(podiums) > 1 and all(said == found for said, found in podiums)
    tab.press("#presets a", 1)
    assert tab.points()[0] == 7 and profile.outcome(tab.points()).blocks[0] != profile.outcome("7,4,3,2,1").blocks[0]


def test_the_ballots_to_replace_can_be_recounted(visit, paper):
    changed = paper
    for voters, cast, instead in visit(paper, "borda").each(".margin tbody tr", "[...e.cells].map(c => c.textContent)"):
        changed += bv.Profile({instead: int(voters)}) - bv.Profile({cast: int(voters)})
    assert min(changed.ballots().values()) >= 0 and changed.outcome("borda").places()[3] > 1


def test_a_tied_star_lies_in_its_bar_and_the_unranked_have_no_slider(visit):
    """On gold alone B and C share second and third place, but B is ahead under every other rule."""
    medals = bv.Profile.from_position_matrix([[5, 0, 1], [3, 4, 0], [3, 2, 0], [0, 0, 9]], list("ABCD"), partial=True)
    tab = visit(medals, "1,0,0")
    assert tab.points() == [1, 0, 0] and tab.each(".places .place") == ["1", "=2", "=2", "4"]
    for bar, star in zip(tab.boxes(".range"), tab.boxes(".track .star"), strict=True):
        assert bar["left"] - 1 <= star["left"] and star["right"] <= bar["right"] + 1
    tab.enter(3, 9)
    assert tab.points() == [9, 9, 9] and tab.text("#warning") == ""
    assert_ranked_exactly(tab, medals)


def test_the_page_follows_the_seats(visit, paper):
    tab = visit(paper, "borda", seats=2)
    assert tab.text("#verdict") == "3 and 2 take the seats" and "seat" in tab.text("#triangle h3")
    assert sorted(tab.each(".key li")) == ["2 and 4", "3 and 2", "3 and 4"]
    script = "(e.click(), [e.closest('tr').querySelector('bdi').textContent, verdict.textContent])"
    assert all(name in verdict.partition(" take")[0] for name, verdict in tab.each(".winners .try", script))
    for place, points in enumerate(["1", "120/217", "1/7"], 1):
        tab.enter(place, points)
    assert "tie for the 2 seats" in tab.text("#verdict")


def test_groups_have_sliders_whose_state_is_in_the_address(visit):
    """The juries put A ahead by 4 points and the public puts B ahead by 3, so they tie if it counts 4/3 as much."""
    ballots = [("jury", "A", "C", "B")] * 2 + [("public", "B", "A", "C")] * 3
    profile = bv.io.from_table([("Panel", "1st", "2nd", "3rd"), *ballots], group_column="Panel")
    tab = visit(profile, "borda")
    assert tab.text("#verdict") == "A wins" and tab.each("#group-sliders .name") == ["jury50%", "public50%"]
    tab.enter(2, "4/3", sliders="#group-sliders")
    assert tab.text("#verdict") == "A and B tie for first" and tab.under_the_marker() is None
    tab.enter(2, 200, "range", "#group-sliders")
    tab.enter(2, "0.5")
    tab.browser.refresh()
    assert tab.browser.current_url.endswith("points=2,0.5&groups=1,2") and tab.points("#group-sliders") == [1, 2]
    assert tab.standings() == {"B": ("1", 12), "A": ("2", 7), "C": ("3", 1)} and "public × 2" in tab.text("#what-if")


def test_a_rule_outside_the_family_is_marked_as_such(visit, paper):
    tab = visit(paper, "veto", family=bv.RuleFamily.convex())
    assert "not among" in tab.text("header") and "not one of" in tab.text("#warning")
    assert "not one of these rules" in tab.text("#places .note")


def test_a_wide_field_folds_and_can_be_searched(visit):
    everyone = ["Zoë Ng", *(f"c{k}" for k in range(1, 45))][::-1]
    swapped = [everyone[k ^ 1] for k in range(44)]
    profile = bv.Profile([everyone, swapped, everyone[2:] + everyone[:2], everyone[:9]], everyone)
    tab = visit(profile, bv.Weights([5, 3, 2, 1]), seconds=1)
    assert len(tab.standings()) == len(tab.visible(".places bdi")) == 10 and len(tab.visible(".slider")) == 5
    tab.find("#search")[0].send_keys("zoe")
    assert tab.visible(".places bdi") == ["Zoë Ng"] and tab.text("#found") == "1 of 45"
    tab.press(".places tbody tr:not(.away) .try")
    assert "Zoë Ng is" in tab.text("#verdict") and "Zoë Ng" in tab.standings()
    tab.press("#more-standings")
    tab.press("#more-sliders")
    assert len(tab.visible(".slider")) == 45 and tab.overflow(320) == 0
    assert_ranked_exactly(tab, profile)


def test_a_very_wide_field_has_places_for_its_leaders_alone(visit):
    everyone = list(range(520))
    tab = visit(bv.Profile([everyone[:30], everyone[29::-1], everyone[5:40]], everyone), family=bv.RuleFamily.top(4))
    assert 20 <= len(tab.find(".places bdi")) <= 40 and "Of 520 candidates" in tab.text("#places")


def test_the_reading_is_told_without_advice_or_folders(visit, tmp_path):
    path = tmp_path / "club.csv"
    path.write_bytes("Player,1st,2nd,Points\nZoë,2,1,9\nBo,1,2,5\n".encode("cp1252"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        tab = visit(bv.read(path), "3,1")
    text = tab.text("#reading")
    assert "Windows-1252." in text and "Zoë (7 here, 9 in the file)." in text and "Read club.csv" in text
    assert "'Points'" in text and not re.search("`|--|give ", text) and str(tmp_path) not in tab.browser.page_source
    assert tab.text(".source").startswith("club.csv") and tab.text(".source a") == "2 warnings"


def test_names_stay_text_and_fit_a_phone(visit):
    profile = bv.Profile({tuple(HOSTILE): 3, tuple(HOSTILE[::-1]): 2, tuple(HOSTILE[2:]): 2})
    tab = visit(profile, "borda", title="</title><b>$x")
    assert sorted(tab.standings()) == sorted(tab.each(".places bdi")) == sorted(HOSTILE)
    assert tab.browser.title == "</title><b>$x"
    for name, verdict in tab.each(
        ".places .try", "(e.click(), [e.closest('tr').querySelector('bdi').textContent, verdict.textContent])"
    ):
        assert name in verdict
    assert tab.find("b, img") == [] and len(tab.find("script")) == 2
    assert tab.overflow(320) == tab.overflow(1200) == 0


def test_a_phone_the_dark_and_forced_colours(visit, award):
    tab = visit(award, "7,4,3,2,1")
    assert min(box["height"] for box in tab.emulated(lambda: tab.boxes("#triangle text"), 390)) >= 12

    def grounds():
        return tab.each("body, .bar, .range", "getComputedStyle(e).backgroundColor")

    assert max(map(int, re.findall(r"\d+", tab.emulated(grounds, prefers_color_scheme="dark")[0]))) < 50
    page, *bars = tab.emulated(grounds, forced_colors="active")
    assert len(bars) == 12 and not [
        color for color in bars if color == page or (color.endswith(", 0)") and "rgba" in color)
    ]


def test_what_is_cut_short_or_sampled_says_so(visit):
    tab = visit(random_profile(41, 30), seconds=0)
    assert "at least" in tab.text("#podiums summary") and "Estimates" in tab.text("#winners .caveat")
    assert all("estimate" in share for share in tab.each(".winners .share"))
    assert "Time ran out" in tab.text("#places p.caveat") and "perhaps" in tab.text(".places") and tab.find(".limits")


@pytest.mark.parametrize(
    ("ballots", "verdict", "regions"),
    [
        ({"A": 1}, "A wins", 0),
        ({"A > B": 1, "B > A": 1}, "A and B tie for first", 0),
        ({"A > B > C > D": 1}, "A wins", 0),
        ({"A > B > C": 3, "C > B > A": 2}, "A wins", 3),
    ],
)
def test_small_elections(visit, ballots, verdict, regions):
    tab = visit(bv.Profile(ballots))
    assert (tab.text("#verdict"), len(tab.find(".region"))) == (verdict, regions)
