"""The server, its loops, and the checks made before it starts."""
