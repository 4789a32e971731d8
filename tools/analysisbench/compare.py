"""Times analyze beside a pandas and SciPy loop, and checks that they agree.

    python3 compare.py DIR [--analyze PATH] [--runs 3] [--full]

DIR comes from the Go program beside this file. Every time is a whole process's.
With --full, the whole analysis is timed instead. Runs on Linux.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time

WINDOW_MS = 72 * 3600 * 1000
SNOWFLAKE_EPOCH = 1288834974657


def pandas_loop(folder):
    """The paper's tests, written the way a careful pandas user would."""
    import pandas as pd
    from scipy import stats

    trends = pd.read_csv(f"{folder}/trends.csv", parse_dates=["trend_time"])
    trend = dict(zip(trends.topic, trends.trend_time.astype("int64") // 10**6))
    rows = pd.read_csv(f"{folder}/retweets.csv", dtype={"topic": "category", "retweet_id": "int64", "original_id": "int64"})
    times = (rows.retweet_id.to_numpy() >> 22) + SNOWFLAKE_EPOCH
    delays = (times - (rows.original_id.to_numpy() >> 22) - SNOWFLAKE_EPOCH) / 1000
    topics = []
    for name, index in rows.groupby("topic").indices.items():
        t, delay = times[index] - trend[name], delays[index]
        before = delay[(t >= -WINDOW_MS) & (t < 0) & (delay >= 0)]
        after = delay[(t >= 0) & (t < WINDOW_MS) & (delay >= 0)]
        if min(len(before), len(after)) < 100:
            continue
        ks = stats.ks_2samp(before, after, method="asymp")
        welch = stats.ttest_ind(before, after, equal_var=False)
        topics.append({
            "topic": name, "ratio": before.mean() / after.mean(),
            "ks": {"d": ks.statistic}, "welch": {"t": welch.statistic, "p": welch.pvalue},
        })
    json.dump({"topics": topics}, sys.stdout)


def timed(command):
    """Returns the seconds, the peak memory in MB, and the topics' figures."""
    with tempfile.TemporaryFile() as out:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=out)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            sys.exit(f"failed: {' '.join(command)}")
        out.seek(0)
        topics = json.load(out)["topics"]
    figures = {t["topic"]: (t["ratio"], t["ks"]["d"], t["welch"]["t"], t["welch"]["p"]) for t in topics}
    return seconds, usage.ru_maxrss / 1024, figures


def agree(a, b):
    return a.keys() == b.keys() and all(
        math.isclose(x, y, rel_tol=1e-6, abs_tol=1e-290) for name in a for x, y in zip(a[name], b[name]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--analyze", default="analyze")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--full", action="store_true")
    parser.add_argument("--loop", action="store_true", help="run the pandas loop alone")
    args = parser.parse_args()
    if args.loop:
        return pandas_loop(args.folder)

    mode = ["--out", f"{args.folder}/study"] if args.full else ["--paper-only"]
    analyze = [args.analyze, "--json", "--quiet", *mode]
    commands = {} if args.full else {"pandas and SciPy, CSV": [sys.executable, __file__, args.folder, "--loop"]}
    commands["analyze, dataset"] = [*analyze, f"{args.folder}/dataset"]
    commands["analyze, CSV"] = [*analyze, f"{args.folder}/retweets.csv", "--trends", f"{args.folder}/trends.csv"]
    seconds, memory, first = {name: [] for name in commands}, {}, None
    for _ in range(args.runs):
        for name, command in commands.items():
            took, megabytes, figures = timed(command)
            first = first or figures
            if not agree(first, figures):
                sys.exit(f"{name} disagrees with {next(iter(commands))}")
            seconds[name].append(took)
            memory[name] = max(memory.get(name, 0), megabytes)
    print(f"All agree on {len(first)} topics.\n\n| Command | Median s | Range | Peak MB |\n|---|--:|--:|--:|")
    for name, runs in seconds.items():
        print(f"| {name} | {statistics.median(runs):.2f} | {min(runs):.2f}–{max(runs):.2f} | {memory[name]:.0f} |")


if __name__ == "__main__":
    main()
