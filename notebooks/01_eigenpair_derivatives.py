# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Lesson 1. Derivatives of eigenvalues and mode shapes
#
# ## 1. The question
#
# A cantilever plate has its lowest natural frequency too near the speed of a machine. You may add
# 5 % to its mass. **Where should the material go?**
#
# The plate has 576 elements. You could thicken each in turn and solve 576 eigenproblems. This
# lesson gets the same information from the one you have already solved, by differentiating it.
#
# **You will learn to**
#
# - find the derivative of an eigenvalue without solving any equations;
# - find the derivative of a mode shape in four ways, although its equation is singular;
# - handle two modes that share one frequency, as they do in most symmetric structures;
# - tell how large a change a derivative can predict.
#
# **You need** the free vibration of $M\ddot u + Ku = 0$, the orthogonality of modes, and a little
# NumPy, as in [lesson 0](00_primer.ipynb). Allow 90 minutes for sections 1 to 6. Choose *Run → Run
# All Cells* to wake the sliders.
#
# **The paper** is G.-H. Jung, D.-O. Kim, C.-W. Lee and I.-W. Lee, *Algebraic Method for
# Computation of Natural Frequency and Mode Shape Sensitivities* (in Korean, received 1995).
# "Eq." and "Table" refer to it. Our copy is a scan, so a misprint may not be the authors'.
#
# | symbol | meaning | in the code |
# | --- | --- | --- |
# | $\lambda = \omega^2 = (2\pi f)^2$ | eigenvalue; $\omega$ is in rad/s and $f$ in Hz | `lam` |
# | $\phi$ | mode shape, scaled so that $\phi^T M \phi = 1$ | `phi` |
# | $p$ | design parameter, such as a change of thickness | `p` |
# | $K'$, $K''$ | first and second derivative by $p$, at $p = 0$ | `dK`, `d2K` |

# %%
import warnings
from functools import cache, partial

import numpy as np
from scipy import linalg, sparse

import sdlib as sd
from sdlib.course import Table, agree, check, claim, compare, data_file, printed_table, timings
from sdlib.sensitivity import eigen_derivatives, eigenvalue_gradient
from sdlib.viz import Explorer, Panel, Slider, animate, draw, figure

plate = sd.structures.cantilever_plate()
animate(plate, sd.modes(plate.K, plate.M, 3))

# %% [markdown]
# ## 2. Two masses, by hand
#
# Two unit masses sit between two walls, joined by three unit springs. Stiffen the left spring
# by $p$:
#
# $$K = \begin{bmatrix} 2 + p & -1 \\ -1 & 2 \end{bmatrix}, \qquad M = I.$$
#
# From $\det(K - \lambda M) = (2 + p - \lambda)(2 - \lambda) - 1 = 0$,
#
# $$\lambda_{1,2} = 2 + \frac p2 \mp \sqrt{1 + \frac{p^2}{4}}.$$
#
# At $p = 0$ the eigenvalues are 1 and 3. The square root is flat there, so both have the slope
# $\lambda' = \tfrac12$.
#
# Write the first mode as $\phi = (\cos\theta, \sin\theta)$, which has $\phi^T M \phi = 1$. The
# first row of $(K - \lambda_1 M)\phi = 0$ gives $\tan\theta = 2 + p - \lambda_1$. At $p = 0$ this
# is $\theta = 45°$. Differentiating gives $(1 + \tan^2\theta)\,\theta' = 1 - \tfrac12$, so
# $\theta' = \tfrac14$ and
#
# $$\phi' = \theta' \begin{bmatrix} -\sin\theta \\ \cos\theta \end{bmatrix}
# = \frac{1}{4\sqrt2} \begin{bmatrix} -1 \\ 1 \end{bmatrix}.$$
#
# The mass on the stiffer spring moves less, and the other moves more. Here is sdlib on the same
# problem. Throughout, `agree` stops the notebook if two results differ by more than the stated
# fraction of their largest entry. Later, `claim` and `compare` judge the paper in the same way,
# but report a verdict and carry on.

# %%
K, M = np.array([[2, -1], [-1, 2]]), np.eye(2)
dK, dM = np.array([[1, 0], [0, 0]]), np.zeros((2, 2))
result = eigen_derivatives(K, M, dK, dM, sd.modes(K, M, 2))

agree("λ′ by sdlib and by hand", result.d_eigenvalues, [0.5, 0.5], tolerance=1e-12)
agree("φ′ by sdlib and by hand", result.d_shapes[:, 0], [-1, 1] / np.sqrt(32), tolerance=1e-12)
result

# %% [markdown]
# ## 3. The derivation
#
# A real model has no formula for $\lambda(p)$, so we need a method that uses only the matrices.
# We'll develop it on a concrete portal frame with clamped feet, in newtons, metres and kilograms.
# The parameter $p$ is depth added to the left column, which changes both $K$ and $M$.

# %%
left = [(0, y) for y in (0, 1, 2, 3)]
top = [(x, 4) for x in (0, 1.5, 3, 4.5, 6)]
right = [(6, y) for y in (3, 2, 1, 0)]
members = [(node, node + 1) for node in range(12)]
concrete = sd.fem.PlaneFrame(members, E=30e9, density=2400, width=0.3, depth=0.4)
frame = sd.fem.Model(left + top + right, concrete).with_support([0, 12])
frame_modes = sd.modes(frame.K, frame.M, 3)

sway = draw(frame, shape=frame_modes.shapes[:, 0], title=f"Mode 1: {frame_modes.hertz[0]:.1f} Hz")
figure([draw(frame, numbers=True, unit="m", title="Nodes and supports"), sway])

# %% [markdown]
# Every formula will face a judge that knows none of the theory: solve again at $p = \pm\Delta p$
# and take the central difference. An eigensolver may return the modes in a new order, or with
# new signs, so we pick out the one that resembles each original.


# %%
def finite_differences(matrices, shapes, step):
    """Return λ′ and φ′ for each column of `shapes`. `matrices(p)` returns K and M."""

    def follow(p):
        K, M = matrices(p)
        values, vectors = linalg.eigh(K, M)
        match = abs(vectors.T @ M @ shapes).argmax(axis=0)  # the new mode most like each old one
        signs = np.sign(np.diag(vectors[:, match].T @ M @ shapes))
        return values[match], vectors[:, match] * signs

    (lam_up, phi_up), (lam_down, phi_down) = follow(step), follow(-step)
    return (lam_up - lam_down) / (2 * step), (phi_up - phi_down) / (2 * step)


def dense(*matrices):
    return [A.toarray() for A in matrices]


column = [0, 1, 2, 3]  # the elements of the left column


def deeper_column(p):
    changed = frame.with_properties(depth=0.4 + p, elements=column)
    return dense(changed.K, changed.M)


frame_dK, frame_dM = frame.derivatives("depth", elements=column)
judged_rates, judged_shapes = finite_differences(deeper_column, frame_modes.shapes, step=1e-4)

# %% [markdown]
# ### Step 1. The eigenvalue
#
# Two equations hold for every $p$:
#
# $$(K - \lambda M)\,\phi = 0, \qquad \phi^T M \phi = 1.$$
#
# Differentiate the first by the product rule:
#
# $$(K' - \lambda M' - \lambda' M)\,\phi + (K - \lambda M)\,\phi' = 0.$$
#
# Two matrices will come up again and again, so name them $G = K - \lambda M$ and
# $H = K' - \lambda M'$. Then
#
# $$G\phi' - \lambda' M\phi = -H\phi. \tag{A}$$
#
# Multiply from the left by $\phi^T$. Because $G$ is symmetric, $\phi^T G = (G\phi)^T = 0$, and the
# unknown $\phi'$ drops out. With $\phi^T M\phi = 1$, what remains is
#
# $$\lambda' = \phi^T H \phi = \phi^T K' \phi - \lambda\,\phi^T M' \phi.$$
#
# Added stiffness raises $\lambda$ where the mode strains it. Added mass lowers $\lambda$ where the
# mode moves it. (Eqs. 3 and 4 in our copy have $\lambda' M'$ where $\lambda M'$ belongs.)

