"""Set up a virtual environment, then run the example, the tests or the linters in it.

python3 dev.py example | test | lint
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = Path(os.environ.get("STRATHERM_VENV", ROOT / ".venv"))
PROGRAMS = HOME / ("Scripts" if os.name == "nt" else "bin")

# For each task: the extras that it needs, and its commands.
TASKS = {
    "example": ([], ["stratherm run stratherm/examples/wall.toml"]),
    "test": (["test"], ["pytest --numprocesses auto --maxprocesses 4 --dist worksteal"]),
    "lint": (["test", "lint"], ["ruff check .", "ruff format --check .", "mypy", "lint-imports"]),
}


def run(*command: object) -> None:
    status = subprocess.call([str(word) for word in command], cwd=ROOT)
    if status:
        sys.exit(status)


def set_up(extras: list[str]) -> None:
    """Install once for each state of pyproject.toml."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()[:12]
    marks = [HOME / f"installed-{part}-{state}" for part in ("base", *extras)]
    if not all(mark.exists() for mark in marks):
        print(f"Installing Stratherm and its libraries into {HOME}", flush=True)
        run(sys.executable, "-m", "venv", HOME)
        options = ["-q", "--no-compile", "--disable-pip-version-check"]
        project = f".[{','.join(extras)}]" if extras else "."
        run(PROGRAMS / "python", "-m", "pip", "install", *options, "-e", project)
        for mark in marks:
            mark.touch()


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Stratherm needs Python 3.11 or later")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    extras, commands = TASKS[sys.argv[1]]
    set_up(extras)
    for command in commands:
        program, *arguments = command.split()
        run(PROGRAMS / program, *arguments, *sys.argv[2:])


if __name__ == "__main__":
    main()
