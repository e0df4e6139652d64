"""Getting up after a fall, by sequences of key poses."""
