"""The maps that show one thing whatever the mode, and the narrow kind that stands three abreast."""

from .._frames.network import MapFrame, map_frame
from .._frames.scene import Scene
from .network import MapPanel


class AverageMap(MapPanel):
    name = "average"
    moves = False
    """It changes little in a step, and a third moving plot would make the other two stutter."""

    def frame(self, scene: Scene) -> MapFrame:
        return map_frame(scene, "average")


class CapacityMap(MapPanel):
    name = "network"

    def frame(self, scene: Scene) -> MapFrame:
        return map_frame(scene, "capacity")


class SmallMap(MapPanel):
    small = True
