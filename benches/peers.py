"""Time to a gap of 1e-4: this project against OpenSpiel, LiteEFG, noregret and the cfr crate.

Needs Python 3.12 and `pip install open_spiel LiteEFG noregret`. Arguments pick games.

The gap is the sum of both players' best-response gains. A peer is timed on its iterations alone,
without its set-up and without the gap checks; our time includes the checks. A peer's variant is
dropped once it is slower than the best peer so far. Ours is timed again after every variant.
"""

import contextlib
import io
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import LiteEFG
import noregret
import pyspiel
from LiteEFG.baselines import CFRplus, DCFR, PCFR

TARGET = 1e-4
LONGEST = 120.0
GAMES = {
    "kuhn": "kuhn_poker",
    "goofspiel4": "turn_based_simultaneous_game(game=goofspiel(num_cards=4,imp_info=True,points_order=descending))",
    "leduc": "leduc_poker",
    "liars_dice6": "liars_dice(numdice=1,dice_sides=6)",
}


def open_spiel(name):
    game = pyspiel.load_game(name)
    solver = pyspiel.CFRPlusSolver(game)
    return solver.evaluate_and_update_policy, lambda: pyspiel.nash_conv(game, solver.average_policy())


def lite_efg(module, averaging, *selector):
    def make(name):
        graph = module.graph()
        env = LiteEFG.OpenSpielEnv(pyspiel.load_game(name), traverse_type="Enumerate")
        env.set_graph(graph)
        strategy = graph.current_strategy(*selector)

        def step():
            graph.update_graph(env)
            env.update_strategy(strategy)

        return step, lambda: sum(env.exploitability(strategy, averaging))

    return make


def no_regret(kind, prediction, loaded={}, **options):
    def make(name):
        if name not in loaded:
            kernel = noregret.FPKer()
            loaded[name] = noregret.to_efg(kernel, noregret.OpenSpielGame(kernel, name))
        game = loaded[name]
        polytopes = game.row_sequence_form_polytope, game.column_sequence_form_polytope
        learners = [kind(game.kernel, polytope, **options) for polytope in polytopes]
        plans = [learner.output(prediction) for learner in learners]

        def step():
            for player, learner in enumerate(learners):
                learner.observe(game.utility(player, plans[1 - player]))
                plans[player] = learner.output(prediction)

        return step, lambda: game.nash_gap(*(learner.average_strategy for learner in learners))

    return make


PEERS = {
    "LiteEFG DCFR": lite_efg(DCFR, "last-iterate", "average-iterate"),
    "LiteEFG PCFR+": lite_efg(PCFR, "linear-avg-iterate"),
    "LiteEFG CFR+": lite_efg(CFRplus, "linear-avg-iterate"),
    "noregret DCFR": no_regret(noregret.DCFR, False),
    "noregret PCFR+": no_regret(noregret.CFR_plus, True, gamma=2),
    "noregret CFR+": no_regret(noregret.CFR_plus, False),
    "OpenSpiel CFR+": open_spiel,
}


def time_to_target(step, gap, limit):
    """The seconds and the iterations, and whether the target was reached within the limit."""
    seconds, iterations = 0.0, 0
    while seconds < limit:
        count = max(iterations // 16, 10)
        start = time.perf_counter()
        for _ in range(count):
            step()
        seconds += time.perf_counter() - start
        iterations += count
        if gap() <= TARGET:
            return seconds, iterations, True
    return seconds, iterations, False


def rust(*arguments):
    command = ["target/release/target", *map(str, arguments)]
    return json.loads(subprocess.check_output(command, cwd=Path(__file__).parent))


def compare(game):
    ours, results = [], {}

    def best():
        return min([seconds for seconds, _, reached in results.values() if reached], default=LONGEST)

    # The likely winner goes first, so that the others are dropped early.
    favourite = "noregret" if game in ("leduc", "liars_dice6") else "LiteEFG"
    for peer, make in sorted(PEERS.items(), key=lambda item: favourite not in item[0]):
        with contextlib.redirect_stdout(io.StringIO()):
            step, gap = make(GAMES[game])
        results[peer] = time_to_target(step, gap, best())
        print(f"{game}: timed {peer}", results[peer], file=sys.stderr)
        ours.append(rust(game, "ours"))
    for variant in ["DCFR", "CFR+"]:
        results[f"cfr crate {variant}"] = rust(game, variant, best())
        ours.append(rust(game, "ours"))

    mine = statistics.median(seconds for seconds, _, _ in ours)
    print(f"{game}: ours {mine:.3g} s in {ours[0][1]} iterations, {best() / mine:.0f} times the best peer's speed")
    for peer, (seconds, iterations, reached) in results.items():
        verdict = "reached it in" if reached else "was dropped after"
        print(f"  {peer} {verdict} {seconds:.3g} s and {iterations} iterations", flush=True)


if __name__ == "__main__":
    subprocess.check_call(["cargo", "build", "--release", "--bin", "target"], cwd=Path(__file__).parent)
    for chosen in sys.argv[1:] or GAMES:
        compare(chosen)
