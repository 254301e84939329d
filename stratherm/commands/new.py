"""`stratherm new`."""

from pathlib import Path
from typing import Annotated

import typer

from stratherm.commands.common import show_table

EXAMPLES = Path(__file__).parent.parent / "examples"


def new(
    name: Annotated[str | None, typer.Argument(help="The example; leave it out to see them all.")] = None,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Folder to write it in.")] = Path(),
) -> None:
    """Write a commented example to start from."""
    from materials.names import lookup
    from stratherm.writing import write_files

    examples = {path.stem: path for path in sorted(EXAMPLES.glob("*.toml"))}
    if name is None:
        rows = [[key, _lines(path)[0]] for key, path in examples.items()]
        show_table(["Example", "Shows"], rows, text_columns=2)
        return
    example = lookup("example", name.removesuffix(".toml"), examples)
    files = {path.name: path.read_bytes() for path in (example, *_needed_by(example))}
    for file, content in files.items():
        if (out / file).exists() and (out / file).read_bytes() != content:
            raise ValueError(f"{out / file} exists, and is left as it is; choose another folder with --out")
    write_files(out, files)
    print(f"Wrote {', '.join(str(out / file) for file in files)}")
    print(f"Next: {_lines(example)[1].replace(example.name, str(out / example.name))}")


def _lines(example: Path) -> list[str]:
    """An example opens with two comments: what it shows, and the command that runs it."""
    return [line.lstrip("# ") for line in example.read_text(encoding="utf-8").splitlines()[:2]]


def _needed_by(example: Path) -> list[Path]:
    text = example.read_text(encoding="utf-8")
    return [path for path in sorted(EXAMPLES.iterdir()) if path != example and f'"{path.name}"' in text]
