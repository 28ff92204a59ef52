"""The verdict on a contest: its sentences, its screen and its JSON, all from one `Summary`."""
