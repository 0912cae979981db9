"""Notes what a board changes from picture to picture, so that a page can replay it without Python.

A slot is one property of a model, or one column of a source. Each distinct value is stored once, in Bokeh's
own JSON, and a picture is the number of a value for each slot. `page.js` is the other half.
"""

import json
import pickle
from typing import Any

import numpy as np
from bokeh.core.serialization import Serializer
from bokeh.document import Document
from bokeh.document.events import DocumentChangedEvent
from bokeh.model import Model
from bokeh.models import ColumnDataSource

DIGITS = 6
"""Significant figures kept: more than a tooltip prints, or a screen can show."""

Slot = tuple[Model, str, str | None]


class Recording:
    """Call `take` for each picture, and `flush` for a part that the page can read after the earlier parts."""

    def __init__(self, document: Document) -> None:
        self._models = set(document.models)
        self._opening = {model: _properties(model) for model in self._models}
        self._changed: dict[Slot, None] = {}  # a set that keeps its order
        self._now: dict[Slot, int] = {}
        self._by_pickle: dict[bytes, int] = {}
        self._by_text: dict[str, int] = {}
        self._new_values: list[str] = []
        self._new_slots: list[tuple[str, str, str | None, int]] = []
        self._before: list[int] = []
        document.on_change(self._note)

    def take(self) -> list[int]:
        """The picture as it is now. It is shorter than later ones if slots have yet to change."""
        for slot in self._changed:
            model, name, column = slot
            if slot not in self._now:
                self._before.append(self._number(self._opening[model].get((name, column), [])))
                self._new_slots.append((model.id, name, column, self._before[-1]))
            value = getattr(model, name)[column] if column else model.lookup(name).get_value(model)
            self._now[slot] = self._number(value)
        self._changed.clear()
        return list(self._now.values())

    def flush(self, pictures: list[list[int]], **more: Any) -> str:
        """JSON of `pictures`, slot by slot, with the values and slots that are new. Differences pack best."""
        table = np.array([picture + self._before[len(picture) :] for picture in pictures], int)
        tracks = np.diff(table, axis=0, prepend=0).T.tolist()
        rest = json.dumps({"slots": self._new_slots, "tracks": tracks, **more}, separators=(",", ":"))
        text = f'{{"values":[{",".join(self._new_values)}],{rest[1:]}'
        self._new_values, self._new_slots = [], []
        return text

    def _note(self, event: DocumentChangedEvent) -> None:
        model, name = getattr(event, "model", None), getattr(event, "attr", None)
        if model not in self._models or name is None:
            raise NotImplementedError(f"A page cannot replay {type(event).__name__} on {model}.")
        if isinstance(model, ColumnDataSource) and name == "data":
            columns: Any = getattr(event, "cols", None) or model.data
            self._changed |= dict.fromkeys((model, name, column) for column in columns)
        elif model.lookup(name).serialized:
            self._changed[model, name, None] = None

    def _number(self, value: Any) -> int:
        key = pickle.dumps(value if isinstance(value, np.ndarray) else _bare(value))  # quicker than its JSON
        if key not in self._by_pickle:
            text = _encode(value)
            if text not in self._by_text:
                self._by_text[text] = len(self._by_text)
                self._new_values.append(text)
            self._by_pickle[key] = self._by_text[text]
        return self._by_pickle[key]


def _properties(model: Model) -> dict[tuple[str, str | None], Any]:
    if isinstance(model, ColumnDataSource):
        return {("data", str(column)): values for column, values in model.data.items()}
    values = model.properties_with_values(include_undefined=True)
    return {(name, None): value for name, value in values.items()}


def _bare(value: Any) -> Any:
    """Without the wrapper in which Bokeh keeps a list or a dict, which refers to the model."""
    return list(value) if isinstance(value, list) else dict(value) if isinstance(value, dict) else value


def _encode(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.ndim > 1:
        about = f'"shape":{list(value.shape)},"dtype":"float32","order":"little"'
        return f'{{"type":"ndarray","array":{_encode(value.astype(float).ravel())},{about}}}'
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and np.isfinite(value).all():
        return f"[{','.join([f'{number:.{DIGITS}g}' for number in value.tolist()])}]"
    if isinstance(value, np.ndarray | list | tuple):
        return f"[{','.join(map(_encode, value))}]"
    if isinstance(value, float | np.floating) and np.isfinite(value):
        return f"{value:.{DIGITS}g}"
    if isinstance(value, Model):
        raise NotImplementedError(f"A page cannot replay the addition of {value}.")
    return json.dumps(value if isinstance(value, str) else Serializer(deferred=False).encode(value))
