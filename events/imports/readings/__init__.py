"""Meter readings, from any file to the store.

`layout` gives each column a role, and `scanning` or `cems` gathers the cells into `series`.
`tags` says which channel each series is, `steps` and `counters` give its readings their times,
and `settling` makes runs of them. Whatever would be a guess goes to `questions`.
"""

from events.imports.readings.importer import ReadingsImporter, WouldReplace

__all__ = ["ReadingsImporter", "WouldReplace"]
