"""Facts to findings: the standards' tables, the checks and the engine that runs them."""
