"""The `fabplan-cli` command."""
