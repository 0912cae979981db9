"""A small figure: a few chosen panels in a row, in place of all the tabs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from solver import InputError
from solver._internal import require_choice

from .._control.controller import Controller
from .._frames.scene import Scene
from .._panels.board import PANELS, Board, choose
from .base import Picture, Tab, column

HEIGHT = 440
"""In pixels, with the controls. `view.css` has it too."""

STILL_WIDTH, STILL_PANEL_WIDTH, STILL_HEIGHT = 1100, 520, 380

PARTS = ("caption", "numbers", "step-size")
"""What can be named beside the panels."""

ABOUT_AN_EDGE = frozenset({"balls", "sheet", "heatmap", "eigenvalues", "condition"})
"""Without one of these panels, the maps have no reason to mark the selected edge."""


@dataclass(frozen=True)
class Figure:
    panels: tuple[str, ...]
    parts: frozenset[str]

    @classmethod
    def of(cls, chosen: str | Sequence[str]) -> "Figure":
        names: list[Any] = list(chosen) if isinstance(chosen, list | tuple) else [chosen]
        for name in names:
            require_choice("panel", name, (*(kind.name for kind in PANELS), *PARTS))
        panels = tuple(name for name in names if name not in PARTS)
        if not panels:
            raise InputError('panels must name at least one picture, such as ["map", "loads"].')
        return cls(panels, frozenset(names) - set(panels))

    @property
    def names(self) -> list[str]:
        """As `explore` takes them."""
        return [*self.panels, *sorted(self.parts)]

    @property
    def tells(self) -> bool:
        """Whether it has the numbers or the caption."""
        return bool(self.parts - {"step-size"})

    @property
    def size(self) -> tuple[int, int]:
        """Of its still, in pixels."""
        return min(STILL_WIDTH, STILL_PANEL_WIDTH * len(self.panels)), HEIGHT if self.tells else STILL_HEIGHT

    def board(self, scene: Scene) -> Board:
        outlines = not ABOUT_AN_EDGE.isdisjoint(self.panels)
        return Board(scene, [choose(scene, self.panels)], wrap=False, outlines=outlines)

    def tab(self) -> type[Tab]:
        return type("FigureTab", (_FigureTab,), {"figure": self, "shows_run": self.names != ["network"]})


class _FigureTab(Tab):
    title = "Overview"
    figure: ClassVar[Figure]

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.picture = Picture(controller, self.figure.board)
        self.widget = column(self.picture.widget)

    def refresh(self) -> None:
        if scene := self.controller.scene:
            self.picture.show(scene)
