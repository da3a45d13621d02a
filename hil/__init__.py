"""The rig: simulated field elements and trains, their buses, and what drives them on a bench."""