# %%
K, M, dK, dM = dense(frame.K, frame.M, frame_dK, frame_dM)
lam, phi = frame_modes.eigenvalues[0], frame_modes.shapes[:, 0]
G, H = K - lam * M, dK - lam * dM
rate = phi @ H @ phi
# Other examples reuse these letters. Each step unpacks its own, so any cell can be run again.
frame_case = G, H, M, dM, phi

print(f"λ = {lam:.0f} rad²/s², and λ′ = {rate:.0f} rad²/s² per metre of depth")
agree("λ′ and finite differences", rate, judged_rates[0], tolerance=1e-6)

# %% [markdown]
# ### Step 2. Why the shape is harder
#
# Now that $\lambda'$ is known, (A) looks like an ordinary linear system:
#
# $$G\phi' = b, \qquad b = \lambda' M\phi - H\phi.$$
#
# But $G\phi = 0$, so $G$ is singular: this is the structure driven exactly at resonance. A
# solution exists only because the load does no work on the mode, $\phi^T b = \lambda' - \lambda'
# = 0$. And it isn't unique, since adding any multiple of $\phi$ gives another.

# %%
G, H, M, dM, phi = frame_case
b = rate * M @ phi - H @ phi

print(f"G is {len(G)} × {len(G)} and has rank {np.linalg.matrix_rank(G)}")
agree("G φ′ by finite differences and b", G @ judged_shapes[:, 0], b, tolerance=1e-6)

# %% [markdown]
# The missing equation is the one we haven't used. Differentiate $\phi^T M\phi = 1$; the two terms
# with $\phi'$ are equal because $M$ is symmetric:
#
# $$\phi^T M\phi' = -\tfrac12\,\phi^T M'\phi. \tag{B}$$
#
# The next three steps are three ways to put (A) together with such a condition.
#
# ### Step 3. Nelson: hold one DOF
#
# Any multiple of $\phi$ may be added to a solution, so one of the solutions, $v$, is zero at a DOF
# of our choice, provided that the mode moves there. Choose the DOF where $\phi$ is largest. A zero
# in $v$ removes that column of $G$. Its row may go too: $\phi^T G = 0$ and $\phi^T b = 0$ say that
# it is a combination of the other rows. In effect we add a support, which ends the resonance.
#
# Then put $\phi' = v + c\,\phi$ into (B) to find the multiple (eq. 6):
#
# $$c = -\phi^T M v - \tfrac12\,\phi^T M'\phi.$$


# %%
def solve_held(G, loads, held):
    """Solve G v = loads with v = 0 at the DOFs `held`."""
    free = np.setdiff1d(range(len(G)), held)
    v = np.zeros_like(loads)
    v[free] = np.linalg.solve(G[np.ix_(free, free)], loads[free])
    return v


G, H, M, dM, phi = frame_case
v = solve_held(G, b, held=abs(phi).argmax())
c = -phi @ M @ v - 0.5 * phi @ dM @ phi
by_nelson = v + c * phi

agree("Nelson and finite differences", by_nelson, judged_shapes[:, 0], tolerance=1e-6)

# %% [markdown]
# ### Step 4. Rudisill and Chu: add a row and a column
#
# Treat $\lambda'$ in (A) as one more unknown, and add one more equation. Rudisill and Chu keep the
# mode's plain length constant, so its derivative $v$ obeys $\phi^T v = 0$ (eq. 11, with the rows
# reordered):
#
# $$\begin{bmatrix} G & -M\phi \\ \phi^T & 0 \end{bmatrix}
# \begin{bmatrix} v \\ \lambda' \end{bmatrix} = \begin{bmatrix} -H\phi \\ 0 \end{bmatrix}.$$
#
# One solve gives both derivatives, but the matrix is not symmetric. And $v$ is not our $\phi'$,
# because a mode's derivative depends on how the mode is scaled. It does solve (A), so Nelson's
# $c$ converts it.

# %%
G, H, M, dM, phi = frame_case
unsymmetric = np.block([[G, -(M @ phi)[:, None]], [phi, 0]])
solution = np.linalg.solve(unsymmetric, np.append(-H @ phi, 0))
v = solution[:-1]
by_rudisill_chu = v + (-phi @ M @ v - 0.5 * phi @ dM @ phi) * phi

agree("λ′ from this solve and from step 1", solution[-1], rate, tolerance=1e-9)
agree("Rudisill–Chu and Nelson", by_rudisill_chu, by_nelson, tolerance=1e-9)

# %% [markdown]
# ### Step 5. The paper's method: a symmetric border
#
# Use (B) itself as the extra equation, multiplied by $-1$. The new row is then the transpose of
# the new column (eq. 28, where our copy lacks the prime on $\phi'$):
#
# $$\underbrace{\begin{bmatrix} G & -M\phi \\ -\phi^T M & 0 \end{bmatrix}}_{K^*}
# \begin{bmatrix} \phi' \\ \lambda' \end{bmatrix}
# = \begin{bmatrix} -H\phi \\ \tfrac12\,\phi^T M'\phi \end{bmatrix}.$$
#
# The matrix $K^*$ (the star is only a label) is symmetric, and there is no DOF to choose and no
# correction afterwards. We write the code for a matrix $Z$ of modes, because step 6 needs several.
# For now $Z$ has the one column $\phi$.


# %%
def with_border(G, border):
    m = border.shape[1]
    return np.block([[G, -border], [-border.T, np.zeros((m, m))]])


def bordered(G, H, M, dM, Z):
    """Return the derivatives of the shapes Z, and of their eigenvalue."""
    loads = np.vstack([-H @ Z, 0.5 * Z.T @ dM @ Z])
    solution = np.linalg.solve(with_border(G, M @ Z), loads)
    return solution[: len(Z)], solution[len(Z) :].diagonal()


G, H, M, dM, phi = frame_case
by_border, rates = bordered(G, H, M, dM, phi[:, None])
agree("λ′ from this solve and from step 1", rates[0], rate, tolerance=1e-9)
agree("The border and Nelson", by_border[:, 0], by_nelson, tolerance=1e-9)

for method in "nelson", "rudisill-chu", "bordered":
    result = eigen_derivatives(frame.K, frame.M, frame_dK, frame_dM, frame_modes, method=method)
    agree(f"sdlib's {method} and ours", result.d_shapes[:, 0], by_nelson, tolerance=1e-9)

# %% [markdown]
# ### Step 6. Repeated eigenvalues: which modes have a derivative?
#
# A cantilever of square section bends in every direction at the same frequency. In general, let
# $m$ modes share one $\lambda$, and put them in the columns of $\Psi$, with $\Psi^T M\Psi = I$.
# Every combination of them is a mode too, and an eigensolver may return any.
#
# Now deepen the section, however slightly. Only two directions remain modes: along the depth and
# along the width. A mode that pointed between them has *jumped*, and a jump has no derivative. We
# need the combinations $Z = \Psi\Gamma$ that don't jump. They are called the **adjacent modes**.
#
# Put their eigenvalues in a diagonal matrix $\Lambda(p)$, which equals $\lambda I$ only at $p = 0$.
# Its derivative $\Lambda'$ holds the slopes, and (A) holds column by column:
#
# $$GZ' - MZ\Lambda' = -HZ. \tag{A2}$$
#
# Multiply by $\Psi^T$. As in step 1, $\Psi^T G = 0$ removes $Z'$, and $\Psi^T M Z = \Gamma$. This
# leaves an eigenproblem of size $m$ (eq. 17):
#
# $$(\Psi^T H\Psi)\,\Gamma = \Gamma\Lambda'.$$
#
# Its eigenvalues are the slopes, and its eigenvectors pick the adjacent modes. The matrix is
# symmetric, so $\Gamma^T\Gamma = I$. Hence $Z^T M Z = I$ and $Z^T H Z = \Lambda'$. Below we turn
# the pair by 30° on purpose, to see this undone.

# %%
short = sd.structures.square_beam(elements=3)  # along x; its width is along y, its depth along z
K, M = dense(short.K, short.M)
dK, dM = dense(*short.derivatives("depth"))
pair = sd.modes(K, M, 2)
lam = pair.eigenvalues[0]
G, H = K - lam * M, dK - lam * dM

