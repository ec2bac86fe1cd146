"""These tests need Windows. On Linux, tests/end_to_end/test_wine.py runs them under Wine."""

import sys

collect_ignore_glob = []
if sys.platform != "win32":
    collect_ignore_glob.append("test_*.py")
