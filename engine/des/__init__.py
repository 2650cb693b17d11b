"""The discrete-event simulation (DES) of a fab."""
