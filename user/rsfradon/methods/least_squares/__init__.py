"""sfradonaa: damped least squares with Guitton's antialiased operator."""
