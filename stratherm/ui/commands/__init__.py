"""The commands. They import the solver only when they run, so that `--help` is quick."""
