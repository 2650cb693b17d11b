"""Tunes uncertain times of the fab to observed cycle times, after Xie, Zhang and Zhang."""
