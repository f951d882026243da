"""Speed and memory, as ratios to other programs in the same run. `scripts/benchmark` runs it."""
