"""`flarereport serve` in processes of its own, and the means to harm it."""

import os
import re
import sqlite3
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from threading import Thread

import psycopg

from tests.installation.faults.postgres import OWNER
from tests.processes import COMMAND, environment


def wait_for(condition):
    deadline = time.monotonic() + 45
    while not (result := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.02)
    return result


class ServedSite:
    def __init__(self, disk, scratch, cluster):
        self.disk, self.data, self.cluster = disk, disk / "data", cluster
        self.trap = scratch / "trap"
        self.lines = []
        self.environment = environment(
            DJANGO_SETTINGS_MODULE="tests.installation.faults.settings",
            DATABASE_URL=cluster.url if cluster else "",
            FLAREREPORT_DATA_DIR=self.data,
            FLAREREPORT_LANGUAGE="en",
            FLAREREPORT_WORKERS=3,
            FLAREREPORT_REMIND_SECONDS=0,
            FAULTS_TRAP=self.trap,
        )

    def run(self, *arguments, **variables):
        return subprocess.run(
            [*COMMAND, *arguments], env=self.environment | variables, capture_output=True, text=True
        )

    @contextmanager
    def serving(self):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        command = [*COMMAND, "serve", "--port", "0"]
        with subprocess.Popen(command, env=self.environment, **pipes) as self.server:
            reader = Thread(target=self._read_log, daemon=True)
            reader.start()
            try:
                wait_for(lambda: "Serving at" in self.log or self.server.poll() is not None)
                assert self.server.poll() is None, self.log
                self.url = re.search(r"http://127\.0\.0\.1:\d+", self.log)[0]
                yield self
            finally:
                self.server.terminate()
                reader.join(30)

    def _read_log(self):
        for line in self.server.stdout:
            self.lines.append(line)

    @property
    def log(self):
        return "".join(self.lines)

    def logged(self, *texts):
        return wait_for(lambda: all(text in self.log for text in texts))

    def query(self, sql):
        """Straight from the database, past the application."""
        if self.cluster:
            connection = psycopg.connect(self.cluster.url, autocommit=True)
        else:
            connection = sqlite3.connect(self.data / "flarereport.sqlite3", isolation_level=None)
        with closing(connection):
            cursor = connection.execute(sql)
            return cursor.fetchall() if cursor.description else []

    def counts(self):
        """Rows in every table that an approval or an import writes to."""
        tables = ["signature", "document", "blob", "notice", "pastevent", "report", "evidence"]
        names = ["plants_auditentry", *(f"events_{table}" for table in tables)]
        return {name: self.query(f"SELECT count(*) FROM {name}")[0][0] for name in names}

    def verify(self):
        result = self.run("verify")
        assert "Everything is intact" in result.stdout, result.stdout + result.stderr

    @contextmanager
    def held_after(self, statement, request):
        """Make `request`, and yield its worker's pid and its future once `statement` has run
        in a transaction that is still open."""
        note = self.trap.with_suffix(".pid")
        note.write_text("")
        self.trap.write_text(statement)
        with ThreadPoolExecutor(1) as pool:
            answer = pool.submit(request)
            try:
                wait_for(lambda: note.read_text() or answer.done())
                assert note.read_text(), answer.result().text
                yield int(note.read_text()), answer
            finally:
                self.trap.unlink()

    @contextmanager
    def database_away(self):
        if self.cluster:
            self.cluster.stop()
            try:
                yield
            finally:
                self.cluster.start()
        else:
            # A folder in the file's place, so that SQLite can neither open it nor start afresh.
            file, aside = self.data / "flarereport.sqlite3", self.data / "aside"
            self.query("PRAGMA wal_checkpoint(TRUNCATE)")
            file.rename(aside)
            file.mkdir()
            try:
                yield
            finally:
                file.rmdir()
                aside.rename(file)

    @contextmanager
    def disk_full(self):
        """Really full on a tmpfs. Without one, no file of the database's may grow."""
        if not self.cluster:
            self.query("PRAGMA wal_checkpoint(TRUNCATE)")
        if self.disk.is_mount():
            room, ballast = os.statvfs(self.disk), self.disk / "ballast"
            with ballast.open("wb") as file:
                os.posix_fallocate(file.fileno(), 0, room.f_bavail * room.f_frsize)
            try:
                yield
            finally:
                ballast.unlink()
        else:
            self._limit_file_size("0")
            try:
                yield
            finally:
                self._limit_file_size("unlimited")

    def _limit_file_size(self, size):
        if self.cluster and size == "unlimited":
            self.cluster.stop()  # Unable to write its log, it may be in recovery by now.
            self.cluster.start()
            return
        parent, user = (self.cluster.pid, OWNER) if self.cluster else (self.server.pid, None)
        children = subprocess.run(["pgrep", "-P", str(parent)], capture_output=True, text=True)
        for pid in (str(parent), *children.stdout.split()):
            subprocess.run(["prlimit", "--pid", pid, f"--fsize={size}:"], user=user)
