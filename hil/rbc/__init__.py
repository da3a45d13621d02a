"""A simulated radio block centre and an ETCS train (RBC-1 to RBC-4). Only `server` does I/O or reads a clock."""