cos, sin = np.cos(np.radians(30)), np.sin(np.radians(30))
Psi = pair.shapes @ [[cos, -sin], [sin, cos]]
rates, Gamma = linalg.eigh(Psi.T @ H @ Psi)
Z = Psi @ Gamma
beam_case = K, M, dK, dM, lam, G, H, Z, rates


def tip_angles(shapes):
    """Return the line along which each shape moves the tip, in degrees from the y axis."""
    y, z = shapes[short.dof(3, "uy")], shapes[short.dof(3, "uz")]
    return np.degrees(np.arctan2(z, y)).round(6) % 180


columns = {"Ψ": tip_angles(Psi), "Z": tip_angles(Z), "λ′ of Z (rad²/s² per m)": rates.round()}
Table("Direction of the tip's motion, in degrees from the y axis", columns)

# %% [markdown]
# Bending along $y$ has $\lambda' = 0$, because its stiffness and its mass both grow in proportion
# to the depth. Bending along $z$ gains stiffness as the depth cubed, and its eigenvalue rises.
#
# ### Step 7. Dailey: how the adjacent modes turn
#
# Follow Nelson. Hold $m$ DOFs to get one solution $V$ of $GV = MZ\Lambda' - HZ$, and write
#
# $$Z' = V + ZC.$$
#
# The $m \times m$ matrix $C$ (no relation to damping) is unknown. Its diagonal comes from (B),
# exactly as $c$ did:
#
# $$C_{ii} = \left(-Z^T M V - \tfrac12 Z^T M' Z\right)_{ii}.$$
#
# Its other entries say how fast the modes turn into one another. The first derivative of the
# eigenproblem is blind to that, since $GZC = 0$. So we differentiate $KZ = MZ\Lambda$ **twice**.
# Once gives
#
# $$K'Z + KZ' = M'Z\Lambda + MZ'\Lambda + MZ\Lambda',$$
#
# and once more
#
# $$K''Z + 2K'Z' + KZ'' = (M''Z + 2M'Z' + MZ'')\Lambda + 2(M'Z + MZ')\Lambda' + MZ\Lambda''.$$
#
# Only now set $\Lambda = \lambda I$, and collect $G$ and $H$:
#
# $$(K'' - \lambda M'')Z + 2HZ' + GZ'' - 2M'Z\Lambda' - 2MZ'\Lambda' - MZ\Lambda'' = 0.$$
#
# Multiply by $\tfrac12 Z^T$, which removes $Z''$, and insert $Z' = V + ZC$. Since $Z^T M Z = I$
# and, by step 6, $Z^T H Z = \Lambda'$, the two terms with $C$ become $\Lambda' C$ and
# $-C\Lambda'$. Move them and $\Lambda''$ to one side (eq. 24):
#
# $$C\Lambda' - \Lambda' C + \tfrac12\Lambda'' = R, \qquad
# R = Z^T H V - Z^T(M'Z + MV)\Lambda' + \tfrac12 Z^T(K'' - \lambda M'')Z.$$
#
# Everything in $R$ is known. The matrix $\Lambda''$ is diagonal, and
# $(C\Lambda' - \Lambda' C)_{ij} = C_{ij}(\lambda_j' - \lambda_i')$. So off the diagonal,
#
# $$C_{ij} = \frac{R_{ij}}{\lambda_j' - \lambda_i'}, \qquad i \ne j.$$
#
# The slopes must differ for this to work. (Our copy drops these primes in eq. 25, and the one on
# $M'$ in the first term of eq. 24.)
#
# Which $m$ DOFs should we hold? No combination of the modes may vanish at all of them, so those
# rows of $Z$ must be independent. A pivoted QR factorisation finds such rows: it takes the longest,
# then the one that sticks out furthest from those taken, and so on.


# %%
def completed(V, Z, rates, H, M, dM, H2):
    """Return Z′ = V + Z C, from any solution V. H2 is K″ − λM″."""
    C = -Z.T @ M @ V - 0.5 * Z.T @ dM @ Z
    R = Z.T @ H @ V - Z.T @ (dM @ Z + M @ V) @ np.diag(rates) + 0.5 * Z.T @ H2 @ Z
    for i, j in np.argwhere(~np.eye(len(rates), dtype=bool)):
        C[i, j] = R[i, j] / (rates[j] - rates[i])
    return V + Z @ C


def independent_rows(Z):
    _, _, best_first = linalg.qr(Z.T, pivoting=True)
    return best_first[: Z.shape[1]]


def deeper_beam(p):
    changed = short.with_properties(depth=0.5 + p)
    return dense(changed.K, changed.M)


K, M, dK, dM, lam, G, H, Z, rates = beam_case
d2K, d2M = dense(*short.derivatives("depth", order=2))
V = solve_held(G, M @ Z @ np.diag(rates) - H @ Z, held=independent_rows(Z))
by_dailey = completed(V, Z, rates, H, M, dM, d2K - lam * d2M)

fd_rates, fd_shapes = finite_differences(deeper_beam, Z, step=1e-3)
agree("Λ′ and finite differences", rates, fd_rates, tolerance=1e-6)
agree("Dailey and finite differences", by_dailey, fd_shapes, tolerance=1e-4)

result = eigen_derivatives(K, M, dK, dM, pair, d2K=d2K, d2M=d2M, method="dailey")
signs = np.sign((result.shapes.T @ M @ Z).diagonal())
agree("sdlib's dailey and ours", result.d_shapes * signs, by_dailey, tolerance=1e-9)

# %% [markdown]
# On this beam $R$ is diagonal: its modes keep their directions. So these checks have not yet tested
# $C_{ij}$. Section 6 does, on modes that turn.
#
# The paper offers a shorter way, with no second derivatives. Border $G$ with all $m$ modes, and
# use (B) in matrix form, $Z^T M Z' = -\tfrac12 Z^T M' Z$ (eqs. 32 and 33):
#
# $$\begin{bmatrix} G & -MZ \\ -Z^T M & 0 \end{bmatrix}
# \begin{bmatrix} Z' \\ \Lambda' \end{bmatrix}
# = \begin{bmatrix} -HZ \\ \tfrac12 Z^T M' Z \end{bmatrix}.$$
#
# On this beam it agrees with Dailey. But Dailey's formula contains $K''$. Can a method that never
# sees $K''$ always be right? Keep the question in mind.

# %%
K, M, dK, dM, lam, G, H, Z, rates = beam_case
agree("The border and Dailey", bordered(G, H, M, dM, Z)[0], by_dailey, tolerance=1e-9)

# %% [markdown]
# ### Step 8. The bordered matrix is never singular
#
# The paper's proof (eqs. 34 to 41) writes down every eigenpair of $K^* q = \gamma M^* q$, where
# $M^* = \operatorname{diag}(M, I)$ and $M$ is positive definite. Let $Z_i$ be column $i$ of $Z$,
# and $I_i$ column $i$ of the $m \times m$ identity. From $GZ_i = 0$ and $Z^T M Z_i = I_i$,
#
# $$K^* \begin{bmatrix} Z_i \\ \pm I_i \end{bmatrix}
# = \begin{bmatrix} \mp MZ_i \\ -I_i \end{bmatrix}
# = \mp M^* \begin{bmatrix} Z_i \\ \pm I_i \end{bmatrix}.$$
#
# That gives $\gamma = -1$ and $\gamma = +1$, $m$ times each. Every other mode $\phi_k$ of the
# structure has $Z^T M\phi_k = 0$, so
#
# $$K^* \begin{bmatrix} \phi_k \\ 0 \end{bmatrix}
# = (\lambda_k - \lambda)\, M^* \begin{bmatrix} \phi_k \\ 0 \end{bmatrix}.$$
#
# With $n$ DOFs there are $n - m$ of those, which makes $n + m$ in all: the list is complete. The
# border has replaced each zero eigenvalue of $G$ by the pair $\pm1$. The product of all the
# $\gamma$ is $\det K^* / \det M^*$, so
#
# $$\det K^* = (-1)^m \det M \prod_{\text{other modes}} (\lambda_k - \lambda) \ne 0,$$
#
# provided that $Z$ holds *every* mode with the eigenvalue $\lambda$. We check it on the beam, where
# $m = 2$, and then leave one of the two modes out.

