# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     notebook_metadata_filter: sdlib
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   sdlib:
#     edition: 2
# ---

# %% [markdown]
# # Lesson 5. Two-level condensation
#
# ## 1. The question
#
# A conical shell goes into a vibration test. Its finite element model has 1,824 degrees of freedom
# (DOFs), but the laboratory has only 50 accelerometers. To compare the two, you need a model in
# those 50 motions alone. **Which 50 DOFs should you keep, and how do you remove the rest without
# losing the low modes?**
#
# Reducing a model to some of its own DOFs is called **condensation**. The DOFs that we keep are the
# **masters**, and those that we express in terms of them are the **slaves**. Many authors call them
# the primary and the secondary DOFs. Later we shall also condense the plate in the sketch, and load
# it.
#
# Choose *Run → Run All Cells* now, to start the *explorers*, which are pictures with sliders. Cells
# that only draw or tabulate are folded, and a click opens them. The package `sdlib`, which comes
# with this course, builds the models and supplies reference solutions.

# %%
from functools import cache

import numpy as np
from scipy import linalg

import sdlib as sd
from sdlib.condensation import condense, select_masters
from sdlib.course import Table, agree, check, data_file, sketch
from sdlib.viz import Explorer, Panel, Slider, draw, figure, view_modes

sd.course.use_one_thread()  # on small matrices, NumPy and SciPy are faster that way
cone = sd.structures.cone()  # in newtons, metres and kilograms; its rotations have no mass
K, M = cone.K.toarray(), cone.M.toarray()
exact = sd.modes(cone.K, cone.M, 51)  # only for comparison
masters = select_masters(cone.K, cone.M, 50)  # sdlib's choice, until we make our own in section 6

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the paper's cone and plate.
sketch("cone_and_plate")

# %% [markdown]
# These are the ten lowest modes of the full model, which we want to keep. Drag the cone to turn it,
# and count the waves round its rim in each mode of the list.

# %% jupyter={"source_hidden": true} tags=["hide-input", "nbval-ignore-output"]
# Viewer: the ten lowest modes of the cone.
view_modes(cone, cone.modes(10), title="The cone")

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: the 50 masters, and two modes that come from 50 × 50 matrices.
small = condense(cone.K, cone.M, masters)
panels = [draw(cone, dofs=masters, title="50 masters")]
for k in 0, 4:
    title = f"Mode {k + 1}: {small.hertz[k]:.1f} Hz\n(all DOFs: {exact.hertz[k]:.1f} Hz)"
    panels.append(draw(cone, shape=small.shapes[:, k], title=title))
figure(panels)

# %% [markdown]
# This is the kind of answer that we shall reach. sdlib has chosen these masters, and we use them
# until we can choose our own in section 6. Each dot is a master, with a stroke along its direction,
# and a hollow dot lies on the far side. Both modes were found from $50 \times 50$ matrices.
#
# You need modes and the Rayleigh quotient, as in [lesson 0](00_primer.ipynb). Allow 90 minutes, and
# further time for the exercises. Terms in bold are collected in the [glossary](glossary.ipynb).
#
# The lesson follows a <cite data-cite="ksme2004">conference paper of 2004</cite>, whose own
# contribution is the choice of masters in section 6. A second notebook, the
# [reproduction](reproduction/05_condensation.ipynb), checks each of the paper's tables and claims,
# and lists the misprints in our copy.
#
# | symbol | meaning | in the code |
# | --- | --- | --- |
# | $K$, $M$ | the stiffness and mass matrices | `K`, `M` |
# | $n$, $m$ | the number of all DOFs, and of masters | |
# | subscripts $m$, $s$ | the rows of the masters, and of the slaves | `masters`, `slaves` |
# | $T$ | the matrix that gives all DOFs from the masters | `T` |
# | $\lambda$ | an eigenvalue, the square of a natural frequency in rad/s | |
#
# ## 2. Three masses, by hand
#
# Three unit masses are attached to a wall by a chain of three unit springs. We keep only the outer
# mass.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: three masses, of which the outer one is the master.
sketch("three_masses")

# %% [markdown]
# The matrices and the lowest eigenvalue are
#
# $$K = \begin{bmatrix} 2 & -1 & 0 \\ -1 & 2 & -1 \\ 0 & -1 & 1 \end{bmatrix}, \qquad M = I, \qquad
# \lambda_1 = 0.1981.$$
#
# Pull the master *slowly* by 1. The three springs stretch equally, so the masses move by
# $T = (\tfrac13, \tfrac23, 1)$. If we allow no other shape, the chain becomes one oscillator, with
# the stiffness $T^T K T = \tfrac13$ and the mass $T^T M T = \tfrac{14}{9}$. Its eigenvalue is
# $\tfrac{3}{14} = 0.2143$, which is 8 % too high.
#
# That is Guyan's method. It counts the mass of the slaves, but neglects the effect of their inertia
# on the shape. The choice of the master matters. The middle mass gives $T = (\tfrac12, 1, 1)$ and
# $\tfrac29$, which is 12 % too high. The inner mass gives $T = (1, 1, 1)$ and $\tfrac13$, which is
# 68 % too high.
#
# We can improve the shape. Return to the outer master. In vibration, the two slaves feel the
# inertia forces $\lambda MT \approx \tfrac{3}{14}\,(\tfrac13, \tfrac23)$. With the master held,
# these forces move them by a further
#
# $$\begin{bmatrix} 2 & -1 \\ -1 & 2 \end{bmatrix}^{-1} \begin{bmatrix} 1/14 \\ 2/14 \end{bmatrix} =
# \begin{bmatrix} 4/42 \\ 5/42 \end{bmatrix}.$$
#
# The shape becomes $T = (\tfrac37, \tfrac{11}{14}, 1)$, and its eigenvalue is 0.1983. One more
# static solution has cut the error from 8 % to 0.1 %. This step is known as the *improved reduced
# system*.

