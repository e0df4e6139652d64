"""What `adaptive` does where every trial is drawn anew, so that no single score can be trusted."""
