"""What the bridge sends, read without a browser."""

import json
import threading

import numpy as np
import pytest
from bokeh.core.serialization import Serializer
from bokeh.models import ColumnDataSource, Label
from bokeh.plotting import figure

from explorer._widgets.bridge import BokehView


class Watched:
    def __init__(self, hello=True):
        self.source = ColumnDataSource({"x": np.zeros(2), "y": np.zeros(2)})
        self.plot = figure()
        self.plot.scatter(source=self.source)
        self.view, self.sent = BokehView(self.plot), []
        self.view.send = lambda message, buffers=None: self.sent.append(message)
        if hello:
            self.hello()

    def hello(self):
        self.view._receive(self.view, {"kind": "hello", "view": "a"}, [])

    def last_events(self):
        return json.loads(self.sent[-1]["json"])["events"]


def test_nothing_is_sent_before_a_page_asks():
    watched = Watched(hello=False)
    watched.plot.title.text = "early"
    assert not watched.sent
    watched.hello()
    assert "early" in watched.sent[0]["json"]


def test_a_batch_is_one_message_with_the_last_values():
    watched = Watched()
    with watched.view.batch():
        watched.plot.title.text = "one"
        with watched.view.batch():
            watched.plot.title.text = "two"
        watched.plot.height = 99
    assert [message["revision"] for message in watched.sent] == [0, 1]
    assert [event["new"] for event in watched.last_events()] == ["two", 99]


@pytest.mark.parametrize(
    "column",
    [lambda v: np.array([np.nan, v]), lambda v: ["a", str(v)], lambda v: [np.eye(2), np.eye(2) * v]],
    ids=["numbers", "text", "images"],
)
def test_only_changed_columns_travel(column):
    watched = Watched()
    for value in (1, 2, 2):
        watched.source.data = {"x": column(0), "y": column(value)}
    assert len(watched.sent) == 3
    assert watched.last_events()[0]["cols"] == ["y"]


def test_a_column_of_texts_travels_as_bokeh_would_send_it():
    watched, columns = Watched(), {"x": ["é", "<b>"], "y": ["a", float("nan")]}
    watched.source.data = columns
    assert watched.last_events()[0]["data"] == json.loads(json.dumps(Serializer().encode(columns)))


def test_an_array_refilled_in_place_is_sent_again():
    watched, buffer = Watched(), np.zeros(2)
    for value in (1, 2):
        buffer[:] = value
        watched.source.data.update(y=buffer)
    assert len(watched.sent) == 3


def test_a_new_model_travels_whole_and_once():
    watched = Watched()
    with watched.view.batch():
        watched.plot.add_layout(label := Label(x=0, y=0, text="draft"))
        label.text = "final"
    assert [event["attr"] for event in watched.last_events()] == ["center"]
    assert watched.sent[-1]["json"].count("final") == 1


def test_a_snapshot_waits_for_another_threads_batch():
    watched = Watched()
    page = threading.Thread(target=watched.hello)
    with watched.view.batch():
        watched.plot.title.text = "half"
        page.start()
        page.join(0.05)
        watched.plot.title.text = "whole"
    page.join()
    assert [(message["kind"], message["revision"]) for message in watched.sent[1:]] == [
        ("patch", 1),
        ("snapshot", 1),
    ]
    assert "whole" in watched.sent[-1]["json"]


def test_without_a_callback_an_error_is_shown_in_the_page():
    watched = Watched()
    watched.source.selected.on_change("indices", lambda attr, old, new: 1 / 0)
    watched.view._receive(None, {"kind": "select", "model": watched.source.selected.id, "indices": [1]}, [])
    assert "ZeroDivisionError" in watched.sent[-1]["text"]
