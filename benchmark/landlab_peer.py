"""Time Landlab's probability of failure. This runs in the peers' own environment, and prints cell-draws a second."""

from __future__ import annotations

import sys
import time


def cell_draws_a_second(draws: int) -> float:
    """Only the calculation is timed, on a grid that is already in memory with its slope and catchment."""
    import numpy as np
    from landlab import RasterModelGrid
    from landlab.components.landslides import LandslideProbability

    grid = RasterModelGrid((72, 72), xy_spacing=10.0)
    count = grid.number_of_nodes
    fields = {
        "topographic__slope": np.linspace(0.1, 1.0, count),
        "topographic__specific_contributing_area": 100.0,
        "soil__transmissivity": 50.0,
        "soil__saturated_hydraulic_conductivity": 0.0,
        "soil__minimum_total_cohesion": 1000.0,
        "soil__mode_total_cohesion": 5000.0,
        "soil__maximum_total_cohesion": 9000.0,
        "soil__internal_friction_angle": 33.0,
        "soil__thickness": 2.0,
        "soil__density": 1900.0,
    }
    for name, values in fields.items():
        grid.at_node[name] = values * np.ones(count)
    model = LandslideProbability(grid, number_of_iterations=draws)
    start = time.perf_counter()
    model.calculate_landslide_probability()
    return grid.number_of_core_nodes * draws / (time.perf_counter() - start)


if __name__ == "__main__":
    print(cell_draws_a_second(int(sys.argv[1])))