# %%
K, M, dK, dM, lam, G, H, Z, rates = beam_case
K_star, M_star = with_border(G, M @ Z), linalg.block_diag(M, np.eye(2))
gaps = linalg.eigvalsh(K, M)[2:] - lam
gamma = linalg.eigvalsh(K_star, M_star)
ratios = gamma / np.r_[-1, -1, 1, 1, gaps]
agree("Each γ and its predicted value", ratios, np.ones(len(gamma)), tolerance=1e-6)

determinant = (-1) ** 2 * np.linalg.det(M) * gaps.prod()
agree("det K* and the formula", np.linalg.det(K_star), determinant, tolerance=1e-6)

half = linalg.eigvalsh(with_border(G, M @ Z[:, :1]), M_star[:-1, :-1])
print("Smallest |γ| with one mode left out of the border:", abs(half).min().round(6))
smallest = abs(gamma).min()
claim("K* is not singular", smallest > 0.5, f"the smallest |γ| is {smallest:.4f}")

# %% [markdown]
# ## 4. The paper's examples
#
# From here on sdlib does the work, with the same algebra on sparse matrices. The code gives each
# printed number a verdict: **reproduced** within the stated tolerance, **corrected** where the
# paper's own numbers reveal a misprint and we match the mended value, or **does not hold**.
# Read this section for its tables. Most of its code only lines our rows up with the paper's.
#
# ### The plate: distinct eigenvalues
#
# The parameter is the thickness $t$ of the whole plate. The paper gives the counts of nodes and
# elements, $E = 1.05 \times 10^6$ and $\nu = 0.3$. The drawing with the size is lost from our copy,
# and the printed density, 7850, doesn't fit the tables. We infer $6 \times 3$ with $t = 0.01$, use
# discrete Kirchhoff triangles with lumped mass, and **fit one number**, the density
# $2.588 \times 10^{-3}$. That fixes the overall scale of the eigenvalues, but not their ratios.
# We follow the paper in calling the units SI, though no real material has these values.

# %%
plate_modes = sd.modes(plate.K, plate.M, 10)
plate_dK, plate_dM = plate.derivatives("thickness")
on_plate = eigen_derivatives(plate.K, plate.M, plate_dK, plate_dM, plate_modes, method="bordered")

print(plate)
draw(plate, unit="m", title="The plate, clamped along x = 0")

# %% [markdown]
# This example has a closed form. Since $K \propto t^3$ and $M \propto t$, the eigenvalues grow as
# $t^2$. The shapes keep their form, and shrink as $t^{-1/2}$ to keep $\phi^T M\phi = 1$. Hence
#
# $$\lambda' = \frac{2\lambda}{t}, \qquad \phi' = -\frac{\phi}{2t}.$$
#
# That checks our result. It also lets Table 6 check itself: each eigenvalue must be $t/2$ times
# the derivative printed beside it.

# %%
t = 0.01
agree("λ′ and 2λ/t", on_plate.d_eigenvalues, 2 * plate_modes.eigenvalues / t, tolerance=1e-9)
agree("φ′ and −φ/2t", on_plate.d_shapes, -plate_modes.shapes / (2 * t), tolerance=1e-9)

table6 = printed_table("derivatives", 6)
compare("Table 6: λ′ by mode", table6["derivative"], on_plate.d_eigenvalues, tolerance=3e-4)

# %%
compare(
    "Table 6: λ by mode",
    table6["eigenvalue"],
    on_plate.eigenvalues,
    corrected=table6["derivative"] * t / 2,
    tolerance=3e-4,
)

# %% [markdown]
# Three eigenvalues contradict their own derivatives, and each looks like two swapped digits:
# 33.**78**2 for 33.**87**2, 65**76** for 65**67**, and 655**71** for 655**17** (the
# printed derivative is rounded, and allows anything from 65513 to 65517).
#
# Table 7 lists $\phi'$ of modes 1 and 3 at two nodes beside the clamp and two at the far corner.
# A node's three rows are its deflection $w$ and the slopes $\partial w/\partial x$ and
# $\partial w/\partial y$. Each two nodes are 0.25 apart in $y$, so this table too can check itself:
# the difference of their deflections must go with the mean of their slopes $\partial w/\partial y$.

# %%
table7 = printed_table("derivatives", 7)
printed7 = np.r_[table7["mode_1"], table7["mode_3"]]
rows7 = [f"mode {mode}, row {row}" for mode in (1, 3) for row in table7["row"]]

suspects = ["mode 1, row 933", "mode 1, row 936"]
suspects += ["mode 3, row 3", "mode 3, row 932", "mode 3, row 934", "mode 3, row 935"]
mended = np.where(np.isin(rows7, suspects), -printed7, printed7)

columns = {"nodes": ["mode 1, clamp", "mode 1, corner", "mode 3, clamp", "mode 3, corner"]}
for name, values in ("printed", printed7), ("mended", mended):
    w1, _, slope1, w2, _, slope2 = values.reshape(4, 6).T
    columns |= {f"{name}: Δw/Δy": (w2 - w1) / 0.25, f"{name}: mean slope": (slope1 + slope2) / 2}
Table("Table 7 against itself", columns, digits=3)

# %% [markdown]
# As printed, three of the four pairs contradict themselves. Changing four signs removes the
# contradictions (beside the clamp the slope varies fast, so its mean is only a rough guide). Two
# more signs are suspect, in rows 932 and 935 of mode 3. Remember that $\phi'$ has the form of the
# mode itself. With $w = +4524$ and $\partial w/\partial x = -3785$ the free end would slope *back*
# towards the rest position, which no bending mode of a cantilever beam does; watch mode 3 at the
# top of this page. We change no digit, only these six signs.

# %%
ours = []
for mode in 0, 2:
    _, _, uz, rx, ry, _ = plate.nodal_values(on_plate.d_shapes[:, mode])[plate.nodes[:, 0] > 0].T
    values = np.column_stack([uz, -ry, rx]).ravel()[table7["row"] - 1]  # w, ∂w/∂x, ∂w/∂y
    ours.extend(values * -np.sign(values[0]))  # a mode's sign is free; the paper's rows start < 0

compare("Table 7: φ′", printed7, ours, rows=rows7, corrected=mended, tolerance=3e-4)

# %% [markdown]
# ### The beam: repeated eigenvalues
#
# This is the steel cantilever of step 6, 0.5 m square, now with 200 elements. The parameter is its
# depth $h$. The length is lost from our copy; 10 m fits. Each pair of modes shares a frequency,
# and the picture shows the adjacent modes of the second pair.

# %%
beam = sd.structures.square_beam()
beam_modes = sd.modes(beam.K, beam.M, 10)
beam_dK, beam_dM = beam.derivatives("depth")
beam_d2K, beam_d2M = beam.derivatives("depth", order=2)
on_beam = eigen_derivatives(
    beam.K, beam.M, beam_dK, beam_dM, beam_modes, d2K=beam_d2K, d2M=beam_d2M
)

print(beam)
titles = [f"Mode {k + 1}: {beam_modes.hertz[k]:.2f} Hz, along {'yz'[k % 2]}" for k in range(10)]
figure([draw(beam, shape=on_beam.shapes[:, k], title=titles[k]) for k in (2, 3)])

# %%
table9 = printed_table("derivatives", 9)
compare("Table 9: λ by mode", table9["eigenvalue"], on_beam.eigenvalues, tolerance=3e-5)

# %% [markdown]
# Our mass matrix includes the **rotary inertia** of the sections, which is their resistance to
# being turned as the beam bends. So must the paper's, for without it the eigenvalues miss:

# %%
plain = sd.structures.square_beam(rotary_inertia=False)
misses = sd.modes(plain.K, plain.M, 10).eigenvalues / table9["eigenvalue"] - 1
print("Without rotary inertia, by pair:", ", ".join(f"{miss:+.1%}" for miss in misses[::2]))

# %% [markdown]
# Now the derivatives. In the odd rows the exact value is 0, as step 6 explained, and the paper
# prints its rounding errors. The even rows are a surprise.

