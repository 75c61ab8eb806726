"""Remakes eight real lands from blurred sketches of them, and checks the twins against their bounds.

twins.py OROGRAPH [--pictures DIR] [KIND ...]
"""

import argparse
import importlib
import sys
from pathlib import Path

import numpy as np

SHARED = Path(__file__).resolve().parents[2] / "shared"
KINDS = ("alpine", "mountains", "desert", "canyon", "volcanic", "hills", "lowland", "badlands")
WHOLE_BOUNDS = {"gap": 0.15, "drift": 0.01, "ponded": 0.01}
CROP_BOUNDS = {**WHOLE_BOUNDS, "gap": 0.20}


def check(program: Path, kind: str, pictures: Path | None) -> bool:
    twin = importlib.import_module("twin")
    real, cell = twin.read(SHARED / "lands" / f"{kind}.tif")
    first, side = len(real) // 4, len(real) // 2 + 1
    crop = np.rot90(real[first : first + side, first : first + side])
    trials = (("seed 1", real, 1, WHOLE_BOUNDS), ("seed 2", real, 2, WHOLE_BOUNDS), ("crop", crop, 3, CROP_BOUNDS))

    passed = True
    for name, land, seed, bounds in trials:
        ours = twin.make_twin(program, land, cell, f'type = "landscape", kind = "{kind}"', seed)
        if pictures and seed == 1:
            twin.draw(land, ours, cell, pictures, kind)

        figures = twin.compare(land, ours, cell)
        outside = [figure for figure, bound in bounds.items() if figures[figure] > bound]
        words = [f"{figure}={figures[figure]:.3f}" for figure in bounds]
        print(kind, name, *words, *(f"OUTSIDE: {figure}" for figure in outside))
        passed &= not outside
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("kinds", nargs="*", default=KINDS)
    parser.add_argument("--pictures", type=Path, help="write the reliefs and the blind pairs here")
    args = parser.parse_args()

    sys.dont_write_bytecode = True
    sys.path.append(str(SHARED / "tools"))
    results = [check(args.program, kind, args.pictures) for kind in args.kinds]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
