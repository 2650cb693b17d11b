"""Why a plan is late, and the smallest change that would cure it."""
