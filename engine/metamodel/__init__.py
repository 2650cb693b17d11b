"""Fast models of a fab, learnt from its simulation."""
