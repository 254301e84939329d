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

# For each task: the extra that it needs, and its commands.
TASKS = {
    "example": ("", ["stratherm run stratherm/examples/wall.toml"]),
    "test": ("[test]", ["pytest --numprocesses auto --maxprocesses 4 --dist worksteal"]),
    "lint": ("[test,lint]", ["ruff check .", "ruff format --check .", "mypy", "lint-imports"]),
}


def run(*command: object) -> None:
    status = subprocess.call([str(word) for word in command], cwd=ROOT)
    if status:
        sys.exit(status)


def set_up(extra: str) -> None:
    """Install once for each state of pyproject.toml."""
    wanted = (ROOT / "pyproject.toml").read_bytes() + f"{ROOT}{extra}".encode()
    done = HOME / f"installed-{hashlib.sha256(wanted).hexdigest()[:12]}"
    if not done.exists():
        print(f"Installing Stratherm and its libraries into {HOME}", flush=True)
        run(sys.executable, "-m", "venv", HOME)
        run(
            PROGRAMS / "python",
            "-m",
            "pip",
            "install",
            "-q",
            "--disable-pip-version-check",
            "-e",
            f".{extra}",
        )
        done.touch()


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Stratherm needs Python 3.11 or later")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    extra, commands = TASKS[sys.argv[1]]
    set_up(extra)
    for command in commands:
        program, *arguments = command.split()
        run(PROGRAMS / program, *arguments, *sys.argv[2:])


if __name__ == "__main__":
    main()
