"""monet_controller, with its topics, services and action."""
