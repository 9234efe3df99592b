"""From a panel to signal and noise: zones, protection and picking."""
