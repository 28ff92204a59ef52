"""How much of a cone's generating simplex gives each outcome."""
