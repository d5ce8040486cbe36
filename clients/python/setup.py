"""Builds the solver that the package carries, if the package is installed from a checkout. pyproject.toml has the rest."""

import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

BUILD = Path(__file__).resolve().parent.parent.parent / "scripts" / "build.mjs"


class BuildWithSolver(build_py):
    def run(self) -> None:
        # `Client` needs no solver, so the package installs on a machine that cannot build one.
        node = shutil.which("node")
        if BUILD.exists() and not (node and subprocess.run([node, BUILD, "--if-stale"]).returncode == 0):
            print("The solver could not be built. Client works without it, but siteq.solve does not.", file=sys.stderr)
        super().run()


setup(cmdclass={"build_py": BuildWithSolver})
