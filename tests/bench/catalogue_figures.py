"""What units and redshifts cost in a long catalogue."""

from pathlib import Path

from pipeline_figures import fresh, peak_megabytes, run
from timing import compare, show

PLAIN = "mass_1,mass_2,eccentricity,radial_period,luminosity_distance\n"
PUBLISHED = "m1,m2,ecc,porb,z\nMsol,Msol,-,day,-\n"
COLUMNS = """columns = { mass_1_source = "m1"; mass_2_source = "m2"; eccentricity = "ecc";
  radial_period = "porb"; redshift = "z"; };"""


def write(name: str, header: str, period: float, thousands: int) -> str:
    block = "".join(
        f"{20 + k / 37:.6f},{5 + k / 91:.6f},{k / 1200:.5f},{period:.6e},{0.01 + k / 200:.5f}\n"
        for k in range(1000)
    )
    with Path(name).open("w") as file:
        file.write(header)
        file.writelines(block for _ in range(thousands))
    return f'table = {{ file = "{name}"; {COLUMNS if header == PUBLISHED else ""} }};'


def measure(program: Path) -> None:
    plain = write("plain.csv", PLAIN, 864, 10_000)
    large = write("large.csv", PUBLISHED, 0.01, 10_000)
    small = write("small.csv", PUBLISHED, 0.01, 1000)
    result = compare(run(program, large, 2), run(program, plain, 2), 3, fresh)
    show("ten million rows, with units and redshifts / plain", result, "≤ 2")
    peaks = [peak_megabytes(program, text) for text in (large, small)]
    print("peak memory of a rank: {:.0f} MB for those, {:.0f} MB for one million".format(*peaks))
