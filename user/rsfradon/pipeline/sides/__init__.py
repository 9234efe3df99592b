"""The side inputs that each gather has its share of: positions, picks, mutes and zones."""
