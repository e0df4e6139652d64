"""System identification: fits the servo law and the delay to logs."""
