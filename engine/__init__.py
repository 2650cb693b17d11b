"""The planning engine of Fabplan."""
