"""A population as it forms, captures included: a row's cost, and how whole runs scale."""

import itertools
import time
from pathlib import Path

from pipeline_figures import command, fresh, run
from timing import Workload, compare, show, usage_of

TABLE = Path(__file__).resolve().parents[2] / "configs/cluster.csv"
STUDY = """table = {{ file = "{}"; keep = ["channel", "weight"];
  columns = {{ mass_1_source = "m1"; mass_2_source = "m2"; a_1 = "a1"; a_2 = "a2";
    tilt_1 = "th1"; tilt_2 = "th2"; eccentricity = "e"; redshift = "z"; cos_inclination = "cosi";
    semi_major_axis = {{ column = "a_AU"; unit = "AU"; }}; }}; }};
model = {{ merger = true; }}; inspiral = {{ mark_frequencies = [10]; mark_by = "wen"; }};
detectors = ["aligo", "virgo", "et", "ce"]; output = {{ store = []; }};"""


def study_of(rows: int) -> str:
    """The shipped table, repeated to this length."""
    header, *lines = TABLE.read_text().splitlines(keepends=True)
    table = Path(f"cluster-{rows}.csv")
    table.write_text(header + "".join(itertools.islice(itertools.cycle(lines), rows)))
    return STUDY.format(table)


def measure_rows(program: Path, sincos: Workload) -> None:
    rows = 2400
    whole_run = run(program, study_of(rows), 1)
    result = compare(lambda: whole_run() * rows, sincos, 3, fresh)
    show("a cluster's row, in four detectors / sincos", result, "≤ 200000")


def measure_scaling(program: Path) -> None:
    """Each run is made once, since the longest takes minutes."""
    seconds = {}
    for rows, ranks in ((10_000, 2), (100_000, 2), (100_000, 1)):
        words = command(program, study_of(rows), ranks)
        fresh()
        started = time.perf_counter()
        megabytes = usage_of(words).megabytes
        seconds[rows, ranks] = took = time.perf_counter() - started
        print(f"{rows:,} rows with -n {ranks}: {took:.1f} s, {megabytes:.0f} MB a rank", flush=True)
    large = seconds[100_000, 2]
    print(f"100,000 rows / 10,000: {large / seconds[10_000, 2]:.1f} (target about 10)")
    print(f"1 rank / 2 ranks: {seconds[100_000, 1] / large:.2f} (target ≥ 1.8)")
