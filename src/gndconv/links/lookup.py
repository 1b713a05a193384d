"""Look links up in an index, and fill in what they lack."""

import os
import sqlite3
import threading
import weakref

from gndconv.concordance import codes
from gndconv.errors import LinkIndexError
from gndconv.expansion import (
    NO_PERIOD,
    NUMBER_PREFIX,
    Link,
    as_text,
    kind_of,
    main_entity,
    name_from_text,
)
from gndconv.links import store
from gndconv.links.store import Entry
from gndconv.mapping.jobs import Report

# One column costs half the time of ten.
_ROW = " || char(30) || ".join(f"records.{column}" for column in Entry._fields)
_BY_KEY = f"SELECT {_ROW} FROM records WHERE key = ?"
_BY_NUMBER = f"SELECT {_ROW} FROM numbers JOIN records USING (key) WHERE numbers.number = ?"

_forks: list[None] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: _forks.append(None))


class LinkIndex:
    """Threads may share it: they take turns at its one connection."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._open(os.fspath(path))
        self.path = os.path.abspath(path)

    def _open(self, path: str) -> None:
        self._lock = threading.Lock()
        self._connection = store.open_for_reading(path)
        self._connection.execute("BEGIN")  # or each look-up would be a transaction of its own
        self._forks = len(_forks)
        weakref.finalize(self, self._connection.close)

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def find(self, link: Link) -> Entry | None:
        """The record that a link leads to, by IDN or else by a present or former GND number."""
        if self._forks != len(_forks):  # a connection must not cross a fork
            self._open(self.path)
        select = self._connection.execute
        try:
            with self._lock:
                row = select(_BY_KEY, (link.idn.upper(),)).fetchone() if link.idn else None
                if row is None and link.number:
                    row = select(_BY_NUMBER, (f"{NUMBER_PREFIX}/{link.number.upper()}",)).fetchone()
        except sqlite3.Error as error:
            raise LinkIndexError(f"{self.path}: is damaged: {error}") from None
        return tuple.__new__(Entry, row[0].split("\x1e")) if row else None

    def complete(self, link: Link, kind: str, report: Report) -> None:
        """Fill in what the link lacks. What it says itself stays, unless it is redirected."""
        given = link.idn or link.number
        entry = self.find(link)
        if entry is None:
            if given and not (link.idn and link.number and link.name):
                report("warning", "link-unknown", f"{given} is not in the link index", given)
            return
        if entry.status:
            entry = self._follow(link, entry, report)
        elif entry.has_replaced(link):
            message = f"{link.number} is a former number; the link now leads to {entry.number}"
            report("warning", "link-redirected", message, link.number)
            link.idn, link.number = entry.idn, entry.number
        link.idn = link.idn or entry.idn
        link.number = link.number or entry.number
        found_kind = kind_of(entry.type)
        if kind in codes.kinds() and found_kind not in (kind, ""):
            message = f"{given} is a {found_kind}, not a {kind}, so its name is not taken"
            report("warning", "link-wrong-type", message, given)
            return
        entity = main_entity(entry.entities.split()) if " " in entry.entities else entry.entities
        target = store.build_link("", "", entry.type, entity, entry.name, entry.dates)
        if entry.creator and (creator := store.unpack_link(entry.creator)):
            target.creator = creator
            self.complete(creator, creator.kind, lambda *finding: None)
        if kind in codes.kinds():
            _fill(link, target)
        elif not link.name:
            link.name, link.creator = target.name, target.creator

    def _follow(self, link: Link, first: Entry, report: Report) -> Entry:
        """Return the last record of a chain of redirects, and point the link to it."""
        given = link.idn or link.number
        entry, seen = first, {first.key}
        while entry.status == store.REDIRECTED and (onward := store.unpack_link(entry.target)):
            found = self.find(onward)
            if found and found.key == entry.key and not onward.idn:
                break
            if found is None:
                message = f"{onward.idn or onward.number} is not in the link index"
                report("warning", "link-unknown", message, onward.idn or onward.number)
                key = onward.idn or f"{NUMBER_PREFIX}/{onward.number}"
                found = entry._replace(key=key, number=onward.number, status="")
            if found.key in seen:
                message = f"the redirects of {given} run in a loop, so the link is left as it is"
                report("warning", "link-loop", message, given)
                return first
            entry = found
            seen.add(entry.key)
        if entry is not first:
            link.idn, link.number = entry.idn, entry.number
            message = f"{given} is redirected; the link now leads to {entry.idn or entry.number}"
            report("warning", "link-redirected", message, given)
        if entry.status:
            rule = "link-deleted" if entry.status == store.DELETED else "link-redirected"
            report("warning", rule, f"the link's target {entry.key} is {entry.status}", given)
        return entry


def _fill(link: Link, target: Link) -> None:
    link.type = link.type or target.type
    link.entity = link.entity or target.entity
    link.described = True
    if link.dates is NO_PERIOD:
        link.dates = target.dates
    # Link text cannot show whether one word is a surname or a personal name.
    if not link.name or (len(link.name) == len(target.name) and _values(link) == _values(target)):
        link.name = target.name
    if target.creator is None:
        return
    if link.creator is None:
        link.creator = target.creator if target.creator.name else None
        return
    if link.creator.kind != target.creator.kind:
        link.creator.name = name_from_text(as_text(link.creator), target.creator.kind)
        link.creator.type = target.creator.type
    link.guessed = False
    _fill(link.creator, target.creator)


def _values(link: Link) -> list[str]:
    return [value for _, value in link.name]
