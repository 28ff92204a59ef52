"""Results for people: words, plots, and the page."""
