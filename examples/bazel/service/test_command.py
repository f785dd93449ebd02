import subprocess


def test_console_script(version):
    assert subprocess.check_output(["notes"], text=True).split()[:2] == ["notes", version]
