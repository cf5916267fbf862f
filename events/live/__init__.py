"""Data that comes by itself, and what follows from it."""
