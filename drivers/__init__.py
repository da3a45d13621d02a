"""Modbus and CAN: bits in, bits out, and their health. Nothing here knows of railways."""
