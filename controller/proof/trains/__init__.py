"""The proof with trains in it: a railway that knows the layout and the terminals, joined to the circuit."""
