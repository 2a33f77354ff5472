"""Time to an exact equilibrium: `anchored` to a gap of 1e-9, against the linear program in HiGHS.

Needs `pip install scipy`. Arguments pick games.

HiGHS is timed on `linprog` alone, without building the matrices. It solves one program, whose duals are
the other player's strategy. Its time is the best of its simplex and interior-point methods, from either
player's side. Our time includes measuring the gap and proving it.
"""

import json
import os
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy
from scipy import sparse
from scipy.optimize import linprog

GAMES = (
    "kuhn goofspiel4 liars_dice4 liars_dice5 leduc leduc6 "
    "leduc4 constrained_leduc goofspiel5 matrix irregular10 liars_dice6"
).split()
TURNS = 5
# The first player's opening information sets in Leduc poker. Their second action is the raise.
OPENINGS = [1, 79, 157, 235, 313, 391]


def rust(*arguments):
    return subprocess.check_output(["target/release/exact", *arguments], cwd=Path(__file__).parent, text=True)


def sequence_form(text):
    """The payoff matrix, and for each player the rows of its treeplex and each set's first sequence."""
    firsts, counts, rows = [{}, {}], [1, 1], [[(0, 0, 1.0)], [(0, 0, 1.0)]]
    leaves, pending = [], [((0, 0), 1.0)]
    for line in text.splitlines()[1:]:
        sequences, chance = pending.pop()
        head, inside = (part.split() for part in re.split("[{}]", line)[:2])
        if head[0] == "t":
            leaves.append((*sequences, chance * float(inside[0])))
        elif head[0] == "c":
            pending += [(sequences, chance * float(share)) for share in reversed(inside[1::2])]
        else:
            player, number = int(head[2]) - 1, int(head[3])
            if number not in firsts[player]:
                firsts[player][number], row = counts[player], len(firsts[player]) + 1
                rows[player].append((row, sequences[player], -1.0))
                rows[player] += [(row, counts[player] + action, 1.0) for action in range(len(inside))]
                counts[player] += len(inside)
            for action in reversed(range(len(inside))):
                own = firsts[player][number] + action
                pending.append(((own, sequences[1]) if player == 0 else (sequences[0], own), chance))

    def matrix(entries, shape):
        row, column, value = zip(*entries)
        return sparse.csr_matrix((value, (row, column)), shape=shape)

    return matrix(leaves, counts), [matrix(rows[p], (len(firsts[p]) + 1, counts[p])) for p in (0, 1)], firsts


def program(payoffs, own, other, floor=None):
    """`linprog`'s arguments for the maximiser, who may have to keep the row `floor[0]` at `floor[1]` or more."""
    plans, values = own.shape[1], other.shape[0]
    cost, unit = numpy.zeros(plans + values), numpy.zeros(own.shape[0])
    cost[plans], unit[0] = -1, 1
    rows, limits = sparse.hstack([-payoffs.T, other.T]), numpy.zeros(other.shape[1])
    if floor:
        rows, limits = sparse.vstack([rows, numpy.append(-floor[0], numpy.zeros(values))]), numpy.append(limits, -floor[1])
    equal = sparse.hstack([own, sparse.csr_matrix((own.shape[0], values))])
    bounds = numpy.array([(0, numpy.inf)] * plans + [(-numpy.inf, numpy.inf)] * values)
    return dict(c=cost, A_ub=rows.tocsc(), b_ub=limits, A_eq=equal.tocsc(), b_eq=unit, bounds=bounds)


def solve(arguments, sign, method, limit):
    """The seconds and the first player's value, which is `None` if the time ran out."""
    start = time.perf_counter()
    result = linprog(**arguments, method=method, options={"time_limit": limit})
    return time.perf_counter() - start, -sign * result.fun if result.success else None


def show(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def compare(game):
    payoffs, (first, second), firsts = sequence_form(rust(game, "tree"))
    sides = [(program(payoffs, first, second), 1), (program(-payoffs.T, second, first), -1)]
    if game == "constrained_leduc":
        raises = numpy.zeros(first.shape[1])
        raises[[firsts[0][number] + 1 for number in OPENINGS]] = 1
        sides = [(program(payoffs, first, second, (raises, 5)), 1)]
    best, variant = 60.0, None
    for candidate in [(*side, method) for method in ("highs-ds", "highs-ipm") for side in sides] * 2:
        seconds, value = solve(*candidate, 2 * best)
        if value is not None and seconds < best:
            best, variant = seconds, candidate
    turns = [(solve(*variant, 60.0), json.loads(rust(game, "time"))) for _ in range(TURNS)]
    theirs, ours = (statistics.median(turn[who][0] for turn in turns) for who in (0, 1))
    (_, exact), (_, iterations, gap, value) = turns[0]
    assert abs(exact - value) <= gap + 1e-8, "both solve the same game"
    verdict = f"{theirs / ours:.1f}×" if gap <= 1e-9 else f"stopped at {gap:.0e}"
    print(f"| {game} | {show(ours)} | {iterations} | {show(theirs)}, {variant[2]} | {verdict} |", flush=True)


if __name__ == "__main__":
    subprocess.check_call(["cargo", "build", "--release", "--bin", "exact"], cwd=Path(__file__).parent)
    print("| Game | Ours | Iterations | HiGHS | Ratio |\n|---|---|---|---|---|")
    for chosen in sys.argv[1:] or GAMES:
        compare(chosen)
