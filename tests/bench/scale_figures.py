"""The inputs of the model in docs/performance.md."""

import subprocess
from pathlib import Path
from statistics import median

import h5py
import numpy as np
from pipeline_figures import GRID, OUTPUT, WAVEFORMS, command, fresh

ROWS, FINISHED_ROWS = 5_000_000, 1_000_000
TRACKS = "inspiral = {}; output = { store = []; };"
# The root's work on a point does not depend on its samples, and 4,096 would take 330 GB.
SHORT_WAVEFORMS = WAVEFORMS.replace("= 16", "= 0.03")
COLUMNS = {"mass_1": 36.123456, "mass_2": 29.123456, "chi_1": 0.31234, "eccentricity": 0.41234}
COLUMNS["gw_frequency"] = 5.01234


def as_text(rows: int) -> str:
    with Path(f"{rows}.csv").open("w") as file:
        file.write(",".join(COLUMNS) + "\n")
        file.write((",".join(map(str, COLUMNS.values())) + "\n") * rows)
    return f'table = "{rows}.csv";'


def as_hdf5(rows: int) -> str:
    with h5py.File(f"{rows}.hdf", "w") as file:
        for name, value in COLUMNS.items():
            file[name] = np.full(rows, value)
    return f'table = "{rows}.hdf";'


def as_grid(points: int) -> str:
    return GRID.format(points // 1000)


def root_costs(program: Path) -> list[float]:
    fresh()
    words = [str(program.with_name("qkep_root_cost")), "root.cfg", str(OUTPUT), "finished.h5"]
    printed = subprocess.run(words, check=True, capture_output=True, text=True).stdout
    return [float(word) for word in printed.splitlines()[-1].split()]


def measure(program: Path) -> None:
    print("the root's ns a point on 1,000 ranks: checking rows + creating + scheduling + summary")
    for name, points, work in (
        ("tracks, text", as_text, TRACKS),
        ("tracks, HDF5", as_hdf5, TRACKS),
        ("waveforms, text", as_text, SHORT_WAVEFORMS),
        ("waveforms, grid", as_grid, SHORT_WAVEFORMS),
    ):
        fresh()
        subprocess.run(command(program, points(FINISHED_ROWS) + work, 2), check=True)
        OUTPUT.replace("finished.h5")
        Path("root.cfg").write_text(points(ROWS) + work)
        runs = [root_costs(program) for _ in range(3)]
        others, *own = map(median, zip(*runs, strict=True))
        terms = " + ".join(f"{term:.1f}" for term in own)
        print(
            f"  {name}: {terms} = {sum(own):.0f}; the ranks check a row in {others:.0f}", flush=True
        )
    Path("root.cfg").write_text(GRID.format(10) + WAVEFORMS.replace("= 16", "= 0.1"))
    for ranks in (1, 2):
        helper = program.with_name("qkep_round_cost")
        words = ["mpirun", "-n", str(ranks), str(helper), "root.cfg", str(OUTPUT)]
        fresh()
        print(subprocess.run(words, check=True, capture_output=True, text=True).stdout, end="")
