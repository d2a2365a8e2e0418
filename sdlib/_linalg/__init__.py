"""The linear algebra beneath the methods.

- Linear systems: `factorization` finds a shift for a free structure, and calls `cholesky`. For a
  large mesh that uses `multifrontal`, in the order of `nested_dissection`. `fixed_interface` solves
  with some DOFs held.
- Eigenproblems: `eigensolvers` finds the lowest modes, densely or by `lanczos`. `uncoupling` finds
  the modes within a basis, and `repeated_eigenvalues` groups them and fixes their signs.
- Singular mass matrices: `mass_matrix` finds the rank, and `massless` handles the null space.
- `matrix_exponential` serves exact integration in time, and `orthonormal` serves condensation.
"""
