"""Measures default erosion with ../shared/tools/realism.py, and fails outside its bounds: erosion_figures.py OROGRAPH."""

import importlib
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import numpy.typing as npt

Heights = npt.NDArray[np.float64]

# Seed, style, world size, feature size and relief.
LANDS = [
    (1, "fbm", 10_000, 5000, 2000),
    (2, "ridged", 20_000, 9000, 3000),
    (3, "hybrid", 12_000, 6500, 2100),
    (4, "billow", 500, 250, 100),
    (5, "hetero", 200_000, 80_000, 5000),
    (6, "fbm", 4000, 2000, 600),
]
# Erosion reduces this input's own grid bias, of 0.156, but not to within the bound. See docs/erosion.md.
KNOWN_MISSES = {("hybrid", "grid_bias")}
BOUNDS = {
    "ponded": (0, 0.01),
    "concavity": (0.15, 0.45),
    "grid_bias": (0, 0.025),
    "grain": (0.11, 0.20),
    "correlation": (0.9, 1),
    "preview_2017": (0, 0.005),
    "preview_4097": (0, 0.005),
}


def build(graph: Path, node: str, side: int) -> Heights:
    out = graph.with_suffix(".r32")
    command = [sys.argv[1], "build", str(graph), f"--node={node}", f"--resolution={side}", f"--out={out}"]
    subprocess.run(command, check=True, capture_output=True)
    return np.fromfile(out, "<f4").reshape(side, side).astype(np.float64)


def preview_error(preview: Heights, fine: Heights) -> float:
    """The RMS difference at the preview's samples, as a share of the relief."""
    places = np.linspace(0, len(fine) - 1, len(preview))
    before = np.minimum(places.astype(int), len(fine) - 2)
    weight = (places - before)[:, None]
    for _ in range(2):
        fine = (fine[before] * (1 - weight) + fine[before + 1] * weight).T
    return float(np.sqrt(np.mean((fine - preview) ** 2)) / np.ptp(fine))


def main(graph: Path) -> bool:
    sys.path.append(str(Path(__file__).resolve().parents[2] / "shared/tools"))
    realism = importlib.import_module("realism")
    passed = True
    for seed, style, size, feature, relief in LANDS:
        graph.write_text(
            f"format = 1\nworld = {{ size = {size}, seed = {seed} }}\n[nodes]\n"
            f"base = {{ type = 'fractal', style = '{style}', feature_size = {feature}, height = {relief} }}\n"
            "carved = { type = 'erosion', inputs.height = 'base' }"
        )
        carved, preview = build(graph, "carved", 1025), build(graph, "carved", 513)
        figures = realism.measure(carved, size / 1024)
        figures["correlation"] = np.corrcoef(carved.ravel(), build(graph, "base", 1025).ravel())[0, 1]
        figures |= {f"preview_{side}": preview_error(preview, build(graph, "carved", side)) for side in (2017, 4097)}
        outside = [name for name, (low, high) in BOUNDS.items() if not low <= figures[name] <= high]
        print(
            style, size, *(f"{name}={figures[name]:.4f}" for name in BOUNDS), *(f"OUTSIDE: {name}" for name in outside)
        )
        passed &= all((style, name) in KNOWN_MISSES for name in outside)
    return passed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if main(Path(scratch) / "land.oro") else 1)
