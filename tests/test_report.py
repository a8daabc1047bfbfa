"""The report, made from the reference's tables and read in a real browser."""

import json
import shutil

import pandas as pd
import pytest

from checkout import ROOT
from workflow.scripts.claims import judge
from workflow.scripts.report import report

REFERENCE = ROOT / "figures/reference"
HOSTILE = '</script><img src="x" onerror="console.error(1)"><b id="injected">{{ 7 * 7 }}'
OWN = "scenarios/mine"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """With a user's scenario, and a changed parameter, whose texts try to be markup."""
    folder = tmp_path_factory.mktemp("report")
    tables = shutil.copytree(REFERENCE, folder / "tables", ignore=shutil.ignore_patterns("ext*"))
    shutil.copytree(tables / "fig05", tables / OWN)
    shutil.copy(tables / "fig05.png", tables / f"{OWN}.png")
    (tables / OWN / "parameters.json").write_text(json.dumps({"a": {"load": {"file": HOSTILE}}}))
    changes = pd.DataFrame(
        [["a", "load.A", "1", HOSTILE]], columns=["panel", "what", "paper", "here"]
    )
    changes.to_csv(tables / "fig06/changes.csv", index=False)
    for name, content in zip(
        ("claims.csv", "comparison.json"), judge(None, tables, REFERENCE), strict=True
    ):
        (folder / name).write_bytes(content)
    names = [*(f"fig{k:02}" for k in range(1, 11)), OWN, "sensitivity"]
    spec = {
        "tables": {name: [p.stem for p in (tables / name).glob("*.csv")] for name in names},
        "config": ["config/config.yaml", HOSTILE],
        "options": ["--configfile", "my file.yaml"],
        "timings": {},
    }
    (folder / "report.html").write_bytes(report(spec, folder, tables)[0])
    return folder


@pytest.fixture(scope="module")
def browser():
    driver = pytest.importorskip("playwright.sync_api", reason="the browser tests need playwright")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("the browser tests need chromium on the PATH")
    with driver.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def opened(browser, results):
    """The page, and whatever it has logged or asked for besides itself."""
    address, trouble = (results / "report.html").as_uri(), []
    page = browser.new_page(offline=True)
    page.on("request", lambda r: r.url.startswith((address, "data:")) or trouble.append(r.url))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.goto(address)
    return page, trouble


@pytest.fixture
def page(opened):
    page, trouble = opened
    page.set_viewport_size({"width": 1280, "height": 800})
    yield page
    assert trouble == []


def part(page, panel, name):
    return page.locator(f'#explore-{panel} [data-part="{name}"]')


def drawn(svg, name):
    """A curve's points, as shares of the axes."""
    points = svg.locator(f"polyline.{name}").get_attribute("points").split()
    pixels = pd.DataFrame([point.split(",") for point in points], columns=["x", "y"], dtype=float)
    return pixels.eval("x = (x - 42) / 266").eval("y = (196 - y) / 186")


def test_it_is_one_file_of_modest_size(results):
    assert (results / "report.html").stat().st_size < 15e6


