"""On a full disk no file is served or written in part, and the service is not ready."""

import contextlib
import errno
import resource
import subprocess
import tempfile
from unittest import mock

import pytest

import invlp
from benchmarks.server import serve
from tests.app.cli import command
from tests.support import Remote, market, refused, tea

WIDE = {"name": "wide", "variables": [{"name": f"x{j}", "upper": 1} for j in range(800)]}


@contextlib.contextmanager
def files_up_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        with mock.patch("sys.dont_write_bytecode", True):  # An import would leave half a .pyc.
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.fixture
def disk(tmp_path):
    """A file system of 4 MiB."""
    mount = ["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", tmp_path]
    if subprocess.run(mount, capture_output=True, check=False).returncode:
        pytest.skip("no file system can be mounted")
    yield tmp_path
    subprocess.run(["umount", "--lazy", tmp_path], check=True)


@contextlib.contextmanager
def filled(disk, but=0):
    with tempfile.TemporaryFile(dir=disk, buffering=0) as filler:
        with pytest.raises(OSError, check=lambda error: error.errno == errno.ENOSPC):  # noqa: PT012
            while True:
                filler.write(bytes(4096))
        filler.truncate(filler.tell() - but)
        yield


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_the_library_neither_writes_nor_reads_a_part_of_a_program(tmp_path, form):
    fit, path = invlp.fit(WIDE), tmp_path / f"wide.{form}"
    fit.write(path)
    whole = path.read_bytes()
    for work in (lambda: fit.write(path), lambda: invlp.Model(path)):
        with pytest.raises(invlp.Unavailable, match="temporary folder"), files_up_to(4096):
            work()
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [whole]


def test_a_file_is_not_read_without_the_remarks_of_its_reader(tmp_path):
    path = tmp_path / "small.lp"
    path.write_text("min\n x\nst\n x + x >= 1\nend\n")  # HiGHS remarks on the two terms.
    with pytest.raises(invlp.Unavailable, match="temporary folder"), files_up_to(80):
        invlp.Model(path)


def test_an_output_that_does_not_fit_leaves_the_old_file(server, client, name, tmp_path):
    Remote.create(client, WIDE | {"name": name})
    path = tmp_path / "wide.mps"
    path.write_text("old")
    with server.library() as library:
        fit = library[name]
        with pytest.raises(invlp.BadInput, match="too large"), files_up_to(4096):
            fit.write(path)
    with files_up_to(4096):
        outcome = command.invlp("export", name, "-o", path, "--force", "--url", server.url)
    assert "wide.mps: File too large" in outcome.error()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_full_temporary_folder(start, disk):
    server = start(TMPDIR=str(disk))
    with server.client(strict=False) as client:
        model = Remote.create(client, WIDE)
        with filled(disk, but=4096):
            for form in ("lp", "mps"):
                refused(model.ask("program", format=form), 503, "unavailable", "temporary folder")
            refused(client.get("/readyz"), 503, "unavailable", "temporary folder")
        with filled(disk):
            refused(client.get("/readyz"), 503, "unavailable", "temporary folder")
        assert client.get("/readyz").status_code == 200
        assert model.ask("program", format="mps").text.endswith("ENDATA\n")


@pytest.mark.sqlite
def test_a_full_disk_under_the_database(disk):
    with serve(INVLP_DATABASE=f"sqlite:///{disk}/invlp.db") as server:
        client = server.client(strict=False)
        with client:
            model = Remote.create(client, market("shop"))
            with filled(disk, but=16384):  # The probe of SQLite's log still fits.
                refused(client.get("/readyz"), 503, "unavailable", "database's disk")
            assert client.get("/readyz").status_code == 200
            model.tell(tea(2))
