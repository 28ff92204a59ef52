"""How the result changes as the rule moves."""
