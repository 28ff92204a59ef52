"""The geometric rules, with gaps 1, p, p², …. `line` follows the ranking as p grows, and `roots` does its algebra."""
