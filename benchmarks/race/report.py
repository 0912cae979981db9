"""The benchmark's tables, in Markdown, and its plot of gap against time."""

import statistics
from pathlib import Path

from matplotlib.figure import Figure

from .entrants import Outcome

Race = dict[str, Outcome]
"""Each entrant's outcome on one network."""

PEERS = ("simplex", "interior point", "interior point 1%", "PDLP", "Garg–Könemann")
# A network counts towards the mean where the fastest peer needs more than this.
SLOW_SECONDS = 0.2


def table(*rows: list[str]) -> str:
    rule = ["---", *["--:"] * (len(rows[0]) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (rows[0], rule, *rows[1:])) + "\n"


def figure(number: float) -> str:
    return f"{float(f'{number:.2g}' if number < 10 else round(number)):g}"


def seconds(outcome: Outcome) -> str:
    return figure(outcome["seconds"]) if outcome["finished"] else f"> {figure(outcome['limit'])}"


def speed_up(race: Race, *, count_wrong: bool) -> tuple[float, float, bool]:
    """The fastest peer's time, that over ours, and whether that peer finished."""
    peers = [race[name] for name in PEERS]
    if count_wrong:
        peers += [wrong for peer in peers for wrong in peer["wrong"]]
    best, finished = min(
        (peer["seconds" if peer["finished"] else "limit"], peer["finished"]) for peer in peers
    )
    return best, best / race["newton"]["seconds"], finished


def times(races: dict[str, Race]) -> str:
    def ratio(race: Race, *, count_wrong: bool) -> str:
        _, value, finished = speed_up(race, count_wrong=count_wrong)
        return f"{'' if finished else '> '}{figure(value)}×"

    def mean(*, count_wrong: bool) -> str:
        found = [speed_up(race, count_wrong=count_wrong) for race in races.values()]
        slow = [(value, finished) for best, value, finished in found if best > SLOW_SECONDS]
        sign = "" if all(finished for _, finished in slow) else "> "
        return f"{sign}{figure(statistics.geometric_mean(value for value, _ in slow))}×" if slow else ""

    return table(
        ["Seconds to 1%", "newton", *PEERS, "Lead", "Lead, counting wrong answers"],
        *(
            [name, *(seconds(race[entrant]) for entrant in ("newton", *PEERS))]
            + [ratio(race, count_wrong=wrong) for wrong in (False, True)]
            for name, race in races.items()
        ),
        ["geometric mean", *[""] * (1 + len(PEERS)), mean(count_wrong=False), mean(count_wrong=True)],
    )


def wrong_answers(races: dict[str, Race]) -> str:
    return table(
        ["Wrong answers", "Peer", "Tolerance", "Seconds", "Off by"],
        *(
            [name, peer, f"{wrong['tolerance']:g}", seconds(wrong), f"{wrong['error']:+.1%}"]
            for name, race in races.items()
            for peer in PEERS
            for wrong in race[peer]["wrong"]
        ),
    )


def work(races: dict[str, Race]) -> str:
    def row(race: Race) -> list[str]:
        newton, signs = race["newton"], race["signs"]
        finished = [race[peer]["megabytes"] for peer in PEERS[:-1] if "megabytes" in race[peer]]
        numbers = newton["edges"], newton["commodities"], newton["solves"], newton["megabytes"]
        return [
            *(f"{number:,.0f}" for number in numbers),
            f"{min(finished):,.0f} to {max(finished):,.0f}" if finished else "",
            seconds(signs),
            str(signs.get("solves", "")),
        ]

    heads = ["Edges", "k", "newton: solves", "Peak MB", "LP peers' peak MB", "signs to 5%: seconds", "Solves"]
    return table(["Network", *heads], *([name, *row(race)] for name, race in races.items()))


def plot(races: dict[str, Race], path: Path) -> None:
    sheet = Figure(figsize=(10, 1 + 2.3 * ((len(races) + 2) // 3)), layout="constrained")
    grid = sheet.subplots((len(races) + 2) // 3, 3, sharey=True, squeeze=False)
    lines = {"newton": ("#0072b2", "-"), "signs": ("#009e73", "--"), "Garg–Könemann": ("#999999", ":")}
    marks = {"simplex": "s", "interior point": "D", "interior point 1%": "^", "PDLP": "o"}
    for axes, (name, race) in zip(grid.flat, races.items(), strict=False):
        for entrant, (colour, style) in lines.items():
            if curve := race[entrant].get("curve"):
                moments, gaps = zip(*curve, strict=True)
                percent = [max(100 * gap, 0.4) for gap in gaps]
                axes.plot(moments, percent, style, color=colour, linewidth=2, label=entrant)
        for row, (peer, marker) in enumerate(marks.items()):
            outcome = race[peer]
            moment = outcome["seconds" if outcome["finished"] else "limit"]
            face = "#d55e00" if outcome["finished"] else "none"
            axes.plot(moment, 0.45 * 1.3**row, marker, color="#d55e00", markerfacecolor=face, label=peer)
        axes.axhline(1, color="black", linewidth=0.5)
        axes.set(title=name, xscale="log", yscale="log", ylim=(0.35, 110))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.yaxis.set_major_formatter("{x:g}%")
    sheet.supxlabel("seconds. A mark is a peer's time to finish; a hollow one, its time limit")
    sheet.supylabel("certified gap")
    sheet.legend(
        *grid.flat[0].get_legend_handles_labels(), loc="outside upper center", ncols=7, frameon=False
    )
    sheet.savefig(path, dpi=100)
