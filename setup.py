"""A wheel gets the example files too. They lie outside the package, where a clone's commands expect them."""

from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithExamples(build_py):
    def run(self) -> None:
        super().run()
        for folder in ("instances", "notebooks"):
            for source in Path(folder).rglob("*.*"):
                if not any(part.startswith((".", "__")) for part in source.parts):
                    target = Path(self.build_lib, "fairopt", "examples", source)
                    self.mkpath(str(target.parent))
                    self.copy_file(str(source), str(target))


setup(cmdclass={"build_py": BuildWithExamples})
