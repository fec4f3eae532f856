"""The user's modules as they were when the audit began, kept apart from those of any other algorithm."""

from __future__ import annotations

import ast
import contextlib
import sys
import tempfile
import threading
import uuid
from collections.abc import Iterator
from functools import lru_cache
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import resolve_name, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType

_IMPORT_STATE = threading.RLock()  # a Dask worker's threads share sys.modules


class Snapshot:
    """The source of a module, and of all that it imports from its folder. It travels to the workers."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.paths: dict[str, Path] = {}
        self.sources: dict[str, bytes] = {}
        self._key = uuid.uuid4()

    def add_file(self, name: str, path: Path) -> None:
        self.paths[name], self.sources[name] = path, path.read_bytes()
        package = name if path.stem == "__init__" else name.rpartition(".")[0]
        for imported in _imports(self.sources[name]):
            with contextlib.suppress(ImportError):  # a relative import outside a package, which may have a fallback
                self.add_module(resolve_name(imported, package))

    def add_module(self, name: str) -> None:
        """Add it and the packages above it, as far as they are in the folder."""
        if not name or name in self.paths or is_loaded_library(name):
            return
        self.add_module(name.rpartition(".")[0])
        stem = self.folder.joinpath(*name.split("."))
        for path in stem / "__init__.py", Path(f"{stem}.py"):
            if name not in self.paths and path.is_file():
                self.add_file(name, path)

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """Python's import system asks this first, while the snapshot is active."""
        self.add_module(name)  # the source does not show a name that is computed
        if name not in self.paths:
            return None
        loader = _Loader(name, str(self.paths[name]))
        loader.source = self.sources[name]
        return spec_from_file_location(name, loader.path, loader=loader)

    @contextlib.contextmanager
    def active(self) -> Iterator[None]:
        """Inside, its modules have their usual names, which pickle and Numba need. Outside, nothing has changed."""
        with _IMPORT_STATE:
            loaded = _loaded_modules(self._key)
            hidden = _unload([*self.paths, *loaded])
            sys.modules.update(loaded)
            sys.meta_path.insert(0, self)
            sys.path.insert(0, str(self.folder))
            try:
                yield
            finally:
                sys.meta_path.remove(self)
                with contextlib.suppress(ValueError):
                    sys.path.remove(str(self.folder))
                loaded.update(_unload([*self.paths, *loaded]))
                sys.modules.update(hidden)


class _Loader(SourceFileLoader):
    source: bytes

    def get_code(self, fullname: str) -> CodeType:
        """No .pyc file is used, since one passes for current if the size and the second of the last edit agree."""
        path = Path(self.path)
        if not path.is_file() or path.read_bytes() != self.source:
            # Numba's cache would file the old code under the edited file, and serve it to later runs.
            self._copies = tempfile.TemporaryDirectory()
            path = Path(self._copies.name, path.name)
            path.write_bytes(self.source)
        return self.source_to_code(self.source, path)


@lru_cache(maxsize=32)
def _loaded_modules(key: uuid.UUID) -> dict[str, ModuleType]:
    """A worker gets a new copy of a snapshot with each batch, and should run its modules only once."""
    return {}


def is_loaded_library(name: str) -> bool:
    """Whether this process uses a library of that name, which a file of the user's must not replace."""
    top = _top_level(name)
    is_installed = "-packages" in repr(sys.modules.get(top))
    return top in sys.modules and (is_installed or top in sys.stdlib_module_names or top in ("fairopt", "__main__"))


def _top_level(name: str) -> str:
    return name.partition(".")[0]


def _unload(names: list[str]) -> dict[str, ModuleType]:
    """Take these modules out of sys.modules, each with the whole of its package."""
    packages = set(map(_top_level, names))
    return {name: sys.modules.pop(name) for name in list(sys.modules) if _top_level(name) in packages}


def _imports(source: bytes) -> Iterator[str]:
    """Every name that it may import, also inside functions."""
    with contextlib.suppress(SyntaxError, ValueError):  # Python reports these, if the file is ever imported
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                origin = "." * node.level + (f"{node.module}." if node.module else "")
                yield from (origin + alias.name for alias in node.names)
