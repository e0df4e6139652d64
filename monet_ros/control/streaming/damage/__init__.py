"""What a stream does about damage that nobody reports, for each kind of gait."""
