"""What a recorded gather needs before a fit: bias, outliers, gains and statics."""
