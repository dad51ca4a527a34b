"""Run by test_package.sh, in a folder with two traces and with the program on the PATH."""
# mypy: ignore-errors
import json
import os
import pickle
import shutil
import signal
import subprocess
import threading
import time
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import tao


def printed(*words):
    return subprocess.run(["tao", *words], check=True, capture_output=True).stdout


def timeless(result):
    return {key: value for key, value in result.items() if key != "seconds"}


def interrupt():
    os.kill(os.getpid(), signal.SIGINT)


class Simulate(unittest.TestCase):
    def test_gives_the_programs_json(self):
        result = tao.simulate(Path("bfs.trace"), uarch="B", skip=10, warmup="5k", count=2e4,
                              interval=5000, top=2, mode="full", threads=1)
        expected = json.loads(printed(*"simulate bfs.trace --uarch B --skip 10 --warmup 5k --count "
                                      "20k --interval 5k --top 2 --mode full --json".split()))
        self.assertEqual(timeless(result), timeless(expected))
        self.assertEqual(result.cpi_stack.l3, expected["cpi_stack"]["l3"])
        self.assertEqual(result.intervals[3].cpi, expected["intervals"][3]["cpi"])
        self.assertLessEqual(set(tao.Result.__annotations__), set(expected))
        self.assertEqual(pickle.loads(pickle.dumps(result)).cpi, expected["cpi"])
        self.assertFalse(hasattr(result, "speed"))

    def test_takes_a_dict_as_it_takes_a_file(self):
        Path("mine.yaml").write_text("name: é😀\nrob_size: 32\nl1d: {size: 16KiB}\nl2.latency: 30\n")
        design = {"name": "é😀", "rob_size": 32, "l1d": {"size": "16KiB"}, "l2.latency": 30}
        with self.assertWarnsRegex(tao.ResultWarning, "taken from design C"):
            from_file = tao.simulate("bfs.trace", Path("mine.yaml"), count=5000)
            from_dict = tao.simulate("bfs.trace", design, count=5000)
        self.assertEqual((from_dict.design, from_dict.cycles), ("é😀", from_file.cycles))
        self.assertGreater(from_dict.cycles, tao.simulate("bfs.trace", count=5000).cycles)
        self.assertIn("taken from design C", from_dict.warnings[0])

    def test_takes_any_file_name(self):
        shutil.copy("sort.trace", b"-a, \xff.trace")
        self.assertEqual(tao.simulate(b"-a, \xff.trace", count=1000).instructions, 1000)

    def test_raises(self):
        for kind, text, trace, options in [
                (tao.Error, "none.trace", "none.trace", {}),
                (tao.Error, "rob_sise", "bfs.trace", {"uarch": {"rob_sise": 1}}),
                (tao.UsageError, "mode", "bfs.trace", {"mode": "quick"}),
                (tao.UsageError, "count", "bfs.trace", {"count": -1}),
                (tao.UsageError, "empty", "", {}),
                (tao.UsageError, "null", "bfs.trace\0.old", {})]:
            with self.subTest(text), self.assertRaisesRegex(kind, text) as caught:
                tao.simulate(trace, **options)
            self.assertIs(type(caught.exception), kind)

    def test_runs_in_many_threads(self):
        def cycles(design):
            return tao.simulate("bfs.trace", design, count=20000).cycles

        with ThreadPoolExecutor(3) as pool:
            self.assertEqual(list(pool.map(cycles, "ABC")), list(map(cycles, "ABC")))

    def test_lets_threads_run_and_stops_at_ctrl_c(self):
        """The trace has no end, and a Python thread writes it."""
        header, rows = printed("export", "sort.trace", "--count", "20k").split(b"\n", 1)
        os.mkfifo("endless.csv")

        def write():
            with open("endless.csv", "wb", buffering=0) as pipe:
                pipe.write(header + b"\n" + rows)
                interrupt()
                with self.assertRaises(BrokenPipeError):
                    while True:
                        pipe.write(rows)

        with ThreadPoolExecutor(1) as pool:
            writer = pool.submit(write)
            with self.assertRaises(KeyboardInterrupt):
                tao.simulate("endless.csv")
            writer.result()


class Sweep(unittest.TestCase):
    def test_gives_the_programs_json(self):
        rows = tao.sweep(["bfs.trace", Path("sort.trace")], "B", count=5000, weights=[0.25, 0.75],
                         vary={"rob_size": range(32, 97, 32), "l1d.size": ["16KiB", 65536]},
                         budget="2MiB")
        expected = json.loads(printed(*"sweep bfs.trace sort.trace --uarch B --count 5k --weights "
                                      "0.25,0.75 --vary rob_size=32,64,96 --vary "
                                      "l1d.size=16KiB,64KiB --budget 2MiB --json".split()))
        self.assertEqual(len(rows), 12)
        self.assertEqual(rows, [{**point, **point["design"]} for point in expected.pop("points")])
        self.assertEqual(rows.summary, expected)

    def test_gives_designs_that_simulate_takes(self):
        options = {"count": 5000, "mode": "reference"}
        for base in "A", "gem5-se", "gem5-stdlib", "cortex-a15", "neoverse-v2", "server":
            row = tao.sweep("bfs.trace", base, vary=["l1d.size=16KiB,64KiB"], **options)[0]
            self.assertEqual(tao.simulate("bfs.trace", row.design, **options).cycles, row.cycles)

    def test_raises(self):
        with self.assertRaisesRegex(tao.UsageError, "rob_sise"):
            tao.sweep("bfs.trace", vary={"rob_sise": [1]})
        with self.assertRaisesRegex(tao.UsageError, "no trace"):
            tao.sweep([], vary={"rob_size": [64]})

    def test_stops_at_ctrl_c(self):
        """In full, the sweep would outlast the test's time limit."""
        def interrupt_once_begun():
            while not Path("sweep.journal").exists():
                time.sleep(0.01)
            interrupt()

        threading.Thread(target=interrupt_once_begun).start()
        with self.assertRaises(KeyboardInterrupt):
            tao.sweep("bfs.trace", space="space", mode="full", simulate=1e6, threads=1,
                      journal="sweep.journal")


if __name__ == "__main__":
    warnings.simplefilter("ignore", tao.ResultWarning)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    unittest.main(warnings=False)
