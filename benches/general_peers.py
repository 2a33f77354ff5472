"""Time to a Nash gap of 1e-4 on Kuhn poker for three: this project against OpenSpiel, LiteEFG and noregret.

It needs what `peers.py` does, and times as that does. The peers' players take turns, which suits them better.
"""

import contextlib
import io
import statistics
import subprocess
from pathlib import Path

import peers  # First, since it keeps NumPy to one thread.

import LiteEFG
import noregret
import numpy
import pyspiel
from LiteEFG.baselines import CFRplus, DCFR, PCFR
from ordered_set import OrderedSet

GAME = "kuhn_poker(players=3)"
PLAYERS = range(3)
LONGEST = 10.0


def sequence_form(kernel, name):
    """Each player's polytope and dense payoffs. noregret's own conversion stops at two players."""
    actions, parents, leaves = [{} for _ in PLAYERS], [{} for _ in PLAYERS], []

    def walk(state, sequences, chance):
        if state.is_terminal():
            leaves.append((sequences, chance * numpy.array(state.returns())))
        elif state.is_chance_node():
            for outcome, probability in state.chance_outcomes():
                walk(state.child(outcome), sequences, chance * probability)
        else:
            player, infoset = state.current_player(), state.information_state_string()
            actions[player][infoset] = OrderedSet(map(str, state.legal_actions()))
            parents[player][infoset] = sequences[player]
            for action in state.legal_actions():
                walk(state.child(action), {**sequences, player: (infoset, str(action))}, chance)

    walk(pyspiel.load_game(name).new_initial_state(), dict.fromkeys(PLAYERS), 1.0)
    polytopes = [noregret.SequenceFormPolytope(kernel, *own) for own in zip(actions, parents)]
    payoffs = numpy.zeros([len(PLAYERS)] + [polytope.column_count for polytope in polytopes])
    for sequences, returns in leaves:
        payoffs[:, *(polytopes[player].column(sequences[player]) for player in PLAYERS)] += returns
    return polytopes, [numpy.ascontiguousarray(numpy.moveaxis(payoffs[player], player, 0)) for player in PLAYERS]


def no_regret(kind, prediction, **options):
    def make(name):
        kernel = noregret.FPKer()
        polytopes, payoffs = sequence_form(kernel, name)
        learners = [kind(kernel, polytope, **options) for polytope in polytopes]
        plans = [learner.output(prediction) for learner in learners]

        def utility(player, plans):
            first, second = plans[:player] + plans[player + 1 :]
            return payoffs[player] @ second @ first

        def step():
            for player, learner in enumerate(learners):
                learner.observe(utility(player, plans))
                plans[player] = learner.output(prediction)

        def gap():
            averages = [learner.average_strategy for learner in learners]
            utilities = [utility(player, averages) for player in PLAYERS]
            return sum(own.best_response_value(u) - u @ x for own, u, x in zip(polytopes, utilities, averages))

        return step, gap

    return make


def lite_efg(module, averaging, *selector):
    def make(name):
        graph = module.graph()
        env = LiteEFG.OpenSpielEnv(pyspiel.load_game(name), traverse_type="Enumerate")
        env.set_graph(graph)
        strategy = graph.current_strategy(*selector)

        # With the baselines' own `update_graph`, a game of three does not converge.
        def step():
            for player in PLAYERS:
                env.update(graph.strategy, upd_player=player + 1)
            env.update_strategy(strategy)

        return step, lambda: sum(env.exploitability(strategy, averaging))

    return make


PEERS = {
    "LiteEFG PCFR+": lite_efg(PCFR, "linear-avg-iterate"),
    "LiteEFG CFR+": lite_efg(CFRplus, "linear-avg-iterate"),
    "LiteEFG DCFR": lite_efg(DCFR, "last-iterate", "average-iterate"),
    "OpenSpiel CFR+": peers.open_spiel,
    "noregret DCFR": no_regret(noregret.DCFR, False),
    "noregret PCFR+": no_regret(noregret.CFR_plus, True, gamma=2),
    "noregret CFR+": no_regret(noregret.CFR_plus, False),
}

if __name__ == "__main__":
    subprocess.check_call(["cargo", "build", "--release", "--bin", "target"], cwd=Path(__file__).parent)
    ours, best = [], LONGEST
    for peer, make in PEERS.items():
        with contextlib.redirect_stdout(io.StringIO()):
            step, gap = make(GAME)
        seconds, iterations, reached = peers.time_to_target(step, gap, LONGEST)
        print(f"{peer} {'reached it in' if reached else 'was dropped after'} {seconds:.3g} s and {iterations} iterations")
        best = min(best, seconds) if reached else best
        ours.append(peers.rust("kuhn3", "ours"))
    mine = statistics.median(seconds for seconds, _, _ in ours)
    print(f"ours {mine:.3g} s in {ours[0][1]} iterations, {best / mine:.0f} times the best peer's speed")