# %%
compare(
    "Table 9: λ′ by mode", table9["derivative"], on_beam.d_eigenvalues, tolerance=3e-5, zero=0.01
)

# %% [markdown]
# Who is right? Finite differences side with us. The printed values are instead $2\lambda/h$, which
# would be true if $M$ were proportional to $h$, as it was for the plate. But for bending along $z$
# the rotary inertia grows as $h^3$.

# %%
h, step = 0.5, 0.005
deeper, shallower = (sd.structures.square_beam(depth=h + p) for p in (step, -step))
# Bending along z is the higher mode of each pair when deeper, and the lower when shallower.
above = sd.modes(deeper.K, deeper.M, 10).eigenvalues[1::2]
below = sd.modes(shallower.K, shallower.M, 10).eigenvalues[0::2]

ratios = on_beam.d_eigenvalues[1::2] / ((above - below) / (2 * step))
agree("Each of our λ′ and finite differences", ratios, np.ones(5), tolerance=2e-4)
ratios = table9["derivative"][1::2] / (2 * table9["eigenvalue"][1::2] / h)
agree("Each printed λ′ and the printed 2λ/h", ratios, np.ones(5), tolerance=1e-4)

# %% [markdown]
# So the paper has the rotary inertia in $M$, but takes $M' = M/h$. If we make the same
# simplification, Table 9 comes out, and so does Table 10. The method is not at fault here; its
# input is.

# %%
simplified = eigen_derivatives(beam.K, beam.M, beam_dK, beam.M / h, beam_modes, d2K=beam_d2K)
compare(
    "Table 9: λ′ by mode, with M′ = M/h",
    table9["derivative"],
    simplified.d_eigenvalues,
    tolerance=3e-5,
    zero=0.01,
)

# %% [markdown]
# Table 10 lists $\phi'$ of modes 3 and 4. Each DOF moves in just one of the two, so each row has
# one zero. We check the zeros and show the other entries.

# %%
table10 = printed_table("derivatives", 10)
printed = np.column_stack([table10["mode_3"], table10["mode_4"]])
moves = printed != 0
names = [f"mode {3 + k}, row {table10['row'][i]}" for i, k in np.argwhere(moves)]


def as_in_table10(result):
    values = result.d_shapes[table10["row"] - 1, 2:4]
    return values * np.sign((values * printed).sum(axis=0))  # a mode's sign is free


ours = as_in_table10(simplified)
agree("Table 10 and ours, zeros included,", ours, printed, tolerance=3e-5)
compare("Table 10: φ′, with M′ = M/h", printed[moves], ours[moves], rows=names, tolerance=3e-5)

# %% [markdown]
# With the true $M'$, mode 3 stays as it is and mode 4, which bends along $z$, changes:

# %%
true = as_in_table10(on_beam)
agree(
    "Mode 3 with the true M′ and with M/h",
    true[:, 0],
    as_in_table10(simplified)[:, 0],
    tolerance=1e-6,
)
rows = moves[:, 1]
compare(
    "Table 10: φ′ of mode 4 by row, with the true M′",
    printed[rows, 1],
    true[rows, 1],
    rows=table10["row"][rows],
    tolerance=3e-5,
)

# %% [markdown]
# ### The timings
#
# Tables 8 and 11 time ten eigenpair derivatives on a workstation of 0.9 MFlops. In Table 8 the
# steps of two methods don't add up to their printed totals. The text gives 46.8 s for the bordered
# method, so its 409.0 is a slip. We use the sums, and time the same work on this computer. These
# figures change from run to run, so they get no verdict.

# %% tags=["nbval-ignore-output"]
on_the_plate = partial(eigen_derivatives, plate.K, plate.M, plate_dK, plate_dM, plate_modes)
on_the_beam = partial(
    eigen_derivatives, beam.K, beam.M, beam_dK, beam_dM, beam_modes, d2K=beam_d2K, d2M=beam_d2M
)


def timed_again(number, run):
    table = printed_table("derivatives", number)
    total = table["step"] == "total"
    methods = table["method"][total].tolist()  # the last is "bordered"
    sums = np.array([table["seconds"][~total & (table["method"] == m)].sum() for m in methods])
    seconds = np.array([*timings({m: partial(run, method=m) for m in methods}).values()])
    columns = {
        "method": methods,
        "printed total (s)": table["seconds"][total],
        "sum of its steps (s)": sums,
        "÷ bordered": (sums / sums[-1]).round(2),
        "here (ms)": (1000 * seconds).round(),
        "here ÷ bordered": (seconds / seconds[-1]).round(2),
    }
    return Table(f"Table {number}, timed again", columns)


timed_again(8, on_the_plate)

# %% tags=["nbval-ignore-output"]
with warnings.catch_warnings(action="ignore", category=sd.AccuracyWarning):  # section 6 explains
    table11 = timed_again(11, on_the_beam)
table11

# %% [markdown]
# The paper puts Rudisill and Chu's ninefold cost down to their unsymmetric matrix, which doesn't
# suit a symmetric band solver. sdlib gives all four methods the same sparse LU solver, which
# doesn't need symmetry. Each method then does one factorisation of about the same size for each
# eigenvalue, so expect ratios near 1, with Nelson and Dailey a little ahead for having no border.
# Today you can choose a method for being right, and not for its speed.
#
# ## 5. Predict, then move the sliders
#
# ### How large a change can a derivative predict?
#
# Back to the portal frame. We change the depth of its left column by $p$, and compare
# $\lambda + \lambda' p$ and $\phi + \phi' p$ with a fresh solution.
#
# **Predict:** if changing the column's depth by 10 % leaves some error, how much does 20 % leave?
# Which of the three modes will be the hardest to predict?

# %%
on_frame = eigen_derivatives(frame.K, frame.M, frame_dK, frame_dM, frame_modes)
changes = np.arange(-50, 51, 2)  # per cent of the depth
solved = {change: sd.modes(*deeper_column(0.4 * change / 100), 3) for change in changes}


def prediction(change, mode):
    j, p = mode - 1, 0.4 * change / 100
    lam = on_frame.eigenvalues[j] + on_frame.d_eigenvalues[j] * p
    phi = on_frame.shapes[:, j] + on_frame.d_shapes[:, j] * p
    exact = solved[change].shapes[:, j]
    return {
        "error": 100 * (lam / solved[change].eigenvalues[j] - 1),
        "predicted": phi,
        "exact": exact * np.sign(exact @ frame.M @ phi),
    }


def draw_prediction(data):
    j = data["mode"] - 1
    exact = np.array([found.eigenvalues[j] for found in solved.values()]) / on_frame.eigenvalues[j]
    tangent = 1 + on_frame.d_eigenvalues[j] / on_frame.eigenvalues[j] * 0.4 * changes / 100
    title = f"The predicted λ is off by {data['error']:+.2f} %"
    curves = Panel("change of depth (%)", "λ / original λ", title=title, ylim=(0.4, 1.7))
    curves.line(changes, exact, "solved again").line(changes, tangent, "predicted", dashed=True)
    shapes = draw(frame, shape=data["exact"], overlay=data["predicted"], title=f"Mode {j + 1}")
    return [curves.rule(data["change"]), shapes]


sliders = {
    "change": Slider("change of depth (%)", changes, start=30),
    "mode": Slider("mode", [1, 2, 3]),
}
reach = Explorer(prediction, draw_prediction, sliders)
reach

# %% [markdown]
# An explorer hands over its numbers too: `reach.data` holds those of the picture, and
# `reach.sweep("change")` those of a whole slider. Here are the errors for the three modes.

# %%
columns = {"change (%)": [-40, -20, -10, 2, 4, 10, 20, 40]}
for mode in 1, 2, 3:
    reach.set(mode=mode)
    swept = reach.sweep("change")
    columns[f"mode {mode}"] = swept["error"][np.isin(swept["change"], columns["change (%)"])]
reach.set(mode=1)
nearby = ", ".join(f"{f:.1f}" for f in sd.modes(frame.K, frame.M, 4).hertz)
Table("Error of the predicted λ (%)", columns, digits=2, note=f"Modes 1 to 4 lie at {nearby} Hz.")

