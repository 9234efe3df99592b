"""What varies along the line: positions, picks, mutes and zones."""
