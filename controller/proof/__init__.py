"""The proof that a station's circuit is safe, by induction with a SAT solver."""