# %% [markdown]
# While the change is small, doubling it makes the error about four times as large: the first term
# that a tangent leaves out is $\tfrac12\lambda'' p^2$. Mode 3 is the hardest to predict, above all
# when the column is weakened. It has a close neighbour, mode 4, and the next explorer shows what
# neighbours do to each other.
#
# ### What becomes of a double eigenvalue?
#
# Take the square cantilever and vary its depth through 0.5 m. A spring can hold its tip, at 45°
# between $y$ and $z$. The left picture shows the two lowest frequencies with their tangents. The
# right one looks along the beam, and shows the lines along which its tip moves.
#
# **Predict:** without the tip spring, the cantilever's two frequencies cross at the square section.
# Do they still cross with it? What must the mode shapes do on the way?

# %%
depths, springs = np.linspace(0.48, 0.52, 41), [0, 10, 20, 50, 100, 200]  # m, kN/m
diagonal = np.zeros(len(short.dofs))
tip = [short.dof(3, "uy"), short.dof(3, "uz")]
diagonal[tip] = np.sqrt(0.5)
prop = 1000 * np.outer(diagonal, diagonal)  # the stiffness matrix of a 1 kN/m spring at 45°
sections = {depth: short.with_properties(depth=depth) for depth in depths}


@cache
def frequencies(spring):
    matrices = [dense(model.K, model.M) for model in sections.values()]
    values = [linalg.eigvalsh(K + spring * prop, M)[:2] for K, M in matrices]
    return np.sqrt(values) / (2 * np.pi)


def splitting(depth, spring):
    model = sections[depth]
    K, M = model.K + spring * prop, model.M
    d2K, d2M = model.derivatives("depth", order=2)
    found = sd.modes(K, M, 2)
    result = eigen_derivatives(K, M, *model.derivatives("depth"), found, d2K=d2K, d2M=d2M)
    (y, z), (dy, dz) = result.shapes[tip], result.d_shapes[tip]
    return {
        "hertz": found.hertz,
        "slopes": result.d_eigenvalues / (8 * np.pi**2 * found.hertz),  # from λ = (2πf)²
        "directions": result.shapes[tip] / np.hypot(y, z),
        "turning": np.degrees(abs(y * dz - z * dy) / (y**2 + z**2))[0] / 1000,  # degrees per mm
    }


def draw_splitting(data):
    title = f"Gap: {np.ptp(data['hertz']):.3f} Hz"
    curves = Panel("depth (m)", "f (Hz)", title=title, xlim=(0.48, 0.52), ylim=(3.98, 4.46))
    title = f"The modes turn by {data['turning']:.1f}° per mm of depth"
    box = {"xlim": (-1.1, 1.1), "ylim": (-1.1, 1.1), "to_scale": True}
    ends = Panel("tip motion along y (relative)", "along z (relative)", title=title, **box)
    ends.line([-0.7, 0.7], [-0.7, 0.7], "the spring's line", color="0.7", dashed=True)
    near = np.array([-0.005, 0.005])
    for k in 0, 1:
        curves.line(depths, frequencies(data["spring"])[:, k], f"mode {k + 1}", color=k)
        ends.line(*np.outer(data["directions"][:, k], [-1, 1]), f"mode {k + 1}", color=k)
    tangents = data["hertz"] + np.outer(near, data["slopes"])
    curves.line(data["depth"] + near, tangents, "tangents", color="black", dashed=True)
    return [curves.points(data["depth"], data["hertz"], color="black"), ends]


sliders = {
    "depth": Slider("depth (m)", depths, start=0.497),
    "spring": Slider("tip spring (kN/m)", springs, start=50),
}
veering = Explorer(splitting, draw_splitting, sliders)
veering

# %% [markdown]
# With no spring the frequencies **split** along two straight lines, and the shapes never turn;
# they only trade their numbers at the crossing. There, neither "mode 1" nor "mode 2" has a slope,
# for each curve has a corner. The two slopes of step 6 belong to the two straight lines.
#
# With the spring the curves approach and **veer** apart, while the shapes swing round to trade
# directions. The weaker the spring, the narrower the gap and the faster the swing. Every
# derivative is still exact, but it predicts well only over a small part of that swing.
#
# ### Where does thickness raise a frequency?
#
# Give each element $e$ of the plate its own thickness $t_e$. Its $K'$ and $M'$ are zero outside its
# own nine DOFs, so step 1 needs only the part $\phi_e$ of the mode at those DOFs:
#
# $$\frac{\partial\lambda}{\partial t_e} = \phi_e^T\,(K_e' - \lambda M_e')\,\phi_e.$$
#
# That is 576 products of size nine, with nothing to solve. Thickening every element alike is the
# case of Table 6, so the 576 values must add up to its $\lambda'$. The map shows each value divided
# by their mean: material at a place marked 5 does five times the good of material spread evenly.
#
# **Predict:** is there anywhere that added thickness *lowers* the first frequency?

# %%
dKe, dMe, dofs = plate.element_derivatives("thickness")
gradient = eigenvalue_gradient(plate.K, plate.M, dKe, dMe, dofs, plate_modes)  # modes × elements
agree(
    "The sum over the elements and λ′", gradient.sum(axis=1), on_plate.d_eigenvalues, tolerance=1e-9
)


def benefit(mode):
    return {"benefit": gradient[mode - 1] / gradient[mode - 1].mean()}


def draw_benefit(data):
    j = data["mode"] - 1
    title = f"Mode {j + 1}: {plate_modes.hertz[j]:.3g} Hz"
    shape = draw(plate, shape=plate_modes.shapes[:, j], title=title)
    title = f"Thickening lowers f on {np.mean(data['benefit'] < 0):.0%} of the plate"
    colors = {"values": data["benefit"], "limits": (-8, 8), "label": "∂λ/∂tₑ, relative to its mean"}
    return [shape, draw(plate, title=title, unit="m", **colors)]


where = Explorer(benefit, draw_benefit, {"mode": Slider("mode", range(1, 11))})
where

# %% [markdown]
# In mode 1, material helps at the clamp, where the plate bends. Near the free end, which moves but
# hardly bends, it does harm. So we can answer the opening question: spend the 5 % on the best
# quarter of the elements, making each 20 % thicker.

# %%
order = np.argsort(gradient[0])
plans = {"evenly": np.full(576, 0.05 * t)}
for name, chosen in ("on the best quarter", order[-144:]), ("on the worst quarter", order[:144]):
    plans[name] = 0.2 * t * np.isin(range(576), chosen)

lam, predicted, exact = plate_modes.eigenvalues[0], [], []
for added in plans.values():
    changed = plate.with_properties(thickness=t + added)
    predicted.append(lam + gradient[0] @ added)
    exact.append(sd.modes(changed.K, changed.M, 1).eigenvalues[0])

predicted, exact = (100 * (np.sqrt([predicted, exact] / lam) - 1)).round(1)
columns = {"5 % more mass": plans, "predicted": predicted, "solved again": exact}
Table("Change of the first frequency (%)", columns)

# %% [markdown]
# The same material does nearly four times as much good near the clamp as it does spread evenly,
# and at the free end it lowers the frequency. One eigenproblem was enough to see that coming.
#
# ## 6. Where the method fails
#
# ### Repeated modes that turn
#
# The paper calls its method exact for repeated eigenvalues too. Try it on three DOFs, with $M = I$:
#
# $$K(p) = \begin{bmatrix} 1 & 0 & 0 \\ 0 & 1 & 0 \\ 0 & 0 & 3 \end{bmatrix} +
# p \begin{bmatrix} 1 & 0 & 1 \\ 0 & 2 & 2 \\ 1 & 2 & 0 \end{bmatrix}.$$
#
# The eigenvalue 1 is double. The top left block of $K'$ is diagonal, so by step 6 the adjacent
# modes are the first two unit vectors, with the slopes 1 and 2.

# %%
K, M = np.diag([1.0, 1, 3]), np.eye(3)
dK, dM = np.array([[1.0, 0, 1], [0, 2, 2], [1, 2, 0]]), np.zeros((3, 3))
G, H, Z = K - M, dK, np.eye(3)[:, :2]

