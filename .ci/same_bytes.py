"""Builds every example with the Linux program and with the Windows one under Wine, and compares every file."""

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGETS = ["maps", "unreal", "unity", "godot", "gltf", "blender"]
RESOLUTION = 257


def package(program: list[str], example: str, target: str) -> dict[Path, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        command = [*program, "build", example, f"--resolution={RESOLUTION}", f"--target={target}"]
        built = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        if built.returncode != 0:
            sys.exit(f"{command}: {built.stderr}")
        return {file.relative_to(folder): file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


def main() -> None:
    linux = [sys.argv[1]]
    windows = [str(ROOT / ".ci" / "wine"), sys.argv[2]]
    examples = sorted(graph.stem for graph in (ROOT / "graphs").glob("*.oro"))
    assert len(examples) >= len(TARGETS)

    faults = []
    for index, example in enumerate(examples):
        target = TARGETS[index % len(TARGETS)]
        expected = package(linux, example, target)
        found = package(windows, example, target)
        assert expected
        faults += [f"{example}: {file}" for file in expected | found if expected.get(file) != found.get(file)]
        print(f"{example} for {target}: {len(expected)} files", flush=True)
    if faults:
        sys.exit("these differ on Windows:\n" + "\n".join(faults))


if __name__ == "__main__":
    main()
