"""What each program does to a batch of gathers, and the settings of a line that say so."""
