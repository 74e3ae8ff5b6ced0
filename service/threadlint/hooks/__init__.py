"""Check-in hooks: what a commit or a push brings, and whether to let it in."""
