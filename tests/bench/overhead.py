"""What predscope and its peers add to a run. Each round runs every tool once, in an order that
rotates; a figure is the median over the rounds of the ratio to that round's run with no tool."""
from pathlib import Path
from statistics import median

from harness import need, program
from measure import LOAD, RUN, Timing, show, timed

ROUNDS = 15
TOOLS = {
    "none": ([], {}),
    "predscope": (RUN, {}),
    "GFXReconstruct": ([], {"VK_INSTANCE_LAYERS": "VK_LAYER_LUNARG_gfxreconstruct",
                            "GFXRECON_CAPTURE_FILE": "peer.gfxr", "GFXRECON_LOG_LEVEL": "fatal",
                            "GFXRECON_CAPTURE_FILE_TIMESTAMP": "false"}),
    "Khronos": ([], {"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation"}),
}
PEERS = ["GFXReconstruct", "Khronos"]
Rounds = list[dict[str, Timing]]


def interleave(words: list, tools: dict, count: int) -> Rounds:
    names = list(tools)
    rounds = [{name: timed(*tools[name][0], *words, env=tools[name][1])
               for name in names[turn % len(names):] + names[:turn % len(names)]}
              for turn in range(count + 1)]
    return rounds[1:]  # the first warms the caches


def ratio(rounds: Rounds, tool: str) -> float:
    return median(one[tool].seconds / one["none"].seconds for one in rounds)


def added_ns(rounds: Rounds, tool: str) -> float:
    def recording(timing: Timing) -> float:
        return float(timing.output.split()[-2])

    return median(recording(one[tool]) - recording(one["none"]) for one in rounds)


def compare(title: str, words: list, count: int = ROUNDS) -> Rounds:
    rounds = interleave(words, TOOLS, count)
    print(f"{title:<30}", *(f"{ratio(rounds, tool):>14.3f}" for tool in list(TOOLS)[1:]), flush=True)
    return rounds


def main() -> None:
    need("gfxrecon-info", "gfxreconstruct")
    print(f"{'Whole run, times no tool':<30}", *(f"{tool:>14}" for tool in list(TOOLS)[1:]))
    loads = {title: compare(title, LOAD + arguments) for title, arguments in {
        "250 predicates of 4 draws": [100, 250, 4], "1,000 predicates of 1 draw": [100, 1000, 1],
        "250 of 4, on two threads": [100, 250, 4, 2]}.items()}
    plain = compare("no predication", LOAD + [100, 250, 4, 1, "unpredicated"])
    compare("city, Direct3D 12", [program("city12"), "--frames", 30], 5)
    assert Path("peer.gfxr").exists(), "GFXReconstruct's layer did not load"

    print()
    for title, rounds in loads.items():
        ours, peer, other = (added_ns(rounds, tool) for tool in ["predscope", *PEERS])
        show(f"Added to a draw, {title}", f"{ours:.0f} ns, {ours / peer:.2f} of GFXReconstruct's "
             f"{peer:.0f}; Khronos {other:.0f}", "at most 0.5", ours <= peer / 2)
    rounds = loads["250 predicates of 4 draws"]
    whole = ratio(rounds, "predscope")
    show("Whole run, 250 by 4", f"{whole:.3f}", "at most 1.15, and ahead of both peers",
         whole <= 1.15 and all(whole < ratio(rounds, peer) for peer in PEERS))
    whole = ratio(plain, "predscope")
    show("Whole run, no predication", f"{whole:.3f}", "at most 1.02", whole <= 1.02)
    whole = ratio(interleave(["wine", program("city11.exe"), "--frames", 30],
                             {name: TOOLS[name] for name in ("none", "predscope")}, 5), "predscope")
    show("Whole run, city, Direct3D 11", f"{whole:.3f}", "under 1", whole < 1)
