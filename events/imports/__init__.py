"""One table reader, then one module for each kind of file."""
