"""Study and project files."""
