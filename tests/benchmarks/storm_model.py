"""All payoffs of `split` on 1/4,1/4,1/2 at rarity 10, from the Storm model checker.

Each payoff is the expected reward of a Markov chain that explores the random tree node by node,
so no closed form is used. The chain guesses the level of the winning answer, searches the agent's
own subtree to that level, and then the sibling subtree of each ancestor. A search runs depth
first, and `pending_x` says that a second child still waits at level x.
"""

import json
import sys
import tempfile
import time
from fractions import Fraction

import stormpy

GUESS, VISIT, RECRUIT, BACK, SEARCHED, CLIMB, WON, OVER = range(8)


def goto(phase, **values):
    return "&".join(f"({name}'={value})" for name, value in {"phase": phase, **values}.items())


def command(guard, *outcomes):
    return f"[] {guard} -> " + " + ".join(f"{chance}:{to}" for chance, to in outcomes) + ";"


def search_commands(depth):
    levels = range(1, depth + 1)
    give_up = goto(OVER, at=0, **{f"pending_{x}": "false" for x in levels})
    yield command(f"phase={VISIT}&at<target", ("1/10", give_up), ("9/10", goto(RECRUIT)))
    hit, miss = goto(BACK, at=0, found="true"), goto(BACK, at=0)
    yield command(f"phase={VISIT}&at=target", ("1/10", hit), ("9/10", miss))
    for x in range(depth + 1):
        none_deeper = "".join(f"&!pending_{y}" for y in levels if y > x)
        if x == 0:
            yield command(f"phase={BACK}{none_deeper}", (1, goto(SEARCHED)))
            continue
        one, two = goto(VISIT, at=x), goto(VISIT, at=x, **{f"pending_{x}": "true"})
        yield command(f"phase={RECRUIT}&at={x - 1}", ("1/4", miss), ("1/4", one), ("1/2", two))
        resume = goto(VISIT, at=x, **{f"pending_{x}": "false"})
        yield command(f"phase={BACK}&pending_{x}{none_deeper}", (1, resume))


def contest_commands(level):
    onward, lost = goto(CLIMB, found="false"), goto(OVER)
    yield command(f"phase={SEARCHED}&rung={level}&found", (1, onward))
    yield command(f"phase={SEARCHED}&rung={level}&!found", (1, lost))
    yield command(f"phase={SEARCHED}&rung<{level}&found", ("1/2", onward), ("1/2", lost))
    yield command(f"phase={SEARCHED}&rung<{level}&!found", (1, onward))
    # Seen from a child, a parent has two children with chance 2 * (1/2) / (5/4).
    alone, rival = goto(CLIMB, rung="rung-1"), goto(VISIT, at="rung", rung="rung-1")
    yield command(f"phase={CLIMB}&rung>0", ("1/5", alone), ("4/5", rival))
    yield command(f"phase={CLIMB}&rung=0", (1, goto(WON)))
    yield command(f"phase>={WON}", (1, lost))


def program(depth, level, fakes, holder):
    last = level + fakes
    targets = [last] if holder else range(last + 1, depth + 1)
    start = {"phase": SEARCHED, "found": "true"} if holder else {"phase": RECRUIT, "at": last}
    pays = {
        target: sum(Fraction(2000, 2 ** (target - x)) for x in range(level, last + 1))
        for target in targets
    }
    return "\n".join(
        [
            f"dtmc module query phase:[0..{OVER}]; target:[0..{depth}]; at:[0..{depth}];",
            f"rung:[0..{level}] init {level}; found:bool;",
            *(f"pending_{x}:bool;" for x in range(1, depth + 1)),
            command(f"phase={GUESS}", *((f"1/{len(pays)}", goto(**start, target=t)) for t in pays)),
            *search_commands(depth),
            *contest_commands(level),
            "endmodule rewards",
            *(f"phase={WON}&target={target}: {pay * len(pays)};" for target, pay in pays.items()),
            "endrewards",
        ]
    )


def payoff(*cell):
    with tempfile.NamedTemporaryFile("w", suffix=".pm") as file:
        file.write(program(*cell))
        file.flush()
        parsed = stormpy.parse_prism_program(file.name)
    properties = stormpy.parse_properties(f"R=? [F phase={OVER}]", parsed)
    model = stormpy.build_model[float](parsed, properties)
    result = stormpy.model_checking(model, properties[0], only_initial_states=True)
    return float(result[model.initial_states[0]])


if __name__ == "__main__":
    depth, began = int(sys.argv[1]), time.perf_counter()
    payoffs = [
        [level, fakes, holder, payoff(depth, level, fakes, holder)]
        for holder in (False, True)
        for level in range(1, depth + 1)
        for fakes in range(depth - level + holder)
    ]
    print(json.dumps({"seconds": time.perf_counter() - began, "payoffs": payoffs}))