# %% [markdown]
# **Exercise 5.1 (by hand).** Keep both the inner and the outer mass, and find the $2 \times 2$ mass
# matrix of Guyan's method. In each exercise, replace `None` by your answer, and then run that cell
# and the check below it.
#
# <details><summary>Hint</summary>
#
# Move one master by 1 and hold the other. Where does the middle mass come to rest? That gives one
# column of $T$.
#
# </details>

# %%
two_masses = None  # [[..., ...], [..., ...]]

# %% nbgrader={"grade": true, "grade_id": "check-5-1", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("5.1", two_masses)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-5-1", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 5.1</summary>
#
# The middle mass moves by the average of its neighbours, so its row of $T$ is
# $(\tfrac12, \tfrac12)$. It adds $\tfrac14$ to all four entries of $T^T M T$, which is therefore no
# longer diagonal.
#
# ```python
# two_masses = [[1.25, 0.25], [0.25, 1.25]]
# check("5.1", two_masses)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 5.2 (by hand).** Improve the shape in the same way, with the *inner* mass as the only
# master. Which eigenvalue do you get?
#
# <details><summary>Hint</summary>
#
# Find Guyan's shape, then the inertia forces on the slaves, and then the motion that they cause
# while the inner mass is held.
#
# </details>

# %%
improved = None  # λ

# %% nbgrader={"grade": true, "grade_id": "check-5-2", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("5.2", improved)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-5-2", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 5.2</summary>
#
# Guyan's method gave $T = (1, 1, 1)$ and $\lambda = \tfrac13$, so each slave feels the force
# $\tfrac13$. With the master held, they move by $\tfrac23$ and 1. Then $T = (1, \tfrac53, 2)$, with
# the stiffness $\tfrac{14}{9}$ and the mass $\tfrac{70}{9}$. After this step, the worst master is
# only 1 % off, which beats the best master without it.
#
# ```python
# improved = 14 / 70
# check("5.2", improved)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 3. Guyan's method
#
# To do the same for any structure, we first ask how the slaves really move in a mode $x$. Their
# rows of $Kx = \lambda Mx$ read $K_{sm}x_m + K_{ss}x_s = \lambda\,(Mx)_s$. Solving for the slaves
# gives
#
# $$x_s = -K_{ss}^{-1}K_{sm}\,x_m + \lambda\,K_{ss}^{-1}(Mx)_s. \tag{1}$$
#
# The first term is the static deflection that the masters impose. The second is the deflection
# under the slaves' own inertia forces, while the masters are held. **Guyan's method**, after
# <cite data-cite="guyan1965">Guyan (1965)</cite>, neglects the second term. With the masters
# written first, this gives $x = T_G\,x_m$, where
#
# $$T_G = \begin{bmatrix} I \\ -K_{ss}^{-1}K_{sm} \end{bmatrix}. \tag{2}$$
#
# A column of $T_G$ is called a **constraint mode**. Despite its name it is no mode of vibration,
# but the static shape when one master moves by 1 and the others are held. The method is also known
# as static condensation. The forces that hold such a shape act only on the masters, because the
# slaves' rows of $KT_G$ are $K_{sm} - K_{ss}K_{ss}^{-1}K_{sm} = 0$. These forces do no work in any
# motion $z$ that is zero at the masters:
#
# $$T_G^T Kz = 0 \quad \text{whenever} \quad z_m = 0.$$
#
# For this or any other $T$, we put $x = Tx_m$ into the strain energy $x^T Kx$ and the kinetic
# energy, which is proportional to $x^T Mx$. This is the **Rayleigh–Ritz method** of lesson 2, and
# it gives a problem of size $m$:
#
# $$T^T KT\,x_m = \lambda\,T^T MT\,x_m. \tag{3}$$

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the blocks of the stiffness matrix, and its reduction.
sketch("partitioned_matrix")

# %% [markdown]
# We write $K_G = T_G^T KT_G$ for Guyan's reduced stiffness. A load that acts only on masters leaves
# no force on a slave, so its static deflection is a combination of constraint modes. For such a
# load, Guyan's model is therefore exact.
#
# > **Algorithm 1: Guyan's method.**
# >
# > 1. Make sure that the structure cannot move freely while the masters are held. Otherwise
# >    $K_{ss}$ is singular, and round-off may hide that. Then factorise $K_{ss}$.
# > 2. Form $T_G$ by equation (2).
# > 3. Solve equation (3). The solver needs a positive definite matrix on the right, and some
# >    motions may have no mass. For a supported structure, therefore solve
# >    $T^T MT\,x_m = (1/\lambda)\,T^T KT\,x_m$, and discard the results with $1/\lambda = 0$.


# %%
def guyan(K, masters):
    """Return the constraint modes, by steps 1 and 2 of Algorithm 1."""
    slaves = np.setdiff1d(range(len(K)), masters)
    factor = linalg.cho_factor(K[np.ix_(slaves, slaves)])  # step 1: Cholesky's factorisation
    T = np.zeros((len(K), len(masters)))  # step 2, with the rows in their original order
    T[masters] = np.eye(len(masters))
    T[slaves] = -linalg.cho_solve(factor, K[np.ix_(slaves, masters)])
    return T


def reduced_hertz(K, M, T):
    """Return the natural frequencies of the reduced model, by step 3 of Algorithm 1."""
    inverses = linalg.eigvalsh(T.T @ M @ T, T.T @ K @ T)[::-1]
    inverses = inverses[inverses > 1e-14 * inverses[0]]  # leave out motions without mass
    return 1 / np.sqrt(inverses) / (2 * np.pi)


# %% [markdown]
# We check the static exactness with a force on one master. The function `agree` stops the notebook
# if two results differ by more than the stated fraction of their largest entry. From here on, *the
# error* of a reduced cone means the largest relative error among its ten lowest frequencies.


# %%
def error_in_percent(hertz, true_hertz):
    return 100 * np.max(hertz[:10] / true_hertz[:10] - 1)


T_G, force = guyan(K, masters), np.eye(len(K))[masters[0]]
condensed = T_G @ np.linalg.solve(T_G.T @ K @ T_G, T_G.T @ force)
agree("The deflections of both models", condensed, np.linalg.solve(K, force), tolerance=1e-8)
print(f"The error is {error_in_percent(reduced_hertz(K, M, T_G), exact.hertz):.1f} %.")

