"""Models of customer demand."""
