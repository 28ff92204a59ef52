"""Any cone of scores against the braid arrangement. Nothing here knows of places or ballots."""