# %% [markdown]
# ## 4. What makes a good master?
#
# Hold the masters, and call the lowest eigenvalue of that held structure $\mu$. We shall show that
# Guyan's eigenvalues $\tilde\lambda_k$, for $k = 1$ to $m$, enclose the true ones from both sides:
#
# $$\frac{1}{\tilde\lambda_k} \le \frac{1}{\lambda_k} \le \frac{1}{\tilde\lambda_k} + \frac{1}{\mu}.
# \tag{4}$$
#
# ### The min–max theorem
#
# We need one fact about the Rayleigh quotient $x^T Kx/x^T Mx$. Suppose that $x$ must satisfy
# $k - 1$ linear conditions, such as that some DOFs are held. A combination of the $k$ lowest modes
# has $k$ free coefficients, so some such combination satisfies them all. Its quotient is a weighted
# average of $\lambda_1$ to $\lambda_k$, and so is at most $\lambda_k$.
#
# This is the **min–max theorem**: under any $k - 1$ conditions, some shape has a quotient of at
# most $\lambda_k$. That bound cannot be lowered. Let the conditions be that $x$ is *orthogonal* to
# the first $k - 1$ modes $\phi_j$, which means that $\phi_j^T Mx = 0$. Then $x$ consists of higher
# modes alone, and *every* such shape has a quotient of at least $\lambda_k$.
#
# ### The proof
#
# *The frequencies are never too low.* Apply the theorem to the reduced model. Among its shapes that
# are orthogonal to the first $k - 1$ true modes, one has a quotient of at most $\tilde\lambda_k$.
# But every such shape has at least $\lambda_k$. Hence $\tilde\lambda_k \ge \lambda_k$, and this
# argument holds for any $T$.
#
# *The other bound.* Split any shape as $x = y + z$, where $y = T_G\,x_m$ and $z$ is zero at the
# masters. Since $T_G^T Kz = 0$, the strain energies $E_y = y^T Ky$ and $E_z = z^T Kz$ add up to
# that of $x$. Now impose the $k - 1$ conditions that $y$ is orthogonal to the first $k - 1$ modes
# of Guyan's model. The quotient of $y$ is then at least $\tilde\lambda_k$. That of $z$ is at least
# $\mu$, because $z$ is a shape of the held structure. With the length
# $\lVert x\rVert = \sqrt{x^T Mx}$, the triangle inequality and then the Cauchy–Schwarz inequality
# give
#
# $$\lVert x\rVert \le \lVert y\rVert + \lVert z\rVert \le \sqrt{\frac{E_y}{\tilde\lambda_k}} +
# \sqrt{\frac{E_z}{\mu}} \le \sqrt{E_y + E_z}\,\sqrt{\frac{1}{\tilde\lambda_k} + \frac{1}{\mu}}.$$
#
# By the theorem, one of these shapes has $E_y + E_z \le \lambda_k\lVert x\rVert^2$. Substitute that
# and square both sides, and equation (4) follows.
#
# ### What it means
#
# Guyan's eigenvalues are accurate as long as they lie far below $\mu$. In other words, *good
# masters are good supports*: when they are held, nothing is left that can vibrate slowly. There is
# a limit, however. Holding the masters imposes $m$ conditions, so some held shape has a quotient of
# at most $\lambda_{m+1}$. Since $\mu$ is the smallest quotient of any held shape,
# $\mu \le \lambda_{m+1}$.


# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: Guyan's error against the lowest frequency with the masters held.
flexibility = sd.factorize(cone.K).solve(np.eye(len(K)))


def held_hertz_and_error(rows):
    others = np.setdiff1d(range(len(K)), rows)
    held = sd.modes(cone.K[others][:, others], cone.M[others][:, others], 1)
    # The deflections under forces on the masters span the same shapes as the constraint modes.
    hertz = reduced_hertz(cone.K, cone.M, flexibility[:, rows])
    return held.hertz[0], error_in_percent(hertz, exact.hertz)


generator, translations = np.random.default_rng(0), np.flatnonzero(M.diagonal())
trials = [
    held_hertz_and_error(generator.choice(translations, 50, replace=False)) for _ in range(20)
]
title = "Each dot is a choice of 50 masters"
picture = Panel(
    "lowest frequency with the masters held (Hz)", "error (%)", title=title, ylim=(0, 30)
)
picture.points(*np.transpose(trials), "chosen at random")
picture.points(*held_hertz_and_error(masters), "the masters of section 1", color=1)

# %% [markdown]
# The higher the held frequency, the smaller the error tends to be. But no 50 supports can lift it
# above the cone's 51st frequency, which is only 2.8 times its tenth. Even for the best masters,
# equation (4) can therefore promise no better than about 7 %. Guyan's method needs an improvement.

# %% [markdown]
# **Exercise 5.3.** Take the ten-storey frame of lessons 2 and 3. Condense it by Guyan's method onto
# the horizontal displacements `"ux"` of nodes 25 and 50, which lie on the fifth floor and on the
# roof. Without solving for the modes of the full model, find the frequency that equation (4)
# *guarantees* its first mode to reach, to four digits.
#
# <details><summary>Hint</summary>
#
# You need Guyan's first frequency, and the lowest one of `tower.with_support([25, 50], dofs="ux")`.
# Equation (4) holds for eigenvalues, and so for the *squares* of frequencies.
#
# </details>

# %%
tower = sd.structures.storey_frame(10)  # a row of its matrices is tower.dof(node, "ux")
at_least = None  # Hz

