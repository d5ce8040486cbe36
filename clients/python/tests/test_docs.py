"""The examples in the docs, each in a Python of its own."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import siteq

from .service import ENVIRONMENT, KEY, ROOT, url


def examples(page: str) -> str:
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    return "".join(blocks).replace("http://127.0.0.1:8080", url())


def run(program: str, folder: str, *flags: str) -> list[str]:
    environment = {**ENVIRONMENT, "SITEQ_API_KEY": KEY}
    command = [sys.executable, "-W", "error::UserWarning", *flags, "-c", program]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).splitlines()


class Docs(unittest.TestCase):
    def test_the_installed_package_is_under_test(self) -> None:
        self.assertNotIn(ROOT, Path(siteq.__file__).parents)
        self.assertTrue(Path(siteq.__file__).with_name("py.typed").exists())

    def test_the_manual_prints_what_its_comments_say(self) -> None:
        program = examples("docs/python.md")
        with tempfile.TemporaryDirectory() as folder:
            os.symlink(ROOT / "examples", Path(folder, "examples"))
            self.assertEqual(run(program, folder), re.findall(r"print\(.*\)  # (.*)", program))
            for name in re.findall(r'save\("(.*)"\)', program):
                self.assertGreater(Path(folder, name).stat().st_size, 0)

    def test_the_readme_needs_only_the_standard_library(self) -> None:
        check = "import importlib.util; print(importlib.util.find_spec('numpy'), importlib.util.find_spec('pandas'))"
        with tempfile.TemporaryDirectory() as folder:
            solved, found = run(examples("clients/python/README.md") + check, folder, "-S")
        self.assertEqual((solved[:10], found), ("optimal 2 ", "None None"))
