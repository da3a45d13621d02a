"""The command line, and the small public Python interface."""