# %% nbgrader={"grade": true, "grade_id": "check-5-3", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("5.3", at_least)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-5-3", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 5.3</summary>
#
# Guyan's frequency is an upper bound and equation (4) gives a lower one, so the true frequency is
# enclosed from both sides.
#
# ```python
# tower_K, tower_M = tower.K.toarray(), tower.M.toarray()
# sways = [tower.dof(25, "ux"), tower.dof(50, "ux")]
# upper = reduced_hertz(tower_K, tower_M, guyan(tower_K, sways))[0]
# propped = tower.with_support([25, 50], dofs="ux")
# held_hertz = sd.modes(propped.K, propped.M, 1).hertz[0]
# at_least = (1 / upper**2 + 1 / held_hertz**2) ** -0.5
# check("5.3", at_least)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 5. The improved reduced system
#
# To do better, we must restore the inertia term of equation (1). It contains $\lambda$, which
# differs from mode to mode, whereas we want one $T$ for all modes. So we look for a matrix that
# takes the place of $\lambda$.
#
# Suppose that we already had a perfect $T$, so that each of the $m$ lowest modes is $x = Tx_m$.
# Such a $T$ exists if the masters can tell these modes apart. Multiply $Kx = \lambda Mx$ by
# $T_G^T$, and split $x = T_G\,x_m + z$ as in section 4. Since $T_G^T Kz = 0$, the left side is
# $K_G\,x_m$. Hence $K_G\,x_m = \lambda\,T_G^T MT\,x_m$, or
#
# $$\lambda\,x_m = D\,x_m, \qquad D = (T_G^T MT)^{-1}K_G. \tag{5}$$
#
# The same matrix $D$ serves for every one of these modes. In equation (1), we may therefore replace
# $\lambda Mx$ by $MTD\,x_m$. The slaves' rows of $T$ must then satisfy
#
# $$T_s = (T_G)_s + K_{ss}^{-1}(MTD)_s. \tag{6}$$
#
# The unknown $T$ appears on both sides, so we iterate, starting from $T_G$. The first step is the
# **improved reduced system** (IRS) of <cite data-cite="ocallahan1989">O'Callahan (1989)</cite>, and
# it is what we did by hand. Taking further steps is called *iterated IRS*.
#
# > **Algorithm 2: iterated IRS.** As a precaution, use only masters that have mass. Otherwise the
# > inverse in equation (5) may not exist.
# >
# > 1. Find $T_G$ and $K_G$ by Algorithm 1, and start from $T = T_G$.
# > 2. Form $D$ by equation (5), and the inertia forces $MTD$.
# > 3. Replace the slaves' rows of $T$ by the right-hand side of equation (6).
# > 4. Solve equation (3). Repeat steps 2 to 4 until the frequencies that you need no longer change.
# >    One or two steps often suffice.


# %%
def irs(K, M, masters, steps):
    """Return T after this many steps of Algorithm 2."""
    if np.any(M.diagonal()[masters] <= 0):
        raise ValueError("Some masters have no mass. Choose others, or use sdlib's condense.")
    slaves = np.setdiff1d(range(len(K)), masters)
    factor = linalg.cho_factor(K[np.ix_(slaves, slaves)])
    T_G = guyan(K, masters)  # step 1
    K_G, T = T_G.T @ K @ T_G, T_G.copy()
    for _ in range(steps):  # step 4
        D = np.linalg.solve(T_G.T @ M @ T, K_G)  # step 2
        inertia = M @ T @ D
        T[slaves] = T_G[slaves] + linalg.cho_solve(factor, inertia[slaves])  # step 3
    return T


after_five = reduced_hertz(K, M, irs(K, M, masters, 5))
agree("Ten frequencies of both models", after_five[:10], exact.hertz[:10], tolerance=1e-8)

# %% [markdown]
# The explorer shows the error of each frequency. Errors below $10^{-6}$ % are drawn at that level.
#
# **Predict:** starting from Guyan's method, do you gain more by doubling the number of masters, or
# by taking one IRS step?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: the error of each frequency, for Guyan's method and for IRS.
methods = {"Guyan": {"method": "guyan"}, "IRS": {"method": "irs"}, "2 steps": {"iterations": 2}}


@cache
def spectrum(count):
    rows, shown = select_masters(cone.K, cone.M, count), min(count, 30)
    found = {"rows": rows}
    for name, options in methods.items():
        hertz = condense(cone.K, cone.M, rows, **options).hertz[:shown]
        found[name] = np.maximum(100 * (hertz / exact.hertz[:shown] - 1), 1e-6)
    return found


def draw_spectrum(data):
    by_guyan, by_irs = data["Guyan"][:10].max(), data["IRS"][:10].max()
    title = f"Ten modes: {by_guyan:.2g} % by Guyan, {by_irs:.2g} % by IRS"
    errors = Panel("mode", "error (%)", title=title, log="y", xlim=(0, 31), ylim=(5e-7, 1e3))
    for name in methods:
        errors.points(1 + np.arange(len(data[name])), data[name], name)
    return [draw(cone, dofs=data["rows"]), errors]


sliders = {"count": Slider("number of masters", [12, 25, 35, 50, 70, 100], start=50)}
count_explorer = Explorer(spectrum, draw_spectrum, sliders)
count_explorer

# %% [markdown]
# The step gains far more. Doubling the 50 masters divides Guyan's error by four, whereas one IRS
# step divides it by a hundred. The lowest modes converge fastest. The reproduction shows why: each
# step multiplies the error of frequency $k$ by about $(\lambda_k/\lambda_{m+1})^2$.
#
# Beware that IRS cannot create a mode that the masters do not see. If a beam bends in two planes
# and all its masters lie in one, the iteration converges, and the other plane's modes are simply
# missing.

