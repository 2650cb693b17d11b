"""The Fabplan window."""
