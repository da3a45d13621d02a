"""The rule book, a module for each family. Rules draw the circuit once; none runs in the cycle."""