@pytest.mark.parametrize(
    ("panel", "beta", "p", "story"),
    [
        ("fig07", 0.1, 0.1, "Some nodes keep both layers"),
        ("fig07", 0.6, 0.19, "no node has both"),
        ("fig07", 1, 0.22, "Layer A collapses in round {n_a}, and layer B survives"),
        ("fig07", 0, 0.55, "Layer A collapses in round {n_a}, and layer B collapses"),
        ("fig04", 1, 0.424, "Layer A survives, and layer B collapses in round {n_b}."),
        ("fig04", 0.5, 0.44, "Layer A survives, and layer B collapses in round {n_b}."),
    ],
)
def test_the_sliders_bring_up_the_tables_numbers(page, panel, beta, p, story):
    table = pd.read_csv(REFERENCE / "explorer/history.csv").query("panel == @panel")
    betas, sizes = sorted(set(table["beta_a"])), sorted(set(table["p"]))
    finals = table.query("beta_a == @beta").groupby("p").last()
    cascade = table.query("beta_a == @beta and p == @p").set_index("round")
    part(page, panel, "beta").fill(str(betas.index(beta)))
    part(page, panel, "p").fill(str(sizes.index(p)))

    assert float(part(page, panel, "beta-value").inner_text()) == beta
    assert float(part(page, panel, "p-value").inner_text()) == p
    gone = (cascade[["n_a", "n_b"]] == 0).idxmax()
    assert story.format(**gone) in part(page, panel, "story").inner_text()
    for size in ("n_ab", "n_a", "n_b"):
        assert part(page, panel, size).inner_text() == f"{finals[size][p]:.4f}"
        curve, rounds = (drawn(part(page, panel, name), size) for name in ("curves", "rounds"))
        assert curve["y"].tolist() == pytest.approx(finals[size].tolist(), abs=1e-4)
        expected = [*cascade[size][:2], finals[size][p]]
        assert rounds["y"].iloc[[0, 1, -1]].tolist() == pytest.approx(expected, abs=1e-4)
    point = part(page, panel, "phases").locator(".point")
    across = (float(point.get_attribute("cx")) - 42) / 266
    assert across == pytest.approx((p - sizes[0]) / (sizes[-1] - sizes[0]))
    assert (196 - float(point.get_attribute("cy"))) / 186 == pytest.approx(beta)


def test_keys_and_clicks_move_the_point_over_the_right_regions(page):
    part(page, "fig07", "beta").focus()
    for key in ("End", "ArrowLeft", "Tab", "Home", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    shown = [part(page, "fig07", name).get_attribute("aria-valuetext") for name in ("beta", "p")]
    assert shown == ["0.95", "0.02"]

    phases = part(page, "fig07", "phases")
    scale = phases.bounding_box()["width"] / 320
    under_point = """svg => [...svg.querySelectorAll("polygon")].findLast((area) => {
        const { cx, cy } = svg.querySelector(".point");
        return area.isPointInFill(new DOMPoint(cx.baseVal.value, cy.baseVal.value));
    }).getAttribute("class")"""
    regimes = pd.read_csv(REFERENCE / "fig07/regimes.csv").query("model == 'configured'")
    for beta, p in [(0.2, 0.1), (0.9, 0.18), (0.1, 0.3), (0.95, 0.22), (0.8, 0.4)]:
        phases.click(position={"x": scale * (42 + 266 * p / 0.55), "y": scale * (196 - 186 * beta)})
        assert part(page, "fig07", "p-value").inner_text() == str(p)
        (regime,) = regimes[regimes["beta_a"] == beta].query(f"p_from < {p} < p_to")["regime"]
        assert phases.evaluate(under_point) == regime


def test_the_verdict_fits_the_first_screen_and_users_text_stays_text(page):
    assert page.locator("#verdict").evaluate("top => top.offsetTop + top.offsetHeight") <= 800
    assert "Local-risk loses to layer-weighted" in page.locator("#verdict").inner_text()
    assert page.locator("#injected").count() == 0
    for section in (OWN, "fig06", "provenance"):
        assert HOSTILE in page.locator(f'[id="{section}"]').text_content()
    assert page.locator(".notice.partly").count() == 1
    command = "./run snakemake fig05 --cores 2 --configfile 'my file.yaml'"
    assert page.locator("#fig05 code").inner_text() == command
    dangling = """() => [...document.querySelectorAll('a[href^="#"]')]
        .map((link) => link.hash.slice(1)).filter((id) => !document.getElementById(id))"""
    assert page.evaluate(dangling) == []
    with page.expect_download() as download:
        page.locator('[download="fig10-robustness.csv"]').click()
    assert download.value.path().read_bytes() == (REFERENCE / "fig10/robustness.csv").read_bytes()


def test_a_phone_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 360, "height": 640})
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_without_javascript_the_figures_and_verdicts_are_there(browser, results):
    page = browser.new_page(java_script_enabled=False, offline=True)
    page.goto((results / "report.html").as_uri())
    claims = pd.read_csv(results / "claims.csv")
    assert page.locator("img:visible").count() == 12
    assert page.locator(".claims summary .badge").all_inner_texts() == claims["verdict"].tolist()
    assert page.locator(".explorer:visible").count() == 0
