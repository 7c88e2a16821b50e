"""Usage: benchmark.py BUILD [PART...]. run.sh names the parts, and sets this up."""

import ctypes
import os
import re
import sys
import tempfile
from pathlib import Path

import catalogue_figures
import cluster_figures
import inspiral_figures
import kernel_figures
import merger_figures
import neighbour_figures
import pipeline_figures
import population_figures
import python_figures
import scale_figures
import sky_figures

PARTS = {
    "kernel",
    "inspiral",
    "merger",
    "sky",
    "forecasts",
    "cluster",
    "cluster-scaling",
    "population",
    "python",
    "pipeline",
    "uneven",
    "catalogue",
    "scale",
}
FORMER_NAMES = {"questions": "forecasts"}


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    parts = {FORMER_NAMES.get(part, part) for part in sys.argv[2:]} or PARTS
    if parts - PARTS:
        sys.exit(__doc__)
    library = ctypes.CDLL(str(build / "libqkep_workloads.so"))
    for name in ("sincos_calls", "samples", "orbits", "elements", "spectra"):
        getattr(library, name).restype = ctypes.c_long
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    os.environ["QKEP_LIBRARY"] = str(build / "libqkep.so")
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    library.kernel_name.restype = ctypes.c_char_p
    machine = f"{processor[1] if processor else 'Unknown processor'}, {os.cpu_count()} CPUs"
    print(f"{machine}, with the {library.kernel_name().decode()} kernel")
    print(f"{'':52} {'median times':20} {'ratio':>6} {'(quartiles)':18} target")
    with tempfile.TemporaryDirectory(dir=os.environ.get("BENCH_DIR", build)) as folder:
        os.chdir(folder)
        if "kernel" in parts:
            kernel_figures.measure(library)
        if "inspiral" in parts:
            inspiral_figures.measure(library)
            pipeline_figures.measure_tracks(build / "qkep", library.sincos_calls)
        if "merger" in parts:
            merger_figures.measure()
        if "sky" in parts:
            sky_figures.measure()
        if "cluster" in parts:
            cluster_figures.measure_rows(build / "qkep", library.sincos_calls)
        if "cluster-scaling" in parts:
            cluster_figures.measure_scaling(build / "qkep")
        if "forecasts" in parts:
            neighbour_figures.measure(library, build / "qkep")
        if "population" in parts:
            population_figures.measure()
        if "python" in parts:
            python_figures.measure(library.sincos_calls)
        if "pipeline" in parts:
            pipeline_figures.measure(build / "qkep")
        if "catalogue" in parts:
            catalogue_figures.measure(build / "qkep")
        if "uneven" in parts:
            pipeline_figures.measure_uneven(build / "qkep")
        if "scale" in parts:
            scale_figures.measure(build / "qkep")


if __name__ == "__main__":
    main()
