"""Reading the audit log, and proving that nothing signed has changed."""
