"""The station as its file describes it, and what follows from the layout alone."""
