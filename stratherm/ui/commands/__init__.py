"""One module for each command. They import the solver only when they run, so that `--help` is quick."""
