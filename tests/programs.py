"""Runs the other programs that tests call the service with."""

import os
import shutil
import subprocess

import pytest


def needs(*programs):
    """Return a mark that skips a test without these programs. In CI it runs, and so fails."""
    missing = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(
        bool(missing) and not os.environ.get("CI"), reason=f"Not installed: {', '.join(missing)}"
    )


def output_of(*command, folder=None, **variables):
    ended = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, encoding="utf-8", timeout=300
    )
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout
