"""The two first commands, on any system: `python tasks.py demo` and `python tasks.py test`. Each installs first."""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV, OLDEST_VENV = ROOT / ".venv", ROOT / "build" / "oldest"
_INTERPRETER = "Scripts/python.exe" if sys.platform == "win32" else "bin/python"
_PIP_INSTALL = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
_PYTEST = ("-m", "pytest", "-q", "-n", "2", "--dist", "worksteal")
_WRITE_KARATE = (
    "import fairopt, networkx as nx; "
    "fairopt.write_instance(fairopt.Instance.from_networkx(nx.karate_club_graph(), color='club'), 'build/karate.json')"
)


def run(*arguments: str, python: Path | str = VENV / _INTERPRETER) -> None:
    if code := subprocess.call([python, *arguments], cwd=ROOT):
        sys.exit(code)


def install(venv: Path = VENV, pins: tuple[str, ...] = ()) -> None:
    stamp = venv / "installed"
    if not stamp.exists() or stamp.stat().st_mtime < (ROOT / "pyproject.toml").stat().st_mtime:
        print(f"Installing into {venv.relative_to(ROOT)} ...", flush=True)
        run("-m", "venv", str(venv), python=sys.executable)
        run(*_PIP_INSTALL, "--editable", ".[dev]", *pins, python=venv / _INTERPRETER)
        run("-m", "compileall", "-q", "fairopt", python=venv / _INTERPRETER)
        stamp.touch()


def oldest_pins() -> tuple[str, ...]:
    """Each library that the package imports, at the least version that pyproject.toml allows."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [line for name in ("dask", "parquet", "sklearn") for line in project["optional-dependencies"][name]]
    minimums = (re.match(r"([^>]+)>=([\d.]+)", line) for line in project["dependencies"] + extras)
    return tuple(f"{match[1]}=={match[2]}" for match in minimums if match)


def demo() -> None:
    (ROOT / "build").mkdir(exist_ok=True)
    run("-c", _WRITE_KARATE)
    run("-m", "fairopt", "solve", "build/karate.json", "--fairness", "1/2", "--certificate", "build/karate.proof.json")
    run("-m", "fairopt", "verify", "build/karate.json", "build/karate.proof.json")


def test(marks: str = "not long") -> None:
    run(*_PYTEST, "-m", marks)


def docs() -> None:
    run(*_PIP_INSTALL, "--editable", ".[docs]")
    run(
        "-m",
        "sphinx",
        "--quiet",
        "--fail-on-warning",
        "--fresh-env",
        "--doctree-dir",
        "build/doctrees",
        "docs",
        "build/manual",
    )
    print("The manual is at build/manual/index.html.")


def test_oldest() -> None:
    """The tests of `test`, on the oldest dependencies. Those have wheels for Python 3.11 and 3.12 only."""
    install(OLDEST_VENV, oldest_pins())
    run(*_PYTEST, "-m", "not long", python=OLDEST_VENV / _INTERPRETER)


if __name__ == "__main__":
    tasks = {"install": [install], "demo": [install, demo], "test": [install, test]}
    tasks["test-long"] = [install, lambda: test("long")]
    tasks["test-oldest"] = [test_oldest]
    tasks["docs"] = [install, docs]
    tasks["examples"] = [install, lambda: run("-m", "manual")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=tasks)
    for step in tasks[parser.parse_args().task]:
        step()