by_border, rates = bordered(G, H, M, dM, Z)
fd_rates, fd_shapes = finite_differences(lambda p: (K + p * dK, M), Z, step=1e-4)
agree("Λ′ and finite differences", rates, fd_rates, tolerance=1e-6)

columns = {"DOF": [1, 2, 3]}
for name, values in ("eq. 33", by_border), ("finite differences", fd_shapes):
    columns |= {f"{name}: Z₁′": values[:, 0].round(5), f"{name}: Z₂′": values[:, 1].round(5)}
error = abs(by_border - fd_shapes).max() / abs(fd_shapes).max()
small_case = K, M, dK, dM, H, Z, by_border, rates, fd_shapes
Table("The derivatives of the two shapes", columns)

# %%
claim("Eq. 33 is exact for repeated eigenvalues", error < 1e-6, f"Z′ is off by {error:.0%}")

# %% [markdown]
# The slopes are right, but $Z'$ is wrong, and not by rounding. The fault is in eq. 32.
# Differentiating $Z^T M Z = I$ really gives
#
# $$Z^T M Z' + (Z^T M Z')^T = -Z^T M' Z.$$
#
# With one mode the two terms on the left are the same number, and we get (B). With several they are
# a matrix and its transpose, so for $A = Z^T M Z'$ only the *symmetric part* $\tfrac12(A + A^T)$ is
# fixed. Eq. 32 silently sets the *skew part* $\tfrac12(A - A^T)$ to zero. That part is the $+1$ and
# $-1$ in the table above: mode 1 gains as much of mode 2 as mode 2 loses of mode 1, which is a
# turning of the pair. The paper's beam can't reveal this, because its two planes of bending never
# couple.
#
# **The repair.** The bordered solution does satisfy (A2), so it can serve as the $V$ of step 7.
# Keep the border and add Dailey's $C$. This is sdlib's default method.

# %%
K, M, dK, dM, H, Z, by_border, rates, fd_shapes = small_case
repaired = completed(by_border, Z, rates, H, M, dM, H2=np.zeros((3, 3)))
result = eigen_derivatives(K, M, dK, dM, sd.modes(K, M, 2), d2K=0)

agree("The repair and finite differences", repaired, fd_shapes, tolerance=1e-6)
agree("sdlib's default and the repair", result.d_shapes, repaired, tolerance=1e-12)

# %% [markdown]
# It matters in structures too. Let one parameter both deepen the square cantilever and stiffen the
# 45° spring at its tip, by 1 kN/m for each millimetre. This couples the planes, and it brings in
# $M'$ and $K''$, which the three DOFs lacked.


# %%
def deeper_and_propped(p):
    K, M = deeper_beam(p)
    return K + 1000 * p * prop, M


K, M = deeper_and_propped(0)
dK, dM = dense(*short.derivatives("depth"))
dK = dK + 1000 * prop
d2K, d2M = dense(*short.derivatives("depth", order=2))

result = eigen_derivatives(K, M, dK, dM, pair, d2K=d2K, d2M=d2M)
lam, Z, rates = result.eigenvalues[0], result.shapes, result.d_eigenvalues
G, H = K - lam * M, dK - lam * dM
by_border, _ = bordered(G, H, M, dM, Z)
repaired = completed(by_border, Z, rates, H, M, dM, d2K - lam * d2M)
_, fd_shapes = finite_differences(deeper_and_propped, Z, step=1e-3)

print(f"Eq. 33 is off by {abs(by_border - fd_shapes).max() / abs(fd_shapes).max():.0%}")
agree("The repair and finite differences", repaired, fd_shapes, tolerance=1e-4)
agree("sdlib's default and the repair", result.d_shapes, repaired, tolerance=1e-9)

# %% [markdown]
# If the *slopes* repeat as well, the formula for $C_{ij}$ divides by zero, and higher derivatives
# decide how the modes turn. sdlib then warns you. Its $\lambda'$ is still right.
#
# ### Dailey's choice of DOFs
#
# As the paper gives it (Table 3), Dailey's method holds the DOF where each mode is largest, or the
# next largest if that one is taken. But two modes may move alike at both of those DOFs. Their
# difference then passes through the supports untouched, and the matrix stays singular. Pivoted QR
# looks for independent rows, and can't be fooled like this.

# %%
Z = np.array([[3, 3, 2, 2, 2, 2, 1, 1], [3, 3, -2, -2, -2, -2, -1, -1]]).T / 6
G = np.eye(8) - Z @ Z.T  # singular along both columns of Z, and nowhere else

ranks = []
for held in [0, 1], independent_rows(Z):  # the largest entries, and then pivoted QR
    rest = np.delete(np.delete(G, held, axis=0), held, axis=1)
    ranks.append(np.linalg.matrix_rank(rest, 1e-12))
found = "the 6 × 6 matrix has rank {}; with pivoted QR, {}".format(*ranks)
claim("Dailey's choice of DOFs leaves a regular matrix", ranks[0] == 6, found)

# %% [markdown]
# ### Not singular is not the same as stable
#
# The paper offers step 8 as a proof of numerical stability. But the proof sets the pure numbers
# $\pm1$ beside gaps $\lambda_k - \lambda$ that have units, and $G$ itself mixes translations with
# rotations. So the condition number of $K^*$ depends on the units you happen to use. (It is the
# most by which a solve can magnify a relative error: at $10^9$, nine of sixteen digits are at
# risk.)
#
# The repair is to scale. Divide row and column $i$ of $G$ by $\sqrt{K_{ii} + \lambda M_{ii}}$, do
# the same to the border's entries, and then give the border unit length. Here is mode 1 of the
# portal frame in three systems of units.

# %%
units = {"m, kg, s": (1, 1), "mm, tonne, s": (1e-3, 1e3), "mm, kg, s": (1e-3, 1)}
columns = {"units": units, "as printed": [], "scaled": []}
for length, mass in units.values():
    # Each new DOF is `size` old ones, and the new unit of energy is mass × length².
    size = np.array([1 if label == "rz" else length for _, label in frame.dofs])
    K, M = (A * np.outer(size, size) / (mass * length**2) for A in deeper_column(0))
    found = sd.modes(K, M, 1)
    lam = found.eigenvalues[0]
    G, border = K - lam * M, M @ found.shapes
    columns["as printed"].append(f"{np.linalg.cond(with_border(G, border)):.0e}")

    weights = np.sqrt((K + lam * M).diagonal())[:, None]
    G, border = G / weights / weights.T, border / weights
    columns["scaled"].append(round(np.linalg.cond(with_border(G, border / linalg.norm(border)))))
Table("Condition number of K*", columns)

# %% [markdown]
# A direct solver that pivots often survives bad scaling, as ours did in section 3, but a test of
# rank or an iterative solver may not. And it *must* pivot. Plain $LDL^T$ elimination, in the order
# printed, meets the singular $G$ before it reaches the border: for the two masses of section 2,
# $G = \begin{bmatrix} 1 & -1 \\ -1 & 1 \end{bmatrix}$ and the second pivot is exactly zero. sdlib
# scales $G$ as above, and pivots.
#
# ## 7. Exercises
#
# Replace each `None`, and run that cell and the check below it. The check says what is off without
# giving the answer away.
#
# **Exercise 1.1 (by hand).** In section 2, leave the springs alone and add $p$ to the left *mass*.
# Find $\lambda_1'$ and $\lambda_2'$.
#
# <details><summary>Hint</summary>
#
# Write down $K'$ and $M'$, and use step 1. Both modes must have $\phi^T M\phi = 1$.
#
# </details>

# %%
slopes = None  # [λ₁′, λ₂′]

