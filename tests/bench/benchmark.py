"""Usage: benchmark.py BUILD [PART...]. run.sh names the parts, and sets this up."""

import ctypes
import os
import re
import sys
import tempfile
from pathlib import Path

import catalogue_figures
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
    "questions",
    "population",
    "python",
    "pipeline",
    "uneven",
    "catalogue",
    "scale",
}


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    parts = set(sys.argv[2:]) or PARTS
    if parts - PARTS:
        sys.exit(__doc__)
    library = ctypes.CDLL(str(build / "libqkep_workloads.so"))
    for name in ("sincos_calls", "samples", "orbits", "elements", "spectra"):
        getattr(library, name).restype = ctypes.c_long
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    os.environ["QKEP_LIBRARY"] = str(build / "libqkep.so")
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{processor[1] if processor else 'Unknown processor'}, {os.cpu_count()} CPUs")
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
        if "questions" in parts:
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
