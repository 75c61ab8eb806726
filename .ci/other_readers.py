"""Reads our files back with GDAL and the Khronos glTF validator: other_readers.py OROGRAPH."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

VALIDATE = """
require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(process.argv[1])))
    .then(report => console.log(JSON.stringify(report)))
"""


def run(*words: str | Path) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def check_rasters(program: str, folder: Path) -> None:
    build = [program, "build", "classic", "--resolution=129", "--set=world.size=[8000,4000]"]
    run(*build, "--node=valleys", "--out", folder / "z.r32")
    heights = np.fromfile(folder / "z.r32", "<f4")
    run(*build, "--out", folder)
    low, high = json.loads((folder / "manifest.json").read_text())["height_range_m"]
    for name, tolerance in [("z.tif", 0), ("z.asc", 1e-3), ("z.ter", 0.05), ("height.png", 0.02)]:
        if name.startswith("z."):
            run(*build, "--node=valleys", "--out", folder / name)
        run("gdal_translate", "-q", "-unscale", "-ot", "Float32", "-of", "ENVI", folder / name, folder / "gdal.bin")
        read = np.fromfile(folder / "gdal.bin", "=f4")
        info = json.loads(run("gdalinfo", "-json", folder / name))
        if name.endswith(".png"):
            read = low + (high - low) * read / 65535
        else:
            assert abs(info["geoTransform"][1] - 62.5) < 1e-3, (name, info["geoTransform"])
        assert info["size"] == [129, 65] and np.abs(read - heights).max() <= tolerance, name
        print(f"GDAL reads {name}")
    for name in ["splat_1.png", "color.png", "normal.png", "light.png"]:
        assert json.loads(run("gdalinfo", "-json", "-checksum", folder / name))["bands"][0]["checksum"] > 0, name


def check_imports(program: str, folder: Path) -> None:
    """The other way round: what GDAL writes, we read as it means."""
    heights = np.arange(48 * 40, dtype="<f4").reshape(40, 48) + 300
    heights[:16, :16] = -9999
    header = "ncols 48\nnrows 40\nxllcorner 500000\nyllcorner 0\ncellsize 30\nNODATA_value -9999"
    np.savetxt(folder / "dem.asc", heights, "%g", header=header, comments="")
    tiled = "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16"
    for name, flags, unit in [
        ("sparse.tif", f"{tiled} -co SPARSE_OK=YES -co COMPRESS=DEFLATE -co PREDICTOR=3 -ot Float32", 1),
        ("big.tif", "-co BIGTIFF=YES -co ENDIANNESS=BIG -co COMPRESS=LZW -co PREDICTOR=2 -ot Int16", 1),
        ("white.tif", "-co PHOTOMETRIC=MINISWHITE -ot Float32", 1),
        ("feet.tif", "-a_srs EPSG:2263+6360", 1200 / 3937),
        ("esri.bil", "-of EHdr -ot Int16", 1),
    ]:
        run("gdal_translate", "-q", *flags.split(), folder / "dem.asc", folder / name)
        info = json.loads(run(program, "info", "--json", folder / name))
        run(program, "convert", folder / name, folder / "z.r32")
        read = np.fromfile(folder / "z.r32", "<f4").reshape(heights.shape)
        assert info["nodata"] == 256 and np.allclose(info["cell_size_m"], 30 * unit), (name, info)
        assert np.allclose(read[heights > 0], heights[heights > 0] * unit), name
        print(f"we read GDAL's {name}")


def check_meshes(program: str, folder: Path) -> None:
    for flags in [[], ["--set=result.mesh_error=0"], ["--tiles=2x1"]]:
        built = json.loads(
            run(program, "build", "--resolution=129", "--target=gltf", "--json", "--out", folder, *flags)
        )
        meshes = [file for file in built["files"] if file.endswith(".glb")]
        assert meshes
        for mesh in meshes:
            report = json.loads(run("node", "-e", VALIDATE, mesh))
            assert report["issues"]["numErrors"] == 0 and report["info"]["hasTextures"], report
            print(f"gltf-validator accepts {report['info']['totalTriangleCount']} triangles")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check_rasters(sys.argv[1], Path(scratch))
        check_imports(sys.argv[1], Path(scratch))
        check_meshes(sys.argv[1], Path(scratch))
