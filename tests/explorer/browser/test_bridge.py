"""The bridge and the host link, on small figures of their own in JupyterLab."""

import nbformat
import pytest
from playwright.sync_api import expect

FIGURES = """
import threading
import ipywidgets, numpy as np
from bokeh.events import Tap
from bokeh.models import Column, ColumnDataSource
from bokeh.plotting import figure
from explorer._widgets.bridge import BokehView
from explorer._widgets.downloads import Downloads
from explorer._widgets.page_link import SCOPE_CLASS, HostLink

taps, picks, keys, errors = [], [], [], []

def make(name):
    source = ColumnDataSource({"x": np.arange(3.0), "y": np.arange(3.0), "n": [0, 0, 0]}, name=name)
    plot = figure(name=f"{name} plot", height=150, sizing_mode="stretch_width", tools="tap", tooltips="n=@n")
    plot.scatter("x", "y", size=20, source=source)
    plot.on_event(Tap, lambda tap: taps.append((tap.x, tap.y)))
    source.selected.on_change("indices", lambda attr, old, new: picks.append(new))
    return source, plot

def show(n):
    with view.batch():
        source.data["n"] = [n] * 3
        plot.title.text = str(n)

source, plot = make("first")
view = BokehView(Column(plot, sizing_mode="stretch_width"), on_error=errors.append)
hidden_source, hidden_plot = make("hidden")
tabs = ipywidgets.Tab([BokehView(make("second")[1]), BokehView(hidden_plot)], titles=["Near", "Far"])
link, downloads = HostLink(on_key=keys.append), Downloads()
controls = [
    ipywidgets.Text(description="Name"),
    ipywidgets.IntSlider(tooltip="Step"),
    ipywidgets.Button(description="▶", tooltip="Play"),
]
ipywidgets.VBox([link, downloads, ipywidgets.HBox(controls), view, tabs]).add_class(SCOPE_CLASS)
"""


@pytest.fixture(scope="module")
def opened(lab):
    return lab(nbformat.v4.new_markdown_cell("$x^2$"), FIGURES, "0").painted(2)


@pytest.fixture
def notebook(opened):
    opened.run("for log in taps, picks, keys, errors: log.clear()")
    return opened


def shows(notebook, n):
    notebook.until(lambda: notebook.data("first")["n"] == [n] * 3)
    assert notebook.painted().get("first plot", "title.text") == str(n)


def test_bridges_share_one_private_bokeh_beside_markdown_maths(notebook):
    assert notebook.page.evaluate("new Set(probe.bridges().flatMap(b => b.doc?.constructor ?? [])).size") == 1
    assert notebook.page.evaluate("typeof Bokeh") == "undefined"
    expect(notebook.page.locator("mjx-container")).to_be_visible()


def test_a_click_reaches_python_once_in_data_coordinates(notebook):
    notebook.click("first plot", 1, 1)
    notebook.until(lambda: notebook.value("bool(taps and picks)"))
    assert notebook.value("taps") == [pytest.approx((1, 1), abs=0.03)]
    assert notebook.value("picks") == [[1]]


def test_quick_and_slow_clicks_all_count(notebook):
    place = notebook.locate("first plot", 0.5, 1.5)
    notebook.page.mouse.dblclick(*place)
    notebook.page.mouse.click(*place, delay=500)
    notebook.until(lambda: notebook.value("len(taps)") == 3)


def test_a_tooltip_follows_the_data_under_a_still_pointer(notebook):
    notebook.run("show(11)")
    notebook.hover("first plot", 1, 1)
    notebook.until(lambda: "n=11" in notebook.tooltip())
    notebook.run("show(12)")
    notebook.until(lambda: "n=12" in notebook.tooltip(), seconds=10)


def test_keys_work_inside_the_box_and_jupyter_does_not_see_them(notebook):
    page = notebook.page
    active_cell = "jupyterapp.shell.currentWidget.content.activeCellIndex"
    notebook.click("first plot", 0.5, 1.5)
    before = page.evaluate(active_cell)
    for key in ["ArrowRight", "ArrowDown", "Space", "Shift+ArrowLeft", "End"]:
        page.keyboard.press(key)
    assert page.evaluate(active_cell) == before
    page.get_by_role("textbox", name="Name").press_sequentially("a b")
    page.get_by_role("slider", name="Step").press("ArrowRight")
    page.locator(".jp-CodeCell .cm-content").last.press("ArrowLeft")
    notebook.until(lambda: notebook.value("(controls[0].value, controls[1].value)") == ("a b", 1))
    assert notebook.value("keys") == ["ArrowRight", "ArrowDown", "Space", "Shift+ArrowLeft", "End"]


def test_a_symbol_button_is_named_by_its_tooltip(notebook):
    expect(notebook.page.get_by_role("button", name="Play", exact=True)).to_have_text("▶")


