"""`heatwright init`: a study to start from."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from heatwright.errors import InputError, suggest
from heatwright.pipeline.bundle import ROOT, examples


def init(
    folder: Annotated[Path, typer.Argument(help="Where to put study.yaml.", show_default=False)],
    example: Annotated[str | None, typer.Option(help=f"One of {', '.join(examples())}.")] = None,
) -> None:
    """Write a commented study that runs as it is."""
    if example is not None and example not in examples():
        raise InputError(f"there is no example '{example}'", suggest(example, examples()))
    source = examples()[example] if example else Path(__file__).with_name("starter.yaml")
    files = {"study.yaml": source.read_bytes().replace(f"../../resources/{example}/".encode(), b"")}
    files |= {path.name: path.read_bytes() for path in (ROOT / "resources" / source.stem).glob("*")}
    if taken := [name for name in files if (folder / name).exists()]:
        raise InputError("exists already, and was left as it is", "Choose another folder.", [folder / taken[0]])
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    # A path that starts with a dash would pass for an option.
    shown = folder.absolute() if str(folder).startswith("-") else folder
    command = shlex.join(["heatwright", "run", str(shown / "study.yaml"), "--out", str(shown / "results")])
    print(f"Wrote {folder / 'study.yaml'}. Next: {command}")