# %% [markdown]
# ## 6. Choosing the masters
#
# ### Sequential elimination
#
# By equation (4) we want a high $\mu$, so the slaves should be stiff and light. If DOF $p$ were the
# only slave, $\mu$ would be $K_{pp}/M_{pp}$. We therefore condense out the DOF for which this ratio
# is largest. Its neighbours inherit its mass and lose its support, so their ratios change, and we
# must look again before we choose the next. This is **sequential elimination**.
#
# With one slave, equation (2) says that $x_p = -\sum_{j \ne p} t_j x_j$, where $t$ is column $p$ of
# $K$ divided by $K_{pp}$. Let $c$ be column $p$ of $M$. Multiplying out $T^T KT$ and $T^T MT$ gives
# the new matrices, once row and column $p$ are deleted:
#
# $$K - K_{pp}\,tt^T, \qquad M - tc^T - ct^T + M_{pp}\,tt^T. \tag{7}$$
#
# > **Algorithm 3: sequential elimination.** The structure must be supported.
# >
# > 1. Find the DOF $p$ with the smallest $M_{pp}/K_{pp}$. The ratio is inverted because a mass may
# >    be zero. Among ratios that agree to six digits take the first, so that round-off does not
# >    decide.
# > 2. Update both matrices by equation (7), and delete row and column $p$.
# > 3. Repeat until $m$ DOFs are left. They are the masters.


# %%
def eliminate(K, M, count):
    """Return the `count` rows that are left by Algorithm 3."""
    rows = np.arange(len(K))
    while len(rows) > count:  # step 3
        ratios = abs(M.diagonal()) / K.diagonal()  # step 1
        p = np.argmax(ratios <= ratios.min() * (1 + 1e-6))  # argmax finds the first True
        others = np.arange(len(K)) != p  # step 2
        t, c = K[p, others] / K[p, p], M[p, others]
        K = K[others][:, others] - np.outer(K[p, p] * t, t)
        M = M[others][:, others] - np.outer(t, c) - np.outer(c - M[p, p] * t, t)
        rows = rows[others]
    return rows


# %% [markdown]
# The explorer follows the algorithm on a frame of 27 DOFs. A green ring marks a rotation.
#
# **Predict:** which go first, the rotations, the vertical motions or the horizontal ones? Which
# three DOFs are left at the end?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: sequential elimination, one DOF at a time.
frame = sd.structures.storey_frame(3, spans=2)
frame_K, frame_M = frame.K.toarray(), frame.M.toarray()
frame_hertz = sd.modes(frame_K, frame_M, 3).hertz
survivors, frame_errors = {}, []
for step in range(1, 25):
    survivors[step] = eliminate(frame_K, frame_M, 27 - step)
    hertz = reduced_hertz(frame_K, frame_M, guyan(frame_K, survivors[step]))
    frame_errors.append(100 * (hertz[:3] / frame_hertz - 1))


def draw_step(data):
    limits = {"xlim": (0, 25), "ylim": (5e-7, 100)}
    curves = Panel("DOFs eliminated", "error (%)", title="Guyan's frequencies", log="y", **limits)
    for k, errors in enumerate(np.transpose(frame_errors)):
        curves.line(range(1, 25), errors, f"mode {k + 1}")
    left = draw(frame, dofs=data["rows"], unit="m", title=f"{len(data['rows'])} DOFs are left")
    return [left, curves.rule(data["step"])]


sliders = {"step": Slider("DOFs eliminated", list(survivors), start=10)}
elimination_explorer = Explorer(lambda step: {"rows": survivors[step]}, draw_step, sliders)
elimination_explorer

# %% [markdown]
# Most vertical motions go first, because a column is very stiff along its axis. In the end, one
# horizontal motion is left on each floor. That is the model which an engineer would have drawn by
# hand.
#
# ### The paper's two levels
#
# Elimination fills the matrices with nonzero entries, and its work grows with $n^3$. The paper's
# idea is to run it only on a set of **candidates**, which a cheap first level picks out. Half as
# many candidates mean an eighth of the work.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the two levels of the paper's scheme.
sketch("two_levels")

# %% [markdown]
# The first level looks for elements that move much and are strained little in the low modes. It
# does not know the modes, so it uses the **Ritz vectors** $r_j$ of lesson 2 in their place. The
# first is the static deflection under a load. Each further one solves $Kr_{j+1} = Mr_j$, and then
# has its parts along the earlier ones removed, so that $r_i^T Mr_{j+1} = 0$. The load is the
# diagonal of $M$, which is like gravity acting along all three axes at once.
#
# Let $K_e$ and $M_e$ be the matrices of element $e$ alone. Its score is the sum of its own Rayleigh
# quotients, times a weight. Low scores win, and the weight is small where the structure is soft and
# heavy. This formula is the paper's rule of thumb, and has no derivation:
#
# $$\text{score}_e = \left(\frac{w_e}{\max w}\right)^2 \sum_j \frac{r_j^T K_e r_j}{r_j^T M_e r_j},
# \qquad w_e = \sum_i \left(\frac{K_{ii}}{M_{ii}}\right)^2. \tag{8}$$
#
# The last sum uses the assembled $K$ and $M$, at those DOFs of the element that are free and have
# mass.
#
# > **Algorithm 4: the two-level scheme.**
# >
# > 1. Make ten Ritz vectors. Disturb each entry of their load at random by a millionth of its size,
# >    because a symmetric load would miss most modes of a symmetric structure.
# > 2. Score each element by equation (8).
# > 3. Take a chosen share of the elements, those with the lowest scores. Their DOFs are the
# >    candidates.
# > 4. Condense onto all the candidates at once, by Algorithm 1.
# > 5. Apply Algorithm 3 to that reduced model.


# %%
def two_level(K, M, elements, share, count):
    """Return `count` masters by Algorithm 4. `elements` has each element's K, M and rows."""
    noise = 1e-6 * np.random.default_rng(0).standard_normal(len(K))
    vectors = sd.ritz.ritz_vectors(K, M, M.diagonal() * (1 + noise), 10)  # step 1
    quotients, weights = [], []
    for K_e, M_e, rows in zip(*elements, strict=True):  # step 2
        r = np.where(rows[:, None] >= 0, vectors[rows], 0)  # the row −1 marks a supported DOF
        quotients.append(np.sum(np.diag(r.T @ K_e @ r) / np.diag(r.T @ M_e @ r)))
        with_mass = rows[(rows >= 0) & (M.diagonal()[rows] > 0)]
        weights.append(np.sum((K.diagonal()[with_mass] / M.diagonal()[with_mass]) ** 2))
    scores = (weights / np.max(weights)) ** 2 * quotients
    best = np.argsort(scores)[: round(share * len(scores))]  # step 3
    candidates = np.setdiff1d(elements.dofs[best], [-1])
    if len(candidates) < count:
        raise ValueError("There are fewer candidates than masters. Raise the share.")
    T = guyan(K, candidates)  # step 4
    return candidates[eliminate(T.T @ K @ T, T.T @ M @ T, count)]  # step 5


