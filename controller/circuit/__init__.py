"""A relay circuit as data, and two diverse ways to evaluate it."""
