import os
import subprocess
import sys

from tests.reports import NARRATIVE, page_texts, write_report

# A library may swallow the error, so each attempt is also printed. Forked workers keep the hook.
BLOCKED = """
import os, socket, sys

def block(event, arguments):
    if event.startswith(("socket.connect", "socket.send", "socket.getaddr", "socket.gethostby")):
        os.write(2, f"blocked {event}\\n".encode())
        raise OSError("sockets are blocked")

with socket.create_server(("127.0.0.1", 0)) as own, socket.socket() as client:
    sys.addaudithook(block)
    try:
        client.connect(own.getsockname())
    except OSError:
        os.write(2, b"starting\\n")

from service.cli import main
sys.exit(main())
"""


def test_the_main_job_opens_no_connection(tmp_path):
    contact = "Write to i.verhaegen@example.org or see https://clinic.example.org/staff."
    write_report(tmp_path / "r.pdf", f"{NARRATIVE}\n{contact}")
    # An earlier download in a cache would hide the attempt.
    no_cache = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "TLDEXTRACT_CACHE"), str(tmp_path))
    done = subprocess.run(
        [sys.executable, "-c", BLOCKED, "assess", "r.pdf", "--study-size", "200", "--out", "out"],
        cwd=tmp_path,
        env=os.environ | no_cache,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "blocked socket.connect\nstarting\n")
    (text,) = page_texts(tmp_path / "out" / "public" / "r.redacted.pdf")
    assert "Write to" in text
    assert "verhaegen" not in text.lower()
