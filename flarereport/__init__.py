import events  # noqa: F401  # It makes the import paths of earlier releases work, ours too.
