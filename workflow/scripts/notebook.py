"""Execute one notebook with papermill, and hand on its figure only if every cell succeeded."""

import logging
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from papermill.inspection import inspect_notebook
from traitlets.config import Config

from . import job

_START_SECONDS = 600  # 32 kernels may be starting on 2 cores


class _OwnKernel(AsyncKernelManager):
    """This interpreter, whatever kernels the user has registered."""

    @property
    def kernel_spec(self) -> KernelSpec:
        options = ["--HistoryManager.enabled=False", "--log-level=CRITICAL"]
        command = [sys.executable, "-Xfrozen_modules=off", "-m", "ipykernel_launcher", *options]
        return KernelSpec(argv=[*command, "-f", "{connection_file}"], language="python")


def execute(spec: dict[str, Any], source: Path) -> list[bytes]:
    notebook = jupytext.read(source)
    notebook.metadata["kernelspec"] = {
        "name": "python3",
        "display_name": "Python 3",
        "language": "python",
    }
    paths = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    os.environ["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, paths))
    logging.getLogger("papermill").setLevel(logging.ERROR)
    # Sockets are files, so kernels cannot race for ports. Their paths must be short.
    short = tempfile.gettempdir() if len(tempfile.gettempdir()) < 60 else "/tmp"
    with tempfile.TemporaryDirectory(prefix="mfn-", dir=short) as scratch:
        os.environ["IPYTHONDIR"] = scratch
        draft = Path(scratch, "notebook.ipynb")
        nbformat.write(notebook, draft)
        parameters = {
            "tables": os.path.relpath(Path(spec["tables"]).resolve(), source.resolve().parent),
            "output": f"{scratch}/figure",
        }
        if missing := parameters.keys() - inspect_notebook(str(draft)).keys():
            raise job.Failure(
                f"{source}: no cell tagged 'parameters' sets {' and '.join(sorted(missing))}"
            )
        sockets = {"transport": "ipc", "ip": f"{scratch}/kernel"}
        try:
            executed = papermill.execute_notebook(
                draft,
                None,
                parameters,
                kernel_name="python3",
                language="python",
                progress_bar=False,
                start_timeout=_START_SECONDS,
                cwd=source.parent,
                kernel_manager_class=_OwnKernel,
                shutdown_kernel="immediate",
                config=Config(KernelManager=sockets),
            )
        except papermill.PapermillExecutionError as error:
            print(error)
            raise job.Failure(
                f"{source}, cell {error.exec_count}: {error.ename}: {error.evalue}"
            ) from None
        images = [Path(scratch, f"figure.{kind}") for kind in ("pdf", "png")]
        if not all(image.exists() for image in images):
            raise job.Failure(f"{source}: the notebook did not call save(figure, output)")
        return [*(image.read_bytes() for image in images), nbformat.writes(executed).encode()]


if __name__ == "__main__":
    job.run(execute)
