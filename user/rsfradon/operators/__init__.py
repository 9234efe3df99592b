"""Forward and adjoint pairs on arrays of gathers."""
