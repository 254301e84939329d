"""Studies: one case solved over a grid or a Monte Carlo sample of its inputs."""