elements = cone.element_matrices()
from_a_tenth = two_level(K, M, elements, 0.1, 50)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: the scores, and the masters that come from a tenth of the elements.
by_sdlib = select_masters(cone.K, cone.M, 50, method="two-level", elements=elements, share=0.1)
agree("Our masters and sdlib's", from_a_tenth, by_sdlib, tolerance=1e-12)
scores = sd.condensation.element_scores(cone.K, cone.M, elements)
figure(
    [
        draw(cone, values=np.log10(scores), label="log₁₀ of the score", title="The scores"),
        draw(cone, dofs=from_a_tenth, title="50 masters from 10 % of the elements"),
    ]
)

# %% [markdown]
# The scores are low near the free rim and high at the clamp, as they should be. But neighbouring
# elements have similar scores, so a small share puts nearly all the masters on one side. By
# equation (4), the side without masters then spoils the frequencies.
#
# **Predict:** for an equal number of candidates, do the scores do better than elements chosen at
# random?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: the error after one IRS step, against the number of candidates.
rankings = {
    "by score": np.argsort(scores),
    "at random": np.random.default_rng(0).random(608).argsort(),
}
shares, outcomes = [3, 5, 10, 20, 35, 50], {}
for choice, ranking in rankings.items():
    for share in shares:
        listed = np.setdiff1d(elements.dofs[ranking[: round(6.08 * share)]], [-1])
        rows = select_masters(cone.K, cone.M, 50, method="elimination", candidates=listed)
        error = error_in_percent(condense(cone.K, cone.M, rows, method="irs").hertz, exact.hertz)
        outcomes[choice, share] = {"candidates": len(listed), "rows": rows, "error": error}


def draw_candidates(data):
    title = f"{data['candidates']} candidates: the error is {data['error']:.2g} %"
    limits = {"xlim": (0, 1900), "ylim": (0.01, 100)}
    curves = Panel("number of candidates", "error after IRS (%)", title=title, log="y", **limits)
    for choice in rankings:
        sizes = [outcomes[choice, share]["candidates"] for share in shares]
        curves.line(sizes, [outcomes[choice, share]["error"] for share in shares], choice)
    curves.points(data["candidates"], data["error"], color="k")
    return [draw(cone, dofs=data["rows"], title="The 50 masters"), curves]


sliders = {
    "share": Slider("share of the elements (%)", shares, start=10),
    "choice": Slider("elements chosen", list(rankings)),
}
share_explorer = Explorer(lambda share, choice: outcomes[choice, share], draw_candidates, sliders)
share_explorer

# %% [markdown]
# They do not. Randomly chosen elements carry no information about the modes. They do well here only
# because they cover the whole cone, whereas the lowest scores cluster in one region. So on this
# cone, the merit of the scheme lies in eliminating from fewer candidates, and not in the scores. If
# you use the scores, take a share that is large enough to cover the structure.
#
# ## 7. The paper's results
#
# ### The frequencies of the cone
#
# With 50 masters, the paper reports an error of 0.02 % for its cone. It does not say what share of
# the elements it kept, or whether it used Guyan's method or IRS. The table therefore tries several
# of each, and adds other choices of masters for comparison.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Table: the error of the cone with 50 masters.
choices = {}
for share in 10, 35, 50:
    outcome = outcomes["by score", share]
    choices[f"two levels, {share} % of the elements"] = outcome["candidates"], outcome["rows"]
outcome = outcomes["at random", 20]
choices["a random 20 % of the elements"] = outcome["candidates"], outcome["rows"]
choices["elimination of all DOFs"] = (
    len(K),
    select_masters(cone.K, cone.M, 50, method="elimination"),
)
choices["sdlib's default, as in section 1"] = len(K), masters

columns = {"masters from": list(choices), "candidates": [size for size, _ in choices.values()]}
for name, options in methods.items():
    columns[name] = []
    for _, rows in choices.values():
        hertz = condense(cone.K, cone.M, rows, **options).hertz
        columns[name].append(f"{error_in_percent(hertz, exact.hertz):.2g}")
Table("The largest error among ten frequencies (%)", columns)

# %% [markdown]
# This answers the opening question. Choose the masters by elimination, from candidates that cover
# the whole cone, and take two IRS steps. The ten lowest frequencies are then within 0.001 %, which
# is well inside the paper's figure. With half of the elements, the two-level scheme is nearly as
# accurate as the elimination of all DOFs, and its elimination takes a third of the operations. A
# smaller share is cheaper still, but needs more IRS steps.
#
# ### The plate under a harmonic load
#
# A reduced model can also be loaded. A force $f(t)$ does the work $x^T f = x_m^T T^T f$, so the
# reduced equation of motion is
#
# $$T^T MT\,\ddot x_m + T^T KT\,x_m = T^T f(t).$$
#
# The paper drives the centre of the plate of section 1, from rest and without damping. It puts some
# masters where the static deflection under the load is largest. We put five of our masters there,
# choose the rest by two levels, and take one IRS step. For its fastest load, the paper finds that
# 15, 40 and 60 masters are too few, and that 90 are enough. On our plate, that load corresponds to
# about 11 kHz.
#
# **Predict:** will a model that is too small for this load also fail for a slower one?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: the motion of the plate's centre, in the full model and after one IRS step.
plate = sd.structures.supported_plate()
centre, push = plate.dof(144, "uz"), sd.fem.point_load(plate, 144, "uz")
plate_modes = sd.modes(plate.K, plate.M, 803)
near_load = sd.condensation.load_masters(plate.K, plate.M, push, 5)
cycles = np.linspace(0, 10, 201)