# %% nbgrader={"grade": true, "grade_id": "check-1-1", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("1.1", slopes)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-1-1", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 1.1</summary>
#
# Now $K' = 0$ and $M'$ has a single 1, so $\lambda' = -\lambda\,\phi^T M'\phi$ is $-\lambda$ times
# the square of the left mass's entry. That square is $\tfrac12$ in both modes. Both frequencies
# fall, and here by the same fraction.
#
# ```python
# slopes = [-1 / 2, -3 / 2]
# check("1.1", slopes)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 1.2.** An accelerometer will be fixed to the tip (node 10) of the cantilever below.
# How fast does the lowest frequency change with its mass, in Hz per kg? Solve one eigenproblem.
#
# <details><summary>Hint</summary>
#
# A point mass adds to the diagonal of $M$, at each translation of its node: here `uy` and `uz`, as
# this beam can't stretch. Find $\lambda'$ first, and then use the chain rule.
#
# </details>

# %%
cantilever = sd.structures.square_beam(depth=0.6, elements=10)
hertz_per_kg = None  # cantilever.dof(10, "uy") is the row of one of the tip's translations

# %% nbgrader={"grade": true, "grade_id": "check-1-2", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("1.2", hertz_per_kg)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-1-2", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 1.2</summary>
#
# $M'$ has a 1 at each translation of the tip, so $\lambda' = -\lambda\,(\phi_y^2 + \phi_z^2)$
# there. From $\lambda = (2\pi f)^2$ follows $f'/f = \tfrac12\,\lambda'/\lambda$.
#
# ```python
# found = sd.modes(cantilever.K, cantilever.M, 1)
# at_tip = found.shapes[[cantilever.dof(10, "uy"), cantilever.dof(10, "uz")], 0]
# hertz_per_kg = -0.5 * found.hertz[0] * (at_tip @ at_tip)
# check("1.2", hertz_per_kg)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 1.3 (a fifth method).** For distinct eigenvalues, expand the derivative in all the
# modes: $\phi_j' = \sum_k a_k\phi_k$. Find each $a_k$ from (A) and (B), and write the function.
# What does your formula say about veering? Why is it a poor method for a large model?
#
# <details><summary>Hint</summary>
#
# Put the sum into (A), and multiply from the left by one other mode. That leaves one coefficient
# open, and (B) is still unused.
#
# </details>


# %%
def modal_sum(K, M, dK, dM, j):
    """Return the derivative of column j of sd.modes(K, M, len(K)).shapes."""
    return None


# %% nbgrader={"grade": true, "grade_id": "check-1-3", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("1.3", modal_sum)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-1-3", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 1.3</summary>
#
# Multiply (A) by $\phi_k^T$ with $k \ne j$. Orthogonality leaves
# $(\lambda_k - \lambda_j)\,a_k = -\phi_k^T H\phi_j$, and (B) gives
# $a_j = -\tfrac12\,\phi_j^T M'\phi_j$. A near neighbour makes $a_k$ large, which is the fast swing
# of veering. The sum is exact only with *all* the modes, whereas the methods of section 3 need
# just the one.
#
# ```python
# def modal_sum(K, M, dK, dM, j):
#     found = sd.modes(K, M, len(K))
#     lam, phi = found.eigenvalues[j], found.shapes[:, j]
#     gaps = lam - found.eigenvalues
#     gaps[j] = np.inf
#     a = found.shapes.T @ (dK - lam * dM) @ phi / gaps
#     a[j] = -0.5 * phi @ dM @ phi
#     return found.shapes @ a
#
#
# check("1.3", modal_sum)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 1.4.** In the three-DOF example of section 6, add $3p^2$ to $K_{12}$ and to $K_{21}$.
# Neither $K$ nor $K'$ changes at $p = 0$. Find $Z'$ for the same $Z$, by hand or with `completed`.
# What does this prove about any method that uses first derivatives only?
#
# <details><summary>Hint</summary>
#
# Only one term of $R$ in step 7 changes. What is the second derivative of $3p^2$?
#
# </details>

# %%
curved = None  # Z′, a 3 × 2 matrix

# %% nbgrader={"grade": true, "grade_id": "check-1-4", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("1.4", curved)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-1-4", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 1.4</summary>
#
# $V$ is the same as before. But now $K''_{12} = 6$, which adds 3 to $R_{12}$ and $R_{21}$ and takes
# them from $-1$ to $2$. The pair turns the other way, and twice as fast. Two problems with the same
# $K$, $M$, $K'$ and $M'$ have different $Z'$, so no method that sees only those can be exact.
#
# ```python
# K, M = np.diag([1.0, 1, 3]), np.eye(3)
# dK, dM = np.array([[1.0, 0, 1], [0, 2, 2], [1, 2, 0]]), np.zeros((3, 3))
# d2K, Z = np.array([[0.0, 6, 0], [6, 0, 0], [0, 0, 0]]), np.eye(3)[:, :2]
# V, rates = bordered(K - M, dK, M, dM, Z)
# curved = completed(V, Z, rates, dK, M, dM, d2K)
# check("1.4", curved)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 1.5 (open-ended).** Raise the plate's first frequency by 80 % without adding any mass,
# keeping each element between 5 and 15 mm thick. Show your design with `draw(plate,
# values=thickness)`. How much further can you get? Which features of it would you distrust on this
# mesh?
#
# <details><summary>Hint</summary>
#
# The map of section 5 says where material helps. It holds only for a small step, so either guess a
# taper (a straight one is not quite enough), or draw the map afresh after each step. The elements'
# centres are `plate.nodes[plate.groups[0].connectivity].mean(axis=1)`.
#
# </details>

# %%
thickness = None  # 576 values in metres; all the elements have the same area

# %% nbgrader={"grade": true, "grade_id": "check-1-5", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("1.5", thickness)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-1-5", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 1.5</summary>
#
# A straight taper falls short, but half a cosine wave from 15 to 5 mm passes. To go further, take
# small steps and compute the gradient afresh each time. Each step below moves material from the
# worse half of the elements to the better half, and it ends near 2.1 times the frequency. But
# distrust any pattern as fine as the elements: thin-plate theory assumes that thickness varies
# slowly.
#
# ```python
# thickness = np.full(576, 0.01)
# for _ in range(15):
#     design = plate.with_properties(thickness=thickness)
#     parts = design.element_derivatives("thickness")
#     found = sd.modes(design.K, design.M, 1)
#     gain = eigenvalue_gradient(design.K, design.M, *parts, found)[0]
#     thickness = thickness + 0.001 * np.sign(gain - np.median(gain))
#     for _ in range(50):  # back to the original mass, within the bounds
#         thickness = np.clip(thickness * 0.01 / thickness.mean(), 0.005, 0.015)
# print(check("1.5", thickness))
# draw(plate, values=1000 * thickness, label="thickness (mm)", unit="m")
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 8. Summary
#
# - $\lambda' = \phi^T(K' - \lambda M')\phi$ needs no solve, even for every element at once.
# - $\phi'$ obeys a singular equation, and the scaling of the mode supplies the missing condition.
#   Nelson holds a DOF; Rudisill and Chu, and the paper, add a border. All three give one answer.
# - Of repeated modes only the adjacent ones have derivatives, and how they turn depends on $K''$
#   and $M''$. The paper's method leaves the turning out. The fourth method, Dailey's, has it.
# - A derivative is a tangent. Trust it least where another eigenvalue is near, and solve again
#   before you build.
# - The paper's tables of results come out once three eigenvalues and six signs are mended, and the
#   beam's $M'$ is simplified as theirs was.
#
# ### On your own matrices
#
# Any symmetric NumPy or SciPy matrices will do, in any consistent units. Here two Matrix Market
# files stand in for yours, and the parameter is a spring from one DOF to the ground. If your
# program can't export $K'$, export $K$ at $p \pm \Delta p$ and take the central difference.

# %%
mine = sd.io.read_pair(data_file("portal_K.mtx"), data_file("portal_M.mtx"))
found = sd.modes(mine.K, mine.M, 3)

row = 9  # in these files, the sway of the portal frame's top left corner
dK = sparse.coo_array(([1.0], ([row], [row])), shape=mine.K.shape)
eigen_derivatives(mine.K, mine.M, dK, 0, found, d2K=0)  # 0 stands for a zero matrix

# %% [markdown]
# The slopes are in rad²/s² for each N/m of spring. Mode 2 hardly sways, so the spring does almost
# nothing to it.
#
# **Next:** [lesson 2, Ritz modes](02_ritz_modes.ipynb).
