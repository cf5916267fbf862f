"""Signing in, passwords, one-time codes and sessions."""
