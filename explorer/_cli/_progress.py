"""A progress bar for long runs, on terminals only."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from solver import State

DELAY_SECONDS = 0.5
"""A run that ends sooner than this shows no bar."""


@contextmanager
def progress() -> Iterator[Callable[[State], None] | None]:
    """Yield the `on_step` for `solve`. The bar is cleared when the block ends."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}%|{bar:20}| {elapsed}  {desc}"
    with tqdm(total=1.0, bar_format=layout, delay=DELAY_SECONDS, leave=False, miniters=0) as bar:

        def show(state: State) -> None:
            pair = f"{state.value:.5g} to {state.bound:.5g}"
            bar.set_description_str(f"step {state.step}: {pair}, gap {state.gap:.2%}", refresh=False)
            bar.n = share_done(state.gap, state.run.epsilon)
            bar.update(0)

        yield show


def share_done(gap: float, epsilon: float) -> float:
    """How many of the wanted digits are certified, from 0 to 1."""
    return math.log(min(max(gap, epsilon), 1)) / math.log(epsilon) or 0.0  # never -0
