"""Our time to a certified 1% against HiGHS, PDLP and Garg–Könemann, in one run.

    python benchmarks/peers.py [--only NAME ...] [--patience 10] [--plot gap-against-time.png]

It needs the `benchmark` extra and ../shared/data, and takes about half an hour.
"""

import argparse
import json
import os
import platform
import subprocess
import sys
from pathlib import Path

from race import report
from race.entrants import ENTRANTS, FORMS, Outcome
from race.networks import NETWORKS

EPSILON, RULE_EPSILON = 0.01, 0.05
LEAST_LIMIT, OUR_LIMIT = 15.0, 300.0
# A solver that overruns its limit by this many seconds is killed.
GRACE = 10

TOLERANCES = {
    "simplex": ("simplex", [0]),
    "interior point": ("interior point", [0]),
    "interior point 1%": ("interior point", [1e-2, 1e-3, 1e-4]),
    "PDLP": ("PDLP", [1e-2, 1e-3, 1e-4, 1e-5, 1e-6]),
    "Garg–Könemann": ("Garg–Könemann", [EPSILON]),
}
"""Each peer's entrant, and the tolerances that it tries until its answer is right."""


def run(network: str, entrant: str, tolerance: float, limit: float) -> Outcome:
    command = [sys.executable, "-m", "race.entrants", network, entrant, str(tolerance), str(limit)]
    try:
        printed = subprocess.check_output(command, cwd=Path(__file__).parent, timeout=limit + GRACE)
        outcome = json.loads(printed.splitlines()[-1])
    except subprocess.TimeoutExpired:
        outcome = {"finished": False}
    outcome |= {"limit": limit, "tolerance": tolerance}
    print(f"{network}: {entrant} at {tolerance:g}: {report.seconds(outcome)} s", file=sys.stderr)
    return outcome


def run_peer(network: str, peer: str, ours: Outcome, limit: float) -> Outcome:
    """Its fastest right answer. An answer is wrong if it lies more than 1% outside our certified bracket."""
    name, tolerances = TOLERANCES[peer]
    entrants = [name] if name in ENTRANTS else [f"{name}, {form}" for form in FORMS]
    best, wrong = None, []
    for entrant in entrants:
        for tolerance in tolerances:
            outcome = run(network, entrant, tolerance, best["seconds"] if best else limit)
            if not outcome["finished"]:
                break
            error = outcome["value"] / min(max(outcome["value"], ours["value"]), ours["bound"]) - 1
            if abs(error) <= EPSILON:
                best = min(best or outcome, outcome, key=lambda found: found["seconds"])
                break
            wrong.append(outcome | {"error": error})
        else:
            sys.exit(f"{entrant} disagrees with our certificate on {network} at every tolerance.")
    return (best or outcome) | {"wrong": wrong}


def race(network: str, patience: float) -> report.Race:
    newton = run(network, "newton", EPSILON, OUR_LIMIT)
    if not newton["finished"]:
        sys.exit(f"newton did not reach {EPSILON:.0%} on {network}.")
    limit = max(LEAST_LIMIT, round(patience * newton["seconds"]))
    peers = {peer: run_peer(network, peer, newton, limit) for peer in report.PEERS}
    return {"newton": newton, "signs": run(network, "signs", RULE_EPSILON, OUR_LIMIT), **peers}


def on_our_own() -> str:
    small, large = (run(name, "newton", EPSILON, OUR_LIMIT) for name in ("grid 70", "grid 224"))
    rows = [
        [f"grid 224 over grid 70, k = 4: {what}", f"{large[key] / small[key]:.1f}×"]
        for what, key in [("time", "seconds"), ("solves", "solves"), ("memory beyond the imports", "grown")]
    ]
    for name in ("SiouxFalls", "grid 24"):
        outcome = run(name, "matrix", RULE_EPSILON, OUR_LIMIT)
        rows.append([f"matrix to 5% on {name}", f"{report.seconds(outcome)} s, {outcome.get('steps')} steps"])
    for name in ("grid 100", "random regular"):
        both = [report.seconds(run(name, f"newton, {end}", EPSILON, 30)) for end in ("direct", "amg")]
        rows.append([f"{name}: direct, multigrid", " s, ".join(both) + " s"])
    return report.table(["On our own", "Result"], *rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", nargs="+", choices=NETWORKS, metavar="NAME", help=", ".join(NETWORKS))
    parser.add_argument("--patience", type=float, default=10, help="a peer's limit, in multiples of our time")
    parser.add_argument("--plot", type=Path, default=Path("gap-against-time.png"))
    parser.add_argument("--json", type=Path, help="also write every outcome here")
    arguments = parser.parse_args()
    races = {name: race(name, arguments.patience) for name in arguments.only or NETWORKS}
    if arguments.json:
        arguments.json.write_text(json.dumps(races))
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print(report.times(races), report.wrong_answers(races), report.work(races), sep="\n", flush=True)
    report.plot(races, arguments.plot)
    if not arguments.only:
        print(on_our_own())


if __name__ == "__main__":
    main()
