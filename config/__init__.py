"""The bundled stations."""
