"""The self-contained page that `braidvote report` writes."""
