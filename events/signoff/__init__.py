"""Moves, signatures, issuing, filing, and telling people."""