@cache
def small_plate(count):
    options = {"method": "two-level", "elements": plate.element_matrices(), "keep": near_load}
    rows = select_masters(plate.K, plate.M, count, **options)
    return condense(plate.K, plate.M, rows, method="irs")


def centre_motion(found, kilohertz):
    """Add up the exact response of each mode to a sine that starts at t = 0."""
    omega = 2000 * np.pi * kilohertz
    t = 2 * np.pi * cycles[:, None] / omega
    each = np.sin(omega * t) - omega / found.omega * np.sin(found.omega * t)
    return each @ (found.shapes[centre] ** 2 / (found.omega**2 - omega**2))


def plate_response(count, kilohertz):
    full, reduced = (
        centre_motion(plate_modes, kilohertz),
        centre_motion(small_plate(count), kilohertz),
    )
    return {"full": full / abs(full).max(), "reduced": reduced / abs(full).max()}


def draw_plate_response(data):
    difference = abs(data["reduced"] - data["full"]).max()
    title = f"The largest difference is {100 * difference:.0f} % of the peak"
    limits = {"xlim": (0, 10), "ylim": (-2.2, 2.2)}
    curves = Panel("time (periods of the load)", "deflection / true peak", title=title, **limits)
    curves.line(cycles, data["full"], "all 803 DOFs", color="k")
    return curves.line(cycles, data["reduced"], "reduced model", color=1)


sliders = {
    "count": Slider("number of masters", [15, 40, 60, 90], start=15),
    "kilohertz": Slider("load (kHz)", [0.3, 1, 2, 4, 8, 10.95, 16, 24], start=10.95),
}
plate_explorer = Explorer(plate_response, draw_plate_response, sliders, size=(8, 3.8))
plate_explorer

# %% [markdown]
# We find the same as the paper. With 15, 40, 60 and 90 masters, the difference is about 117, 19, 12
# and 6 % of the peak. (The true motion stays positive for so long because the start of the load
# also excites the slow first mode.) A slower load needs far fewer masters, because the reduced
# model only has to be accurate for the modes up to and somewhat beyond the load's frequency. Here
# 24 modes lie below the load, and a good response takes three to four times as many masters.

# %% [markdown]
# **Exercise 5.4.** A machine on the plate runs at up to 6 kHz. You want masters which, when they
# are held, leave nothing that vibrates below *twice* that frequency. How many does it take at the
# very least?
#
# <details><summary>Hint</summary>
#
# Section 4 says how far $m$ supports can lift the lowest frequency. The plate's natural frequencies
# are in `plate_modes.hertz`.
#
# </details>

# %%
fewest = None  # a whole number

# %% nbgrader={"grade": true, "grade_id": "check-5-4", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("5.4", fewest)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-5-4", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 5.4</summary>
#
# Since $\mu \le \lambda_{m+1}$, mode $m + 1$ must lie above 12 kHz. It therefore takes one master
# for each mode below that frequency, even if they are placed perfectly.
#
# ```python
# fewest = np.count_nonzero(plate_modes.hertz < 12e3)
# check("5.4", fewest)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 8. Where IRS fails, and the Craig–Bampton method
#
# IRS improves the frequencies by *changing* the constraint modes, and so it loses their static
# exactness. After many steps, $T$ holds $m$ low modes and nothing else. The local dent under a
# point load consists of high modes, and it disappears even though the loaded DOF is a master.
#
# The repair is to keep the constraint modes as they are, and to *add* shapes for the inertia of the
# slaves. The missing part of equation (1) is zero at the masters, like $z$ in section 4. The
# natural shapes for it are therefore the lowest modes of the structure with its masters held, which
# are called **fixed-interface modes**.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the two kinds of shape, on a cantilever with one master.
sketch("craig_bampton_shapes")

# %% [markdown]
# Put these modes into the columns of $\Phi$, and call their amplitudes $q$. Then
#
# $$x = T_G\,x_m + \Phi q, \qquad T = [\,T_G \;\; \Phi\,]. \tag{9}$$
#
# This is the **Craig–Bampton method**, after <cite data-cite="craig1968">Craig and Bampton
# (1968)</cite>, and it is the reduction that engineers use most. Since $T_G^T K\Phi = 0$, the
# reduced stiffness does not couple $x_m$ with $q$. A static load on the masters thus gives Guyan's
# exact answer. Only $K_{ss}$ must be invertible, so the structure itself may be unsupported. That
# allows you to reduce the parts of a large structure separately, and to join them at their masters.
#
# > **Algorithm 5: the Craig–Bampton method.**
# >
# > 1. Take as masters the DOFs that are loaded, measured or joined to something else. Find $T_G$ by
# >    Algorithm 1.
# > 2. Find the lowest modes of $K_{ss}$ and $M_{ss}$, up to about twice the highest frequency of
# >    interest. Keep all the modes of a repeated frequency, or none.
# > 3. Give these modes zeros at the masters, and append them to $T_G$. Then solve equation (3).


# %%
def craig_bampton(K, M, masters, count):
    """Return T with `count` fixed-interface modes, by Algorithm 5."""
    slaves = np.setdiff1d(range(len(K)), masters)
    held = sd.modes(K[np.ix_(slaves, slaves)], M[np.ix_(slaves, slaves)], count)  # step 2
    Phi = np.zeros((len(K), count))
    Phi[slaves] = held.shapes
    return np.hstack([guyan(K, masters), Phi])  # steps 1 and 3


rim = cone.dof(304, "ux")  # a DOF on the free rim, which points outwards
T_CB = craig_bampton(K, M, [rim], 49)
lowest_ten = reduced_hertz(K, M, T_CB)[:10]
agree("Ten frequencies of both models", lowest_ten, exact.hertz[:10], tolerance=1e-3)

