"""The interlocking: from the station file to the two channels and the service."""
