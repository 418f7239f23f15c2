"""`make bench ARGS="table1 learning --quick"`: run some benchmarks, or all of them."""

import argparse
import importlib
import json
import time

from benchmarks.session import RESULTS

NAMES = (
    *("table1", "updates", "programs", "scale", "yogurt", "tables", "surveys"),
    *("learning", "asp_global", "calibration", "netlib"),
    *("varying", "claims", "choices", "roads", "discrete", "functions", "black_box"),
    *("networks", "drift", "deciders"),
    *("crashes", "polling", "cluster"),
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(NAMES)}; default: all")
    parser.add_argument("--quick", action="store_true", help="few instances, to try things out")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"there is no benchmark {min(unknown)!r}; use any of {', '.join(NAMES)}")
    RESULTS.mkdir(parents=True, exist_ok=True)
    for name in arguments.names or NAMES:
        started = time.monotonic()
        result = importlib.import_module(f"benchmarks.{name}").run(arguments.quick)
        text = json.dumps(result, indent=1, ensure_ascii=False)
        (RESULTS / f"{name}.json").write_text(text + "\n", encoding="utf-8")
        print(f"# {name}, {time.monotonic() - started:.0f} s\n{text}", flush=True)


if __name__ == "__main__":
    main()
