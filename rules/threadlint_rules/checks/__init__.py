"""The rules, a module a subject. Each is its description, then a short function."""
