"""sfsteer: the steering weights of Guitton's paper."""
