"""Regenerates the Python stubs in service/threadlint/v1. With --check, only says whether they are stale."""

import argparse
import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

PROTOS = Path(__file__).resolve().parent
PACKAGE = Path("threadlint", "v1")
STUBS = PROTOS.parent / "service" / PACKAGE


def stubs_in(folder: Path) -> dict[str, str]:
    return {path.name: path.read_text("utf-8") for path in folder.glob("*_pb2*.py*")}


def generate() -> dict[str, str]:
    protos = sorted(path.relative_to(PROTOS).as_posix() for path in (PROTOS / PACKAGE).glob("*.proto"))
    # protoc looks for the plug-ins of mypy-protobuf on PATH, which lacks a virtual environment that is not activated.
    environment = {**os.environ, "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ.get("PATH", "")}
    with tempfile.TemporaryDirectory() as out:
        for arguments in (
            [f"--python_out={out}", f"--mypy_out=quiet:{out}", *protos],
            [f"--grpc_python_out={out}", f"--mypy_grpc_out=quiet:{out}", (PACKAGE / "service.proto").as_posix()],
        ):
            protoc = [sys.executable, "-m", "grpc_tools.protoc", "--proto_path=.", *arguments]
            if subprocess.run(protoc, cwd=PROTOS, env=environment).returncode:
                sys.exit("protoc failed; it and its plug-ins come with the extra `dev`")
        return stubs_in(Path(out, PACKAGE))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing, and exit with 1 if a stub is stale")
    check = parser.parse_args().check
    fresh, committed = generate(), stubs_in(STUBS)
    stale = sorted(name for name in fresh | committed if fresh.get(name) != committed.get(name))
    if check and stale:
        sys.exit(f"stale stubs: {', '.join(stale)}; run python protos/generate.py")
    for name in stale:
        if name in fresh:
            (STUBS / name).write_text(fresh[name], "utf-8", newline="\n")
        else:
            (STUBS / name).unlink()


if __name__ == "__main__":
    main()
