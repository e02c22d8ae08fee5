"""A short run of the soak; soak.py describes it."""

import subprocess
import sys

from harness import PATIENCE, ROOT


def test_a_short_soak_passes():
    command = [sys.executable, "-B", ROOT / "tests" / "e2e" / "soak.py", "--seconds", "6"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=3 * PATIENCE)
    assert result.returncode == 0, result.stderr
    assert "check_answer=" in result.stdout and "append=" in result.stdout
