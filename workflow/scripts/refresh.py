"""Replace the committed reference with the current figures and tables."""

from pathlib import Path

from mfn._output import write_files

from . import job


def refresh(copies: dict[str, str], reference: Path) -> list[bytes]:
    contents = {reference / name: Path(source).read_bytes() for name, source in copies.items()}
    for path in contents:
        path.parent.mkdir(parents=True, exist_ok=True)
    write_files(contents)
    for stale in set(reference.glob("*/*.csv")) - contents.keys():
        stale.unlink()
    return []


if __name__ == "__main__":
    job.run(refresh)
