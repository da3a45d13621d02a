"""A station's acceptance test. The cases come from its control table, never from the circuit that they test."""
