"""The smallest patch that brings a page up to date with a Bokeh document."""

import copy
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from bokeh.core.serialization import Serialized, Serializer
from bokeh.document import Document
from bokeh.document.events import (
    ColumnDataChangedEvent,
    DocumentChangedEvent,
    DocumentPatchedEvent,
    ModelChangedEvent,
)
from bokeh.model import Model
from bokeh.models import ColumnDataSource


class Patches:
    """Notes which properties changed, and later serialises the values that they have by then."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._changed: dict[tuple[Model, str], None] = {}  # a set that keeps its order
        self._sent: WeakKeyDictionary[Model, dict[str, Any]] = WeakKeyDictionary()

    def note(self, event: DocumentChangedEvent) -> None:
        model, name = getattr(event, "model", None), getattr(event, "attr", None)
        if model is not None and name is not None and model.lookup(name).serialized:
            self._changed[model, name] = None

    def take(self) -> Serialized[Any] | None:
        """The patch for all that was noted since the last one, or None if the page would not change."""
        changed, self._changed = self._changed, {}
        if not changed:
            return None
        # Models that the page does not know yet travel whole, inside the change that attaches them.
        known = self._document.models.synced_references
        for source in set(self._sent) - known:
            del self._sent[source]
        events = [event for model, name in changed if model in known and (event := self._event(model, name))]
        if not events:
            return None
        serializer = _Serializer(references=known)
        patch = {"events": serializer.encode(events)}
        self._document.models.flush_synced(lambda model: not serializer.has_ref(model))
        return Serialized(patch, serializer.buffers)

    def _event(self, model: Model, name: str) -> DocumentPatchedEvent | None:
        if isinstance(model, ColumnDataSource) and name == "data":
            return self._columns_event(model)
        return ModelChangedEvent(self._document, model, name, model.lookup(name).get_value(model))

    def _columns_event(self, source: ColumnDataSource) -> DocumentPatchedEvent | None:
        data: dict[str, Any] = dict(source.data)
        sent = self._sent.get(source)
        if sent is None or sent.keys() != data.keys():
            self._sent[source] = {name: _keep(column) for name, column in data.items()}
            return ColumnDataChangedEvent(self._document, source, "data")
        names = [name for name, column in data.items() if not _same(column, sent[name])]
        sent.update({name: _keep(data[name]) for name in names})
        return ColumnDataChangedEvent(self._document, source, "data", cols=names) if names else None


class _Serializer(Serializer):
    def encode(self, obj: Any) -> Any:
        """A column of texts is JSON as it stands, and Bokeh would take long to look at each."""
        if type(obj) is list and all(type(item) is str for item in obj):
            return list(obj)
        return super().encode(obj)


def _is_nested(column: Any) -> bool:
    """Whether each row is itself a sequence, as for images and polygons."""
    return len(column) > 0 and isinstance(next(iter(column)), np.ndarray | list | tuple)


def _keep(column: Any) -> Any:
    """A copy, since the owner may refill its array in place."""
    return copy.deepcopy(column) if _is_nested(column) else copy.copy(column)


def _same(new: Any, old: Any) -> bool:
    if type(new) is not type(old) or len(new) != len(old):
        return False
    if isinstance(new, np.ndarray) and new.dtype != object:
        return new.dtype == old.dtype and new.shape == old.shape and new.tobytes() == old.tobytes()
    return all(map(_same, new, old)) if _is_nested(new) else list(new) == list(old)
