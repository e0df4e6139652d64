"""Gaits that are a table of joint angles over one period: the hexapod's, and those of `robot:`."""