# %% [markdown]
# The table compares the methods at an equal size of 50. Each has the same DOF on the rim among its
# masters, and a static force acts there.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Table: frequencies and static deflection, for five models of one size.
with_rim = select_masters(cone.K, cone.M, 50, method="elimination", keep=[rim])
ten_masters = select_masters(cone.K, cone.M, 10, keep=[rim])
bases = {
    "Guyan": condense(cone.K, cone.M, with_rim, method="guyan").T,
    "IRS": condense(cone.K, cone.M, with_rim, method="irs").T,
    "IRS, 2 steps": condense(cone.K, cone.M, with_rim, iterations=2).T,
    "Craig–Bampton, 10 masters and 40 modes": craig_bampton(K, M, ten_masters, 40),
    "Craig–Bampton, 1 master and 49 modes": T_CB,
}
rim_force = sd.fem.point_load(cone, 304, "ux")
true_deflection = sd.factorize(cone.K).solve(rim_force)[rim]
frequency_errors, static_errors = [], []
for T in bases.values():
    frequency_errors.append(f"{error_in_percent(reduced_hertz(K, M, T), exact.hertz):.2g}")
    deflection = T[rim] @ np.linalg.solve(T.T @ K @ T, T[rim])
    static_errors.append(f"{100 * abs(deflection / true_deflection - 1):.0f}")
columns = {
    "method": list(bases),
    "frequencies": frequency_errors,
    "static deflection": static_errors,
}
Table("Errors (%) of models with 50 coordinates", columns)

# %% [markdown]
# Only Craig–Bampton is good at both. For the frequencies, a fixed-interface mode is worth more than
# a master, so keep only the masters that you need. The price is that the amplitudes $q$ are not
# DOFs, so no accelerometer can measure them. For the laboratory of section 1, IRS remains the right
# choice.

# %% [markdown]
# **Exercise 5.5 (open-ended).** The laboratory can afford only 24 accelerometers, which measure
# translations, and its software knows only Guyan's method. Place them on the cone so that the six
# lowest frequencies are within 9 %. Sequential elimination does not quite manage that, so improve
# on its choice.
#
# <details><summary>Hint</summary>
#
# Start from `select_masters(K, M, 24, method="elimination")`. Move one master to a random
# translation, and keep the move if it helps. You need many trials, so make them cheap. The masters'
# columns of $F = K^{-1}$ are static shapes under forces on the masters. They are therefore
# combinations of constraint modes, and can take the place of $T_G$. The reduced matrices are then
# blocks of $F$ and of $FMF$.
#
# </details>

# %%
translations = np.flatnonzero(M.diagonal())  # the rows that have mass
sensors = None  # 24 of these rows

# %% nbgrader={"grade": true, "grade_id": "check-5-5", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("5.5", sensors)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-5-5", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 5.5</summary>
#
# Elimination follows a rule of thumb, whereas this search aims at the goal itself. Each trial
# solves only a $24 \times 24$ problem.
#
# ```python
# F = np.linalg.inv(K)
# FMF, generator = F @ M @ F, np.random.default_rng(0)
#
#
# def worst_ratio(rows):
#     inverses = linalg.eigvalsh(FMF[np.ix_(rows, rows)], F[np.ix_(rows, rows)])[::-1]
#     return np.max(1 / inverses[:6] / exact.eigenvalues[:6])
#
#
# sensors = select_masters(K, M, 24, method="elimination")
# for _ in range(3000):
#     trial = sensors.copy()
#     trial[generator.integers(24)] = generator.choice(translations)
#     if len(set(trial)) == 24 and worst_ratio(trial) < worst_ratio(sensors):
#         sensors = trial
# check("5.5", sensors)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 9. Summary
#
# - Condensation expresses the slaves by the masters. Its frequencies are never too low.
# - Guyan's method is exact for static loads on the masters. It is accurate well below the lowest
#   frequency with the masters held, so good masters are good supports.
# - IRS restores the inertia of the slaves. It gains many digits in the frequencies, but loses
#   static exactness.
# - Sequential elimination finds good masters. The two-level scheme makes it cheaper, provided that
#   the candidates cover the structure.
# - The Craig–Bampton method keeps the static exactness, and adds fixed-interface modes for the
#   inertia.
#
# ### On your own matrices
#
# sdlib takes symmetric NumPy or SciPy matrices, also of unsupported structures. Without a `method`,
# its `condense` takes IRS steps until the lowest quarter of the frequencies have converged. It
# always estimates their errors, without solving the full model. Its `select_masters` uses a faster
# rule than elimination, which the reproduction explains. Here we read the matrices from two example
# files.

# %%
mine = sd.io.read_pair(data_file("portal_K.mtx"), data_file("portal_M.mtx"))
kept = select_masters(mine.K, mine.M, 4, keep=[9])  # row 9 is the sway of a portal frame's corner
print(condense(mine.K, mine.M, kept, method="irs"))
print(sd.condensation.craig_bampton(mine.K, mine.M, [9], 3))

# %% [markdown]
# ### Further reading
#
# - <cite data-cite="ksme2004">Proceedings of the KSME autumn conference (2004)</cite>. [A paper on
#   two-level condensation, whose title and authors our copy has lost]. In Korean. This is the paper
#   of this lesson. KSME is the Korean Society of Mechanical Engineers.
# - <cite data-cite="guyan1965">R. J. Guyan (1965)</cite>. Reduction of stiffness and mass matrices.
#   *AIAA Journal* 3, 380.
# - <cite data-cite="craig1968">R. R. Craig and M. C. C. Bampton (1968)</cite>. Coupling of
#   substructures for dynamic analyses. *AIAA Journal* 6, 1313–1319.
# - <cite data-cite="ocallahan1989">J. C. O'Callahan (1989)</cite>. A procedure for an improved
#   reduced system (IRS) model. *Proceedings of the 7th International Modal Analysis Conference*.
# - <cite data-cite="friswell1998">M. I. Friswell, S. D. Garvey and J. E. T. Penny (1998)</cite>.
#   The convergence of the iterated IRS method. *Journal of Sound and Vibration* 211, 123–132. It
#   treats an earlier form of the iteration.
# - <cite data-cite="qu2004">Z.-Q. Qu (2004)</cite>. *Model Order Reduction Techniques: with
#   Applications in Finite Element Analysis*. Springer.
#
# Continue with [lesson 6, on your own structure](06_your_own_structure.ipynb).
