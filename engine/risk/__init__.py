"""The bad cases of a plan, frozen or revised."""
