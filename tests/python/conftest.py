"""The tests of `qkep.solve` and its kin. They load the library that was built with the program."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
os.environ.setdefault("QKEP_PROGRAM", str(ROOT / "build/qkep"))
os.environ["QKEP_LIBRARY"] = str(Path(os.environ["QKEP_PROGRAM"]).with_name("libqkep.so"))
