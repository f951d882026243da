import subprocess

import pytest


@pytest.fixture(scope="session")
def run():
    """Run a program that must succeed, and give what it printed."""

    def run(*words, **options):
        done = subprocess.run([str(word) for word in words], capture_output=True, text=True, timeout=300, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run
