"""A first look at a contest: what `analyze` prints and `report` draws."""
