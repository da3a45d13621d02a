"""Two stations and the line between them, on one field: in virtual time, behind real buses, and in simulation."""
