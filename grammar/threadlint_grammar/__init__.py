"""Text to typed facts with spans. Knows the syntax of callouts and requirements, and no table."""
