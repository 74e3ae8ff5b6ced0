"""Which settings hold for which drawing: `threadlint.toml` under the options of the call."""
