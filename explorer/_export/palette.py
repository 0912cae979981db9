"""256 colours for a set of pictures. Flat areas keep their exact colour, so nothing flickers in a GIF."""

from collections.abc import Sequence

import numpy as np
from PIL import Image

EXACT = 96
"""The commonest colours, which are kept as they are."""

COLOURS = 255
"""A GIF needs the last one to mean "as in the frame before"."""


class Palette:
    def __init__(self, samples: Sequence[np.ndarray]) -> None:
        """`samples` are (height, width, 4) bytes, as are the pictures given later."""
        codes, counts = np.unique(
            np.concatenate([_codes(each).ravel() for each in samples]), return_counts=True
        )
        colours = _channels(codes[np.argsort(-counts, kind="stable")])
        mixed = Image.fromarray(colours[None]).quantize(COLOURS - EXACT, Image.Quantize.MAXCOVERAGE)
        between = np.array(mixed.getpalette(), np.uint8).reshape(-1, 3)[: COLOURS - EXACT]
        self._colours = np.concatenate([colours[:EXACT], between])
        self._nearest = np.zeros(2**24, np.uint8)
        """By colour code: one more than the number of the nearest colour, or 0 until that is known."""

    def image(self, pixels: np.ndarray) -> Image.Image:
        codes = _codes(pixels)
        new = np.unique(codes[self._nearest[codes] == 0])
        palette = self._colours.astype(np.float32)
        distances = (palette**2).sum(axis=1) - 2 * _channels(new).astype(np.float32) @ palette.T
        self._nearest[new] = distances.argmin(axis=1) + 1
        image = Image.fromarray(self._nearest[codes] - 1)
        image.putpalette(self._colours.tobytes())
        return image


def _codes(pixels: np.ndarray) -> np.ndarray:
    return pixels.view("<u4")[..., 0] & 0xFFFFFF


def _channels(codes: np.ndarray) -> np.ndarray:
    return codes.astype("<u4").view(np.uint8).reshape(-1, 4)[:, :3]
