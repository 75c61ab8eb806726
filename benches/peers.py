"""Prints the seconds that a peer takes on a square float32 heightmap 10 km wide: peers.py PEER FILE."""

import math
import sys
import time

import numpy as np
import numpy.typing as npt

Heights = npt.NDArray[np.float64]


def fastscapelib(heights: Heights) -> float:
    """One step of routing and stream-power erosion. Setting up the grid is not counted."""
    import fastscapelib as fs

    cell = 10_000 / (len(heights) - 1)
    grid = fs.RasterGrid(list(heights.shape), [cell, cell], fs.NodeStatus.FIXED_VALUE)
    graph = fs.FlowGraph(grid, [fs.SingleFlowRouter(), fs.MSTSinkResolver()])
    eroder = fs.SPLEroder(graph, 2e-4, 0.4, 1, 1e-5)
    start = time.perf_counter()
    graph.update_routes(heights)
    eroder.erode(heights, graph.accumulate(1.0), 2e4)
    return time.perf_counter() - start


def richdem(heights: Heights) -> float:
    """Filling depressions so that they drain, and D8 flow accumulation."""
    import richdem as rd

    dem = rd.rdarray(heights.astype(np.float32), no_data=-9999)
    dem.geotransform = [0, 1, 0, 0, 0, -1]
    start = time.perf_counter()
    rd.FlowAccumulation(rd.FillDepressions(dem, epsilon=True), method="D8")
    return time.perf_counter() - start


def main() -> None:
    peer = {"fastscapelib": fastscapelib, "richdem": richdem}[sys.argv[1]]
    samples = np.fromfile(sys.argv[2], "<f4").astype(np.float64)
    heights = samples.reshape(math.isqrt(samples.size), -1)
    print(f"\n{min(peer(heights) for _ in range(2))}")


if __name__ == "__main__":
    main()
