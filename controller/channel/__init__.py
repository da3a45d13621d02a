"""One of the two channels: its cycle, its link to the partner, and its I/O."""
