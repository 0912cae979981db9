"""What stands in for a tab when the problem has no states: the reason, and the bare network."""

import numpy as np
from bokeh.models import Spacer

from .. import _bar as bar
from .._bridge import BokehView
from .._controller import Controller, has_demands
from .._frames.network import load_frame
from .._panels.network import NetworkMap
from .base import Tab, column


class NoRunTab(Tab):
    title = "No run"

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.bar = bar.Bar(controller.fail)
        self._picture = BokehView(Spacer(), on_error=controller.fail).add_class("fx-picture")
        self.widget = column(self.bar, self._picture)

    def refresh(self) -> None:
        problem = self.controller.problem
        self.bar.show([bar.text("Why there is no run", reason(self.controller), style="message")])
        network = NetworkMap(problem)
        network.show(load_frame(" ", np.zeros(len(problem.ends))), numbers=False)
        self._picture.root = network.plot


def reason(controller: Controller) -> str:
    if controller.history is not None:
        return "The run ended before its first step."
    if not has_demands(controller.problem):
        return (
            "This network has no demands yet. Say what should flow: demands=[(source, sink, amount)] "
            "in Python, or --demand SOURCE SINK AMOUNT or --demands FILE on the command line."
        )
    return "The throughput is 0, and proven at most 0: the network does not connect its demands."
