"""The compiled solver. One source serves a single case and a block of cases laid across SIMD lanes."""
