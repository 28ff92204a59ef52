"""Tables: getting rows from text and workbooks, finding their layout, and a reader for each layout."""