def test_download(notebook):
    with notebook.page.expect_download() as started:
        notebook.run("downloads.save('é.bin', bytes(range(256)))")
    assert started.value.suggested_filename == "é.bin"
    assert started.value.path().read_bytes() == bytes(range(256))


def test_a_hidden_tab_is_drawn_when_shown_and_follows_the_window(notebook):
    notebook.run("hidden_source.data['n'] = [7, 8, 9]; tabs.selected_index = 1")
    notebook.until(lambda: notebook.page.evaluate("probe.bridges()[2].painted !== null"))
    assert notebook.data("hidden")["n"] == [7, 8, 9]
    wide = notebook.get("hidden plot", "inner_width")
    assert wide > 800
    notebook.page.set_viewport_size({"width": 1066, "height": 768})
    notebook.until(lambda: notebook.get("hidden plot", "inner_width") == wide - 300)
    notebook.page.set_viewport_size({"width": 1366, "height": 768})
    notebook.until(lambda: notebook.get("hidden plot", "inner_width") == wide)


def test_a_panel_can_leave_change_and_come_back(notebook):
    notebook.run("view.root.children = [make('other')[1]]")
    assert notebook.painted().data("other")["n"] == [0, 0, 0]
    notebook.run("show(21); view.root.children = [plot]")
    shows(notebook, 21)
    notebook.run("view.root = make('other')[1]")
    assert notebook.painted().data("other")["n"] == [0, 0, 0]
    notebook.run(
        "show(22); view.root = Column(make('x')[1]); view.root = Column(plot, sizing_mode='stretch_width')"
    )
    shows(notebook, 22)


def test_an_axis_forgets_the_labels_that_it_has_lost(notebook):
    """Or else it would go on drawing them, and Bokeh 3.10 would warn that a "view was already destroyed"."""
    for n in range(3):
        notebook.run(f"plot.xaxis.name = 'x'; plot.xaxis.major_label_overrides = {{{n}: 'a'}}; show({n})")
        shows(notebook, n)
    labelled = "[...probe.bridges()[0].views.find_one(probe.find('x'))._major_label_views.keys()]"
    assert notebook.page.evaluate(labelled) == [2]


def test_a_backdrop_looks_like_any_line_after_a_zoom_or_a_resize(notebook):
    canvas = "probe.bridges()[0].views.find_one(probe.find('first plot')).canvas_view.primary.canvas"
    reds = f"""() => {{
      const {{ data }} = {canvas}.getContext("2d").getImageData(0, 0, 2000, 200);
      return [...Array(data.length / 4).keys()].filter((i) => data[4 * i] - data[4 * i + 1] > 200);
    }}"""

    def red_pixels(change, n):
        notebook.run(f"{change}; show({n})")
        shows(notebook, n)
        notebook.page.wait_for_timeout(300)  # A new size is laid out a few frames later.
        return set(notebook.page.evaluate(reds))

    # With these borders a zoom leaves the frame as it was.
    notebook.run("plot.update(min_border_left=60, min_border_top=30)")
    before = red_pixels("line = plot.line([0, 1, 2], [2, 0.3, 1], color='red', width=4)", 50)
    for change in ["plot.y_range.range_padding = 2", "plot.height = 190"]:
        red_pixels("line.tags = ['backdrop']", 51)
        copied, drawn = red_pixels(change, 52), red_pixels("line.tags = []", 53)
        assert len(copied ^ drawn) < 0.02 * len(drawn) < len(before ^ drawn)
        before = drawn
    red_pixels("plot.renderers.remove(line); plot.height = 150; plot.y_range.range_padding = 0.1", 54)


def test_a_lost_patch_is_made_good(notebook):
    notebook.run("view.send = lambda *_: None; show(31); del view.send; plot.title.text_color = 'red'")
    shows(notebook, 31)


def test_errors_on_either_side_reach_the_callback(notebook):
    notebook.run("def fail(): raise KeyError('in Python')\nplot.on_event('tap', fail)")
    notebook.painted().click("first plot", 0.5, 1.5)
    notebook.until(lambda: notebook.value("list(map(str, errors))") == ["'in Python'"])
    notebook.page.evaluate("() => { probe.find('first').setv = () => { throw new Error('in the page') } }")
    notebook.run("show(41)")
    notebook.until(lambda: "in the page" in notebook.value("str(errors[-1])"))
    notebook.page.evaluate("delete probe.find('first').setv")
    assert "in the page" in notebook.problems.pop()


def test_a_reload_catches_up_with_a_thread_that_is_drawing(notebook):
    notebook.run(
        "done, n = threading.Event(), 100\n"
        "def draw():\n"
        "    global n\n"
        "    while not done.wait(0.05): n += 1; show(n)\n"
        "worker = threading.Thread(target=draw); worker.start()"
    )
    notebook.command("docmanager:save")
    notebook.page.reload()
    notebook.until(lambda: notebook.page.evaluate("probe.bridges()[0]?.painted"))
    notebook.run("done.set(); worker.join()")
    shows(notebook, notebook.value("n"))
