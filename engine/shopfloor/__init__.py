"""Learns the fab from the factory's own records: scan logs and cycle times."""
