"""Write routeplan/graphs/kernels.json: the kernels that the example calls, in that order.

Run it after adding a kernel, or changing the types of a kernel's arguments.
"""

import json
import os
import tempfile


def main() -> None:
    with tempfile.TemporaryDirectory() as empty:
        os.environ["NUMBA_CACHE_DIR"] = empty  # so that every kernel is compiled, and so is seen
        from numba.core import event

        from routeplan import Scenario, build_plan
        from routeplan.graphs.first_run import KERNELS, described

        with event.install_recorder("numba:compile") as recorder:
            build_plan(Scenario(example="coquimbo", jobs=1))

    lines, depth = [], 0
    for _, compiling in recorder.buffer:
        if compiling.is_start and not depth:  # The others are called by kernels, not by Python.
            function, arguments = compiling.data["dispatcher"].py_func, compiling.data["args"]
            entry = function.__module__, function.__name__, [described(a) for a in arguments]
            lines.append(json.dumps(entry))
        depth += 1 if compiling.is_start else -1
    KERNELS.write_text("[\n" + ",\n".join(lines) + "\n]\n", newline="\n")


if __name__ == "__main__":
    main()
