"""Linear algebra for stiffness and mass matrices: factorisations and eigensolvers."""
