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
# # Lesson 3. Exact reanalysis after a local change
#
# ## 1. The question
#
# An architect wants a thinner column in the lobby (the entrance hall) of a ten-storey frame, or no
# column at all. You have already found the modes of the frame. Each new proposal touches only 3 of
# its 150 degrees of freedom (DOFs). **Must you solve all 150 equations again, or can 3 equations
# give the new frequencies exactly, however large the change?**
#
# We describe the change by a number $\alpha$. The depth of the column becomes $0.8\,(1 + \alpha)$
# m, so $\alpha = -1$ removes it. Finding the new modes from the old ones is called **reanalysis**,
# or structural dynamic modification.
#
# Choose *Run → Run All Cells* now, to start the *explorers*, which are pictures with sliders. Cells
# that only draw or tabulate are folded, and a click opens them. The package `sdlib`, which comes
# with this course, builds the models and supplies reference solutions.

# %%
from collections import namedtuple
from itertools import pairwise

import numpy as np
from scipy import linalg

import sdlib as sd
from sdlib.course import Table, agree, check, data_file, sketch
from sdlib.reanalysis import Reanalysis
from sdlib.viz import Explorer, Panel, Slider, draw

sd.course.use_one_thread()  # on small matrices, NumPy and SciPy are faster that way
frame = sd.structures.storey_frame(10)  # concrete, in newtons, metres and kilograms
old = sd.modes(frame.K, frame.M, 150)  # all the modes of the original frame
column = sd.fem.property_change(frame, "depth", elements=[2])  # column(α) returns ΔK and ΔM

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the frame and the column that we modify.
sketch("lobby_column")

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: the six lowest natural frequencies, as the depth of the column changes.
followed = Reanalysis(frame.K, frame.M, column.dofs, 6).sweep(column, np.linspace(-1, 1, 201))
title = "From no column (α = −1) to twice the depth (α = 1)"
curves = Panel("α", "frequency (Hz)", title=title, ylim=(0, 15))
curves.line(followed.sizes, np.delete(followed.hertz, 4, axis=1), "horizontal (sway) modes")
curves.line(followed.sizes, followed.hertz[:, 4], "first vertical mode")

# %% [markdown]
# This is the answer that we shall reach. The sway modes, in which the floors move sideways, hardly
# change. But as the column vanishes, the first vertical mode falls from 13 Hz to under 6 Hz. The
# derivatives of [lesson 1](01_eigenpair_derivatives.ipynb) give only the tangent at $\alpha = 0$,
# and cannot follow such a curve.
#
# The method has a price: it needs all the original modes, once. It pays when many changes are tried
# at the same few DOFs of a large structure. Our frame is small enough to solve again, which lets us
# check every result.
#
# You need modes, as in [lesson 0](00_primer.ipynb), and Newton's method for finding a root. Allow
# 90 minutes, and further time for the exercises. Terms in bold are collected in the
# [glossary](glossary.ipynb).
#
# The lesson follows a paper by <cite data-cite="kashiwagi1990">Kashiwagi, Hirai and
# Katayama</cite>. A second notebook, the [reproduction](reproduction/03_reanalysis.ipynb), checks
# each of the paper's claims, and lists the misprints in our copy.
#
# | symbol | meaning | in the code |
# | --- | --- | --- |
# | $K$, $M$ | the original matrices, for $n$ DOFs | `frame.K`, `frame.M` |
# | $\Delta K$, $\Delta M$ | $m \times m$ changes at $m$ modified DOFs | `delta_K`, `delta_M` |
# | $\lambda_k$ | the original eigenvalues, $\omega^2$ | `old.eigenvalues` |
# | $\phi_k$ | the original mode shapes, with $\phi_k^T M\phi_k = 1$ | `old.shapes` |
# | $\bar x$, $\bar\phi_k$ | the entries of a vector at the modified DOFs | |
# | $\lambda$, $\tilde\lambda_k$ | a trial value, and the new eigenvalues | `lam` |
# | $f(\lambda)$ | the function whose roots we seek (not a force) | `f` |
#
# ## 2. One added spring, by hand
#
# Two unit masses are attached to a wall by a chain of two unit springs. We tie the outer mass to a
# second wall with a spring of stiffness $k_s$. The idea of the whole lesson is in the sketch: to
# the original chain, the new spring is just an external force.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the added spring is replaced by its force.
sketch("spring_as_force")

# %% [markdown]
# The original chain has $K = \begin{bmatrix} 2 & -1 \\ -1 & 1 \end{bmatrix}$ and $M = I$, and its
# eigenvalues are 0.382 and 2.618. Drive the outer mass with a force $r\sin\omega t$, and write
# $\lambda = \omega^2$. Solving $(K - \lambda M)\,x = (0, r)$ gives that mass the amplitude
# $\bar x = G r$, where
#
# $$G(\lambda) = \frac{2 - \lambda}{1 - 3\lambda + \lambda^2} = \frac{0.724}{0.382 - \lambda} +
# \frac{0.276}{2.618 - \lambda}.$$
#
# The displacement per unit harmonic force, $G$, is called the **receptance**. It is infinite at the
# original eigenvalues, which are its **poles**. Each of the two fractions belongs to one mode, and
# its numerator is the square of the outer mass's entry in that mode shape.
#
# The spring supplies the force $r = -k_s\bar x$. In a free vibration, this force must sustain the
# very motion that causes it, so $r = -k_s\,G r$, or
#
# $$1 + k_s\,G(\lambda) = 0. \tag{1}$$
#
# For $k_s = 1$ this is $\lambda^2 - 4\lambda + 3 = 0$, and the new eigenvalues are 1 and 3. For any
# $k_s$, they lie where the curve $G$ meets the level $-1/k_s$.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: the receptance of the chain, and the new eigenvalues for three springs.
chain = Reanalysis([[2, -1], [-1, 1]], np.eye(2), [1], 2)
trials = np.linspace(0, 5, 1001)
chain_G = (2 - trials) / (1 - 3 * trials + trials**2)
picture = Panel("λ (rad²/s²)", "G (m/N)", title="The vertical lines are the poles", ylim=(-4, 4))
picture.line(trials, np.where(abs(chain_G) < 9, chain_G, np.nan), "G", color="0.2")
for color, stiffness in enumerate([0.4, 1, 2.5]):
    level = [-1 / stiffness] * 2
    picture.line([0, 5], level, color=color, dashed=True)
    picture.points(chain.solve(stiffness).eigenvalues, level, f"kₛ = {stiffness}", color=color)
picture.rule(0.382).rule(2.618)

# %% [markdown]
# Each term of $G$ rises with $\lambda$. Between two poles, $G$ therefore climbs once from $-\infty$
# to $+\infty$ and meets any level exactly once. So the old and the new eigenvalues alternate, which
# is called **interlacing**. As $k_s$ grows without limit, the level rises to zero and the first
# root approaches 2. That is the eigenvalue with the outer mass held still, and no spring can do
# more.

# %% [markdown]
# **Exercise 3.1 (by hand).** Add a unit *mass* to the outer mass, and no spring. Use the same $G$
# to find the new lowest eigenvalue. In each exercise, replace `None` by your answer, and then run
# that cell and the check below it.
#
# <details><summary>Hint</summary>
#
# What force does a unit mass exert on the chain when it vibrates with the amplitude $\bar x$? That
# force takes the place of $-k_s\bar x$.
#
# </details>

# %%
heavier = None  # λ

# %% nbgrader={"grade": true, "grade_id": "check-3-1", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("3.1", heavier)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-3-1", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 3.1</summary>
#
# The inertia force is $r = \lambda\bar x$, so $1 - \lambda G = 0$, or
# $2\lambda^2 - 5\lambda + 1 = 0$. The roots are 0.219 and 2.281. They interlace again, this time
# below the old eigenvalues.
#
# ```python
# heavier = (5 - np.sqrt(17)) / 4
# check("3.1", heavier)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 3. The characteristic equation of a modification
#
# We now repeat the argument for a change at $m$ DOFs of any structure. A motion $\bar x$ of those
# DOFs produces the $m$ forces $r = -B\bar x$, where $B = \Delta K - \lambda\,\Delta M$ includes
# both the added stiffness and the added inertia.
#
# These forces drive the *original* structure, whose modes we know. Write its motion as
# $x = \sum_k q_k\phi_k$. Each mode is an oscillator with unit mass and the stiffness $\lambda_k$,
# under the load $\bar\phi_k^T r$. Hence
#
# $$x = \sum_{k=1}^n q_k\,\phi_k, \qquad q_k = \frac{\bar\phi_k^T r}{\lambda_k - \lambda}. \tag{2}$$
#
# At the modified DOFs this reads $\bar x = G r$, with the $m \times m$ receptance matrix
#
# $$G(\lambda) = \sum_{k=1}^n \frac{\bar\phi_k\,\bar\phi_k^T}{\lambda_k - \lambda}. \tag{3}$$
#
# As before, a free vibration requires $r = -BGr$. A force other than zero can satisfy this only if
#
# $$f(\lambda) = \det Q = 0, \qquad Q = I + BG. \tag{4}$$
#
# This is the **characteristic equation** of the modification, also called the secular equation. The
# paper takes it from <cite data-cite="hirai1973">Hirai, Yoshimura and Takamura (1973)</cite>. Its
# roots are new eigenvalues, and its poles are old ones. (Section 6 treats the modes that are not
# roots.) Nothing was neglected, so the change need not be small.

# %% [markdown]
# **Exercise 3.2.** Tie the left corner of the roof, `frame.dof(50, "ux")`, to a rigid neighbouring
# building with a spring. Which stiffness raises the first frequency to 2 Hz? You need no search.
#
# <details><summary>Hint</summary>
#
# Here the root is given and the spring is unknown, so solve equation (1) for $k_s$. Compute $G$
# from equation (3), with `old.eigenvalues` and one row of `old.shapes`.
#
# </details>

# %%
tie = None  # N/m

# %% nbgrader={"grade": true, "grade_id": "check-3-2", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("3.2", tie)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-3-2", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 3.2</summary>
#
# Equation (1) gives $k_s = -1/G$. The target lies between the first two poles, so it is the first
# root. If $G$ had been positive there, no spring could have reached it.
#
# ```python
# at_roof = old.shapes[frame.dof(50, "ux")]
# tie = -1 / np.sum(at_roof**2 / (old.eigenvalues - (2 * np.pi * 2) ** 2))
# check("3.2", tie)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ### How far can an eigenvalue move?
#
# Holding one DOF still is the same as adding an infinitely stiff spring. By interlacing, it raises
# each eigenvalue at most to the next one.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: interlacing for a spring at one DOF.
sketch("interlacing")

# %% [markdown]
# Now hold all $m$ modified DOFs, one after another, and call the resulting eigenvalues $\mu_k$.
# Then $\lambda_k \le \mu_k \le \lambda_{k+m}$. Replacing $k$ by $k - m$ in the second inequality
# gives $\mu_{k-m} \le \lambda_k$, so each original eigenvalue lies between $\mu_{k-m}$ and $\mu_k$.
#
# Once those DOFs are held, the modification has no effect, so the modified structure has the *same*
# $\mu_k$ and obeys the same bounds:
#
# $$\lambda_{k-m} \le \mu_{k-m} \le \tilde\lambda_k \le \mu_k \le \lambda_{k+m}. \tag{5}$$
#
# For example, with $m = 3$ the fifth new eigenvalue lies between the second and the eighth original
# ones, whatever the change. A bound whose index falls below 1 is zero, and one beyond the last
# eigenvalue is infinite.
#
# In the explorer, the left picture shows how many modes the change adds below each frequency. The
# right one follows the natural frequencies within a range of 10 Hz as $\alpha$ varies.
#
# **Predict:** a machine will run somewhere in a range that is 10 Hz wide. By how many can a change
# to the lobby's column alter the number of natural frequencies in that range?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: the natural frequencies in a range of 10 Hz, as the column changes.
lobby = Reanalysis(frame.K, frame.M, column.dofs, 50)
alphas, frequency_axis = np.arange(-20, 21) / 20, np.linspace(0, 53, 2121)
hertz_by_alpha = {alpha: lobby.solve(column(alpha)).hertz for alpha in alphas}


def frequencies_in_range(start, alpha):
    new, original = hertz_by_alpha[alpha], hertz_by_alpha[0]
    return {
        "added": new.searchsorted(frequency_axis) - original.searchsorted(frequency_axis),
        "new": new[(new > start) & (new < start + 10)],
        "original": original[(original > start) & (original < start + 10)],
    }


def draw_range(data):
    start, new = data["start"], data["new"]
    title = "Modes below each frequency: new minus original"
    steps = Panel("frequency (Hz)", "modes", title=title, xlim=(0, 53), ylim=(-3.5, 3.5))
    steps.line(frequency_axis, data["added"]).rule(start).rule(start + 10)
    title = f"From {start} to {start + 10} Hz, {len(data['original'])} modes become {len(new)}"
    inside = Panel("α", "Hz above the start of the range", title=title, ylim=(0, 10))
    inside.line(alphas, np.array(list(hertz_by_alpha.values())) - start, color="0.6")
    return [steps, inside.points(np.full(len(new), data["alpha"]), new - start, color=1)]


sliders = {
    "start": Slider("start of the range (Hz)", range(44), start=27),
    "alpha": Slider("α", alphas, start=-0.8),
}
range_explorer = Explorer(frequencies_in_range, draw_range, sliders)
range_explorer

# %% [markdown]
# By equation (5), no eigenvalue moves past more than $m = 3$ of the original ones. At most three
# modes can therefore cross each end of the range, and the number inside it changes by at most six.
# That is only a bound, and here the number usually changes by one or not at all.

# %% [markdown]
# **Exercise 3.3.** The *left* column of the first storey, whose top is node 5, may be replaced by
# anything at all. What is the highest first frequency that such a change can give?
#
# <details><summary>Hint</summary>
#
# Which bound in equation (5) is the tightest? `frame.with_support(5)` returns the frame with all
# DOFs of node 5 held.
#
# </details>

# %%
ceiling = None  # Hz

# %% nbgrader={"grade": true, "grade_id": "check-3-3", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("3.3", ceiling)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-3-3", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 3.3</summary>
#
# By equation (5) it is the frequency that belongs to $\mu_1$, with the node's three DOFs held. An
# ever stiffer column comes as close to it as you like.
#
# ```python
# held = frame.with_support(5)
# ceiling = sd.modes(held.K, held.M, 1).hertz[0]
# check("3.3", ceiling)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 4. Finding the roots
#
# The matrix $Q$ is only $m \times m$, but the roots of its determinant are hard to find. Most modes
# are hardly affected by a local change, so most roots lie very close to a pole, where $f$ is
# steepest. The picture shows this for a column of twice the depth. The paper's contribution is a
# search that copes with such a function. It first isolates the roots and then refines them, and
# section 6 will give a safer way to isolate them.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: the characteristic function near the lowest four poles.
picture = Panel(
    "λ (rad²/s²)", "f", title="The vertical lines are the poles", xlim=(0, 4500), ylim=(-40, 60)
)
for low, high in pairwise([0, *old.eigenvalues[:5]]):
    trials = low + (high - low) * np.sin(np.linspace(0.001, np.pi / 2 - 0.001, 200)) ** 2
    picture.line(trials, lobby.determinant(trials, column(1))[0], color=0).rule(high)
picture.points(lobby.solve(column(1)).eigenvalues[:4], np.zeros(4), "roots", color=1)

# %% [markdown]
# ### The function and its slope
#
# The search needs $f' = df/d\lambda$. For a small step $h$, we have
# $\det(Q + hQ') = \det Q \cdot \det(I + h\,Q^{-1}Q')$. In the last determinant, only the product of
# the diagonal entries has terms of first order in $h$. They add up to the **trace**, the sum of the
# diagonal entries. Hence
#
# $$f' = f\,\operatorname{trace}(Q^{-1}Q'), \qquad Q' = BG' - \Delta M\,G, \qquad G' = \sum_k
# \frac{\bar\phi_k\,\bar\phi_k^T}{(\lambda_k - \lambda)^2}. \tag{6}$$
#
# In the code, a `Modification` holds all that equations (3) to (6) need, with the $\bar\phi_k$ as
# the columns of `shapes`. A `Point` holds $\lambda$, $f$ and $f'$. If $f$ is exactly zero, $Q$ has
# no inverse, but then we have a root and need no slope.

# %%
Modification = namedtuple("Modification", ["poles", "shapes", "delta_K", "delta_M"])
Point = namedtuple("Point", ["lam", "f", "slope"])


def receptance(lam, change):
    """Return G, by equation (3)."""
    weighted = change.shapes / (change.poles - lam)  # divides column k by λₖ − λ
    return weighted @ change.shapes.T


def evaluate(lam, change):
    """Return the characteristic function and its slope at lam, by equations (4) and (6)."""
    G = receptance(lam, change)
    dG = (change.shapes / (change.poles - lam) ** 2) @ change.shapes.T
    B = change.delta_K - lam * change.delta_M
    Q, dQ = np.eye(len(B)) + B @ G, B @ dG - change.delta_M @ G
    f = np.linalg.det(Q)
    if f == 0:  # we have hit a root exactly, where Q has no inverse
        return Point(lam, 0.0, 0.0)
    return Point(lam, f, f * np.trace(np.linalg.solve(Q, dQ)))


# %% [markdown]
# Between two poles $f$ is continuous, so a change of sign proves that there is a root. Two points
# with opposite signs form a **bracket**. To find brackets, the paper cuts each interval between
# poles into six subintervals, which are shorter near the poles. The diagram shows the two cases
# that we must handle.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the six subintervals between two poles.
sketch("subintervals")

# %% [markdown]
# ### One root: a rational fit
#
# Newton's method replaces $f$ by its tangent, but a straight line is a poor model of a function
# with poles. The paper uses a **rational function**, a ratio of polynomials, which can have a pole
# on each side:
#
# $$g(t) = \frac{t - d}{at^2 + bt + c}.$$
#
# Here $t$ runs from 0 at the left end of the bracket to 1 at the right end, and the root of $g$ is
# simply $t = d$. We choose $a$, $b$, $c$ and $d$ so that $g$ has the value and the slope of $f$ at
# both ends.
#
# Only $d$ is needed, and there is a short way to it. The conditions say that $P = (t - d)/f$ has
# the values and slopes of the parabola $at^2 + bt + c$ at both ends. Let a dot denote a derivative
# with respect to $t$, and the subscripts 0 and 1 the two ends. Every parabola satisfies
# $P_1 - P_0 = \tfrac12(\dot P_0 + \dot P_1)$.
#
# Now write $v = 1/f$, so that $P = (t - d)\,v$ and $\dot P = v + (t - d)\,\dot v$. For a bracket of
# width $w$, the chain rule gives $\dot v = -w f'/f^2$. The parabola's condition is then a linear
# equation for $d$, with the solution
#
# $$d = \frac{v_0 - v_1 + \dot v_1}{2\,(v_0 - v_1) + \dot v_0 + \dot v_1}. \tag{7}$$
#
# For example, take the chain of section 2 with $k_s = 1$, and the bracket from 0.5 to 2. At its
# ends $f$ is $-5$ and 1, and $f'$ is 52 and 1. Hence $v_0 = -0.2$, $v_1 = 1$, $\dot v_0 = -3.12$
# and $\dot v_1 = -1.5$. This gives $d = 0.385$ and $\lambda = 1.08$, where the true root is 1.
#
# > **Algorithm 1: refine a bracket.**
# >
# > 1. Compute $d$ from equation (7). Unless $0 \le d \le 1$, the fit has left the bracket. Then
# >    take $d = \tfrac12$ instead. Halving the bracket in this way is called **bisection**.
# > 2. Evaluate $f$ and $f'$ at $\lambda = \lambda_{\text{left}} + dw$. Return this $\lambda$ if
# >    $f = 0$, or if there was an earlier estimate and it differs from that by less than $10^{-12}$
# >    of itself.
# > 3. Let the new point replace the end at which $f$ has the *same* sign, so that the root stays
# >    bracketed. Return to step 1.


# %%
def fitted_root(left, right):
    """Return d of equation (7), for the bracket between two points."""
    width = right.lam - left.lam
    v0, dv0 = 1 / left.f, -width * left.slope / left.f**2
    v1, dv1 = 1 / right.f, -width * right.slope / right.f**2
    return (v0 - v1 + dv1) / (2 * (v0 - v1) + dv0 + dv1)


def refine(left, right, change):
    """Return the root between two points at which f has opposite signs, by Algorithm 1."""
    previous = np.inf
    while True:
        d = fitted_root(left, right)  # step 1
        if not 0 <= d <= 1:
            d = 0.5
        new = evaluate(left.lam + d * (right.lam - left.lam), change)  # step 2
        if new.f == 0 or abs(new.lam - previous) <= 1e-12 * new.lam:
            return new.lam
        left, right = (new, right) if new.f * left.f > 0 else (left, new)  # step 3
        previous = new.lam


# %% [markdown]
# The explorer compares the methods for a column of twice the depth. The left picture shows $f$ in
# one bracket, with the first rational fit and the tangent at the middle. The right one shows the
# error after each step, down to $10^{-12}$.
#
# **Predict:** the first root lies near the left end of its bracket, beside a pole. Where does the
# tangent at the middle of the bracket meet the axis?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: the rational fit, Newton's method and bisection in one bracket.
doubled = Modification(old.eigenvalues, old.shapes[column.dofs], *column(1))
doubled_eigenvalues = lobby.solve(column(1)).eigenvalues
first_brackets = []
for low, high in pairwise(old.eigenvalues[:11]):
    cuts = low + (high - low) * np.array([1e-9, 1, 2, 4, 6, 7, 8 - 1e-9]) / 8
    for left, right in pairwise(evaluate(lam, doubled) for lam in cuts):
        if left.f * right.f < 0:
            first_brackets.append((left, right))


def bracketing_steps(left, right, fit):
    """Return six estimates of the root, by rational fits or else by bisection."""
    estimates = []
    for _ in range(6):
        d = fitted_root(left, right) if fit else 0.5
        new = evaluate(left.lam + d * (right.lam - left.lam), doubled)
        estimates.append(new.lam)
        if abs(new.f) < 1e-9:
            break
        left, right = (new, right) if new.f * left.f > 0 else (left, new)
    return estimates


def newton_steps(left, right):
    """Return up to six estimates by Newton's method, which ends if it leaves the bracket."""
    estimates = [(left.lam + right.lam) / 2]
    while len(estimates) <= 6 and left.lam < estimates[-1] < right.lam:
        point = evaluate(estimates[-1], doubled)
        estimates.append(point.lam - point.f / point.slope if point.f else point.lam)
    return estimates[1:]


def one_bracket(number):
    left, right = first_brackets[number - 1]
    width, t = right.lam - left.lam, np.linspace(0, 1, 301) ** 2
    d, middle = fitted_root(left, right), evaluate(left.lam + width / 2, doubled)
    # The denominator of g is the parabola with these values at t = 0 and 1, and this slope at 0.
    at_0, at_1 = -d / left.f, (1 - d) / right.f
    slope_at_0 = 1 / left.f + d * width * left.slope / left.f**2
    curves = {
        "f": lobby.determinant(left.lam + width * t, column(1))[0],
        "fit": (t - d) / (at_0 + slope_at_0 * t + (at_1 - at_0 - slope_at_0) * t**2),
        "tangent": middle.f + middle.slope * width * (t - 0.5),
    }
    steps = {
        "rational fit": bracketing_steps(left, right, fit=True),
        "Newton": newton_steps(left, right),
        "bisection": bracketing_steps(left, right, fit=False),
    }
    root = doubled_eigenvalues[doubled_eigenvalues.searchsorted(left.lam)]
    return {
        "t": t,
        "curves": {name: values / abs(middle.f) for name, values in curves.items()},
        "errors": {name: abs(np.array(values) / root - 1) for name, values in steps.items()},
    }


def draw_bracket(data):
    t, curves = data["t"], data["curves"]
    limits = {"xlim": (-0.05, 1.05), "ylim": (-4, 4)}
    bracket = Panel("t", "f / |f at the middle|", title="The first step", **limits)
    bracket.line([-0.05, 1.05], [0, 0], color="black")
    bracket.line(t, curves["f"], "f", color="0.6")
    bracket.line(t, curves["fit"], "rational fit", color=0, dashed=True)
    bracket.line(t, curves["tangent"], "tangent", color=1)
    title = "Newton's method is stopped if it leaves the bracket"
    limits = {"xlim": (0.5, 6.5), "ylim": (3e-13, 1e3)}
    progress = Panel("step", "relative error of λ", title=title, log="y", **limits)
    for color, (name, errors) in enumerate(data["errors"].items()):
        steps, errors = 1 + np.arange(len(errors)), np.maximum(errors, 1e-12)
        progress.line(steps, errors, color=color).points(steps, errors, name, color=color)
    return [bracket, progress]


sliders = {"number": Slider("bracket", range(1, len(first_brackets) + 1))}
fit_explorer = Explorer(one_bracket, draw_bracket, sliders)
fit_explorer

# %% [markdown]
# For the first root, the tangent meets the axis far outside the bracket, beyond the pole. The
# rational fit can hardly be distinguished from $f$, and reaches twelve digits in two or three
# steps. Bisection is safe, but gains only one digit in about three steps.
#
# ### Two roots: splitting a dip
#
# If a subinterval holds two roots, $f$ has the same sign at both ends. The slopes usually reveal
# this case: $f$ heads towards zero at the left end ($ff' < 0$) and away from zero at the right end
# ($ff' > 0$). We call this a dip. Its bottom lies between the roots, and would split it into two
# brackets. The picture shows a real one, for the column of twice the depth.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: a subinterval with a dip, and a point that splits it into two brackets.
below_each = old.eigenvalues.searchsorted(doubled_eigenvalues)
for first in np.flatnonzero(np.diff(below_each) == 0):  # two roots between the same two poles
    low, high = old.eigenvalues[below_each[first] - 1 : below_each[first] + 1]
    cuts = low + (high - low) * np.array([1e-9, 1, 2, 4, 6, 7, 8 - 1e-9]) / 8
    two_roots = doubled_eigenvalues[first : first + 2]
    start, end = cuts.searchsorted(two_roots)
    if start == end:  # and in the same subinterval
        break
trials = np.linspace(cuts[end - 1], cuts[end], 600)
values = lobby.determinant(trials, column(1))[0]
depth = abs(values.min())
title = "f is positive at both ends, but it has two roots"
picture = Panel("λ (rad²/s²)", "f", title=title, ylim=(-2 * depth, 6 * depth))
picture.line(trials[[0, -1]], [0, 0], color="black").line(trials, values, color=0)
picture.points(two_roots, [0, 0], "roots", color=1)
picture.points(trials[values.argmin()], values.min(), "the bottom of the dip", color=2)

# %% [markdown]
# The rest of this subsection finds that bottom, again by a rational fit. On a first reading, you
# may take the function `split_dip` on trust and go on to the complete search. The paper fits a
# function that has two roots:
#
# $$g(t) = \frac{t^2/2 - dt + e}{at^2 + bt + c}.$$
#
# Here $d$ is just a coefficient, and no longer a root. Multiplying $g = f$ by the denominator gives
# an equation that is linear in the five unknowns, and differentiating it gives another. With
# $\dot f = wf'$ for the slope with respect to $t$, they are
#
# $$t^2 f\,a + t f\,b + f\,c + t\,d - e = \tfrac12 t^2, \qquad (2tf + t^2\dot f)\,a + (f + t\dot
# f)\,b + \dot f\,c + d = t. \tag{8}$$
#
# We impose the first at both ends and at one inner point, and the second at both ends. By the
# quotient rule, $g$ has zero slope where
#
# $$(ad + b/2)\,t^2 + (c - 2ae)\,t - (be + cd) = 0. \tag{9}$$
#
# > **Algorithm 2: split a dip.** The first inner point is the middle.
# >
# > 1. If $f$ at the inner point has the opposite sign to the ends, return the two brackets.
# > 2. Measure $t$ across the present subinterval, and impose both of equations (8) at the two ends,
# >    and the first at the inner point. These five equations can be singular, so use
# >    `np.linalg.lstsq`, which then still returns the best fit. Find the roots $t$ of the quadratic
# >    (9), and convert them to values of $\lambda$.
# > 3. If $ff' < 0$ at the inner point, the bottom lies further right, so the inner point replaces
# >    the *left* end. Otherwise it replaces the right end.
# > 4. As the next inner point, take the real root of (9) that lies within the narrowed subinterval.
# >    If neither or both do, take the middle.
# > 5. If the inner point has moved by less than $10^{-9}$ of its $\lambda$, or after 30 fits,
# >    conclude that the dip does not cross zero. Otherwise return to step 1.


# %%
def split_dip(left, right, change):
    """Return the two brackets in a dip, or none, by Algorithm 2."""
    inner = evaluate((left.lam + right.lam) / 2, change)
    for _ in range(30):
        if inner.f * left.f < 0:  # step 1
            return [(left, inner), (inner, right)]
        width, rows, right_side = right.lam - left.lam, [], []  # step 2
        for point in left, inner, right:
            t, f, df = (point.lam - left.lam) / width, point.f, width * point.slope
            rows.append([t**2 * f, t * f, f, t, -1])
            right_side.append(t**2 / 2)
            if point is not inner:
                rows.append([2 * t * f + t**2 * df, f + t * df, df, 1, 0])
                right_side.append(t)
        a, b, c, d, e = np.linalg.lstsq(rows, right_side, rcond=None)[0]
        flat = left.lam + width * np.roots([a * d + b / 2, c - 2 * a * e, -(b * e + c * d)])
        left, right = (inner, right) if inner.f * inner.slope < 0 else (left, inner)  # step 3
        inside = [x.real for x in flat if x.imag == 0 and left.lam < x.real < right.lam]
        lam = inside[0] if len(inside) == 1 else (left.lam + right.lam) / 2  # step 4
        if abs(lam - inner.lam) <= 1e-9 * lam:  # step 5
            break
        inner = evaluate(lam, change)
    return []


# %% [markdown]
# ### The complete search
#
# > **Algorithm 3: the roots below a limit $\lambda_{\text{top}}$.** The structure must be supported
# > before and after the change, so that all its eigenvalues are positive.
# >
# > 1. Divide the range from 0 to $\lambda_{\text{top}}$ at the poles. Since $f$ is infinite there,
# >    move every end inwards by $10^{-10}$ of its value. Skip an interval that then has no length.
# > 2. Cut each interval at 1, 2, 4, 6 and 7 eighths of its length. Evaluate $f$ and $f'$ at the
# >    cuts and the ends.
# > 3. A cut at which $f = 0$ is a root. A subinterval in which $f$ changes sign is a bracket. If
# >    instead $ff'$ is negative at its left end and positive at its right, it is a dip, so try to
# >    split it by Algorithm 2.
# > 4. Refine every bracket by Algorithm 1.


# %%
def rational_search(change, top):
    """Return the roots of the characteristic equation below `top`, by Algorithm 3."""
    roots = []
    for low, high in pairwise([0, *change.poles[change.poles < top], top]):  # step 1
        low, high = low * (1 + 1e-10), high * (1 - 1e-10)
        if low >= high:
            continue
        cuts = low + (high - low) * np.array([0, 1, 2, 4, 6, 7, 8]) / 8  # step 2
        for left, right in pairwise(evaluate(lam, change) for lam in cuts):  # step 3
            if right.f == 0:
                roots.append(right.lam)
            elif left.f * right.f < 0:
                roots.append(refine(left, right, change))  # step 4
            elif left.f * left.slope < 0 < right.f * right.slope:
                roots += [refine(*ends, change) for ends in split_dip(left, right, change)]
    return np.array(roots)


# %% [markdown]
# We check the search on the column of twice the depth, against a full solution of the modified
# frame. Four of the lowest 50 roots lie in dips, so this needs all three algorithms. The function
# `agree` stops the notebook if two results differ by more than the stated fraction of their largest
# entry.

# %%
deep_column = frame.with_properties(elements=[2], depth=1.6)
expected = sd.modes(deep_column.K, deep_column.M, 50).eigenvalues
doubled = Modification(old.eigenvalues, old.shapes[column.dofs], *column(1))
fifty_roots = rational_search(doubled, top=1.0001 * expected[-1])
agree(
    "Each of the 50 roots and its true value", fifty_roots / expected, np.ones(50), tolerance=1e-9
)

# %% [markdown]
# ### The mode shapes
#
# At a root, $Q$ is singular, so a force $r$ other than zero solves $Qr = 0$. That force drives the
# original structure in the new mode shape.
#
# > **Algorithm 4: the mode shape at a root $\lambda$.**
# >
# > 1. Find the unit vector $r$ that makes $Qr$ smallest. The singular value decomposition,
# >    `np.linalg.svd(Q)`, orders directions by how much $Q$ stretches them, so $r$ is the last row
# >    of its third result.
# > 2. Compute the $q_k$ and $x$ from equation (2), and $\bar x = Gr$.
# > 3. Beside a pole, equation (2) magnifies any error in $\lambda$. The forces $Qr$ are then out of
# >    balance, so stop if their modal loads $\bar\phi_k^T Qr$ exceed $10^{-6}$ of the inertia
# >    forces $\lambda q_k$, comparing the lengths of these two vectors.
# > 4. The shape's mass in the new structure is $q^T q + \bar x^T\Delta M\,\bar x$. Divide $x$ by
# >    the square root of that.
#
# We now remove the lobby's column, and compare all modes below 40 Hz with a full solution.


# %%
def new_shape(lam, change, old_shapes):
    """Return the mode shape that belongs to a root lam of f, by Algorithm 4."""
    G = receptance(lam, change)
    Q = np.eye(len(G)) + (change.delta_K - lam * change.delta_M) @ G
    r = np.linalg.svd(Q)[2][-1]  # step 1
    q, x_bar = change.shapes.T @ r / (change.poles - lam), G @ r  # step 2
    if np.linalg.norm(change.shapes.T @ Q @ r) > 1e-6 * lam * np.linalg.norm(q):  # step 3
        raise ValueError("This λ is not a root of f, or not accurate enough to give a shape.")
    return old_shapes @ q / np.sqrt(q @ q + x_bar @ change.delta_M @ x_bar)  # step 4


removed = Modification(old.eigenvalues, old.shapes[column.dofs], *column(-1))
roots = rational_search(removed, top=(2 * np.pi * 40) ** 2)
shapes = np.column_stack([new_shape(lam, removed, old.shapes) for lam in roots])

no_column = frame.with_properties(elements=[2], E=0, density=0)
in_full = sd.modes(no_column.K, no_column.M, len(roots))
ratios = roots / in_full.eigenvalues
agree("Each root and its true value", ratios, np.ones(len(roots)), tolerance=1e-9)
agree("Apart from their signs, the mode shapes", abs(shapes), abs(in_full.shapes), tolerance=1e-5)

# %% [markdown]
# This answers the opening question: three equations are enough, even for the removal of a column.
#
# ### Which column matters to which mode?
#
# The explorer changes the middle column of any storey. A change can alter the order of the modes,
# so it compares each new mode with the original mode of the most similar *shape*. It measures the
# similarity by the **modal assurance criterion** (MAC), which is the squared cosine of the angle
# between two shapes. For shapes $x$ and $\phi$, we take it as
# $(x^T M\phi)^2/(x^T M x\;\phi^T M\phi)$. A removed column is still drawn.
#
# **Predict:** does a column of twice the depth raise the frequency of mode 1 if it is in the first
# storey? And if it is in the tenth?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: a new mode, beside the original mode that is most like it.
middle_columns, studies = {}, {}
for storey in range(1, 11):
    middle_columns[storey] = sd.fem.property_change(frame, "depth", elements=[5 * storey - 3])
    studies[storey] = Reanalysis(frame.K, frame.M, middle_columns[storey].dofs, 8)


def compare_modes(alpha, storey, mode):
    found = studies[storey].solve(middle_columns[storey](alpha))
    shape = found.shapes[:, mode - 1]
    overlaps = old.shapes.T @ (frame.M @ shape)
    closest = np.argmax(abs(overlaps))
    return {
        "hertz": found.hertz[mode - 1],
        "shape": shape * np.sign(overlaps[closest]),
        "closest": closest,
        "MAC": overlaps[closest] ** 2 / np.sum(overlaps**2),
    }


def draw_comparison(data):
    top, closest = 4 * data["storey"], data["closest"]
    where = draw(frame, unit="m", title=f"Depth: {0.8 * (1 + data['alpha']):.2f} m")
    where.line([16, 16], [top - 4, top], color=1).points([16, 16], [top - 4, top], color=1)
    title = f"New mode {data['mode']}: {data['hertz']:.3f} Hz, MAC {data['MAC']:.2f}"
    new = draw(frame, shape=data["shape"], title=title)
    title = f"Original mode {closest + 1}: {old.hertz[closest]:.3f} Hz"
    return [where, new, draw(frame, shape=old.shapes[:, closest], title=title)]


sliders = {
    "alpha": Slider("α", np.arange(-20, 21) / 20, start=-1),
    "storey": Slider("storey", range(1, 11)),
    "mode": Slider("new mode", range(1, 9), start=3),
}
columns_explorer = Explorer(compare_modes, draw_comparison, sliders)
columns_explorer

# %% [markdown]
# Without the lobby's column, the original mode 5 has become mode 3, in which the two middle bays
# move up and down. A deeper column in the first storey, where the frame is strained most, raises
# the first frequency. One in the tenth storey *lowers* it, because there it adds mostly mass.
#
# ## 5. The paper's study
#
# The paper takes this frame with 10, 20 and 30 storeys. It changes the lobby's column ($m = 3$), or
# that column and its right neighbour ($m = 6$), by twenty values of $\alpha$ from $-1$ to 1. It
# finds the lowest 50 eigenvalues in each of these 120 cases, and reports that bisection takes 3 to
# 3.3 times as long as the rational fit.
#
# Here we take four of those values, and the reproduction takes all twenty. We use sdlib, which runs
# Algorithm 3 on all the brackets at once, with the paper's tolerance of $10^{-9}$. Times depend on
# the computer, so the table counts the evaluations of $f$ for each root, including the search for
# brackets.

# %% jupyter={"source_hidden": true} tags=["hide-input", "nbval-ignore-output"]
# Table: 24 of the paper's cases, by rational fits and by bisection.
table = {
    "n": [],
    "m": [],
    "fit": [],
    "bisection": [],
    "ratio": [],
    "the paper's ratio of times": [],
}
ratios_to_full = []
for storeys in 10, 20, 30:
    model = sd.structures.storey_frame(storeys)
    for elements, published in ([2], "3.0"), ([2, 3], "3.3"):
        change = sd.fem.property_change(model, "depth", elements=elements)
        fit = Reanalysis(model.K, model.M, change.dofs, 50, method="rational")
        halving = Reanalysis(model.K, model.M, change.dofs, 50, method="bisection")
        evaluations = []
        for alpha in -1, -0.5, 0.5, 1:
            by_fit, by_halving = fit.solve(change(alpha)), halving.solve(change(alpha))
            evaluations.append([by_fit.evaluations / 50, by_halving.evaluations / 50])
            new_K, new_M = fit.matrices(change(alpha))
            full = linalg.eigvalsh(new_K.toarray(), new_M.toarray())[:50]
            ratios_to_full.append(by_fit.eigenvalues / full)
        per_fit, per_halving = np.mean(evaluations, axis=0)
        row = 15 * storeys, len(change.dofs), round(per_fit), round(per_halving)
        for name, value in zip(
            table, [*row, f"{per_halving / per_fit:.1f}", published], strict=True
        ):
            table[name].append(value)
agree(
    "Each of the 1,200 roots and its true value", ratios_to_full, np.ones((24, 50)), tolerance=1e-6
)
Table("Evaluations of f for each root", table)

# %% [markdown]
# No root is missed, and the fit needs a third of the evaluations of bisection, in line with the
# paper. The number of evaluations does not grow with $n$. Each costs about $nm^2$ operations,
# whereas a full solution with dense matrices costs about $n^3$. That is why the advantage grows
# with the structure. For 150 DOFs it is still quicker to solve again, but the reproduction finds
# the search several times as fast for 450 DOFs.
#
# ## 6. Where the method fails, and the repair
#
# The authors warn that no rule gives the number of subintervals. Indeed, six are not always enough.
# If we make the middle column of the *second* storey 40 % thinner, the search misses modes 47
# and 48.

# %%
upstairs = sd.fem.property_change(frame, "depth", elements=[7])
thinned = Modification(old.eigenvalues, old.shapes[upstairs.dofs], *upstairs(-0.4))
thin_column = frame.with_properties(elements=[7], depth=0.48)
true_eigenvalues = sd.modes(thin_column.K, thin_column.M, 50).eigenvalues
seen = rational_search(thinned, top=1.0001 * true_eigenvalues[-1])
print(f"The search finds {len(seen)} of the lowest 50 eigenvalues.")

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: the two roots that the search misses.
missed = np.array([lam for lam in true_eigenvalues if abs(seen / lam - 1).min() > 1e-6])
pole, next_pole = old.eigenvalues[old.eigenvalues.searchsorted(missed[0]) + np.array([-1, 0])]

offsets = (next_pole - pole) * np.linspace(1e-4, 0.27, 400)
title = "The vertical lines are a pole and the first two cuts"
picture = Panel(
    "λ minus the pole (rad²/s²)", "f", title=title, xlim=(-50, offsets[-1]), ylim=(-0.08, 0.08)
)
picture.line(offsets, [evaluate(pole + offset, thinned).f for offset in offsets])
picture.points(missed - pole, 0 * missed, "missed", color=1)
picture.points(seen[seen.searchsorted(pole)] - pole, 0, "found", color=2)
picture.rule(0).rule((next_pole - pole) / 8).rule((next_pole - pole) / 4)

# %% [markdown]
# In the first subinterval, $f$ falls below zero, comes back, and turns down again before the cut.
# It is positive and falling at both ends, so it shows neither a change of sign nor a dip.
#
# There are other ways to go wrong. At a repeated eigenvalue, such as a building with a square plan
# has, $f$ can touch zero without changing sign. If the modified DOFs stand still in a mode, then
# $\bar\phi_k = 0$. That mode keeps its old frequency and shape, so it is not a root of $f$ and
# equation (2) does not apply to it. A very small change can leave a root closer to its pole than
# the search looks. Finally, with an extremely stiff spring, round-off can give $f$ a false change
# of sign beside a pole.
#
# ### Counting the eigenvalues
#
# No eigenvalue can be missed if we are able to *count* the eigenvalues below any $\lambda$. Write
# $\operatorname{neg} A$ for the number of negative eigenvalues of a symmetric matrix $A$.
# **Sylvester's law of inertia** says that $S^T A S$ has the same number, for any invertible $S$.
# (The name has nothing to do with mass.) The number counts the independent vectors $x$ with
# $x^T A x < 0$, and a change of coordinates cannot alter that. We apply it three times, with
# $A = K - \lambda M$.
#
# First, take the mode shapes as the columns of $S$. Then $S^T A S$ is diagonal, with the entries
# $\lambda_k - \lambda$. So $\operatorname{neg} A$ is the number $N(\lambda)$ of eigenvalues below
# $\lambda$, which is known as the **Sturm sequence count**.
#
# Second, order the DOFs with the $m$ modified ones last, so that $A$ has four blocks, with the
# index 1 for the unmodified DOFs and 2 for the modified ones. The following $S$ eliminates the
# unmodified DOFs:
#
# $$S = \begin{bmatrix} I & -A_{11}^{-1}A_{12} \\ 0 & I \end{bmatrix}, \qquad S^T A S =
# \begin{bmatrix} A_{11} & 0 \\ 0 & A_{22} - A_{21}A_{11}^{-1}A_{12} \end{bmatrix}.$$
#
# The last block is called the **Schur complement**. It gives the force $r$ that a motion $\bar x$
# requires when no other DOF is loaded, so it is $G^{-1}$. The modification adds $B$ to it and
# leaves $A_{11}$ alone. Hence the counts before and after the change are
#
# $$N_{\text{old}} = \operatorname{neg} A_{11} + \operatorname{neg} G^{-1}, \qquad N_{\text{new}} =
# \operatorname{neg} A_{11} + \operatorname{neg}(G^{-1} + B).$$
#
# Third, subtract these equations, and remove the inverses by taking $S = G$. This turns $G^{-1}$
# into $G$, and $G^{-1} + B$ into $G + GBG$:
#
# $$N_{\text{new}}(\lambda) = N_{\text{old}}(\lambda) + \operatorname{neg}(G + GBG) -
# \operatorname{neg} G. \tag{10}$$
#
# Here $N_{\text{old}}$ is simply the number of poles below $\lambda$. The formula needs an
# invertible $G$, which holds except at the isolated values $\mu_k$. It costs about as much as one
# evaluation of $f$.
#
# > **Algorithm 5: all eigenvalues below $\lambda_{\text{top}}$, by counting.**
# >
# > 1. Equation (10) at $\lambda_{\text{top}}$ says how many there are. For each number $k$, start
# >    with the interval from 0 to $\lambda_{\text{top}}$.
# > 2. Count at the middle of the interval. Very near a pole, round-off spoils equation (10), so
# >    *for the count only*, raise $\lambda$ in steps of $10^{-8}\lambda$ until it is at least that
# >    far from every pole. Do so in step 1 too.
# > 3. Cut the interval at its middle. If the count is less than $k$, keep the upper half, and
# >    otherwise keep the lower half.
# > 4. Repeat from step 2 until the interval is narrower than $10^{-8}$ of its upper end. That end
# >    is eigenvalue $k$.


# %%
def count_below(lam, change):
    """Return the number of new eigenvalues below lam, by equation (10)."""
    while np.any(abs(change.poles - lam) < 1e-8 * lam):  # the safeguard of step 2
        lam *= 1 + 1e-8
    G = receptance(lam, change)
    B = change.delta_K - lam * change.delta_M
    gained = np.sum(np.linalg.eigvalsh(G + G @ B @ G) < 0) - np.sum(np.linalg.eigvalsh(G) < 0)
    return np.sum(change.poles < lam) + gained


def search_by_counting(change, top):
    """Return all the new eigenvalues below `top`, by Algorithm 5."""
    eigenvalues = []
    for k in range(1, count_below(top, change) + 1):  # step 1
        low, high = 0, top
        while high - low > 1e-8 * high:  # step 4
            middle = (low + high) / 2  # steps 2 and 3
            low, high = (middle, high) if count_below(middle, change) < k else (low, middle)
        eigenvalues.append(high)
    return np.array(eigenvalues)


counted = search_by_counting(thinned, top=1.0001 * true_eigenvalues[-1])
agree("Each eigenvalue and its true value", counted / true_eigenvalues, np.ones(50), tolerance=1e-7)

# %% [markdown]
# Counting misses nothing, but bisection makes it slow, and its eight digits may be too few for a
# mode shape. In practice the two ideas are combined: the count gives each root its own bracket, and
# a fast method such as Algorithm 1 refines it. sdlib's default works in this way.
#
# Round-off still limits the accuracy for an extremely stiff spring. Moreover, equation (3) needs
# *all* the original modes, which a large model cannot supply. There sdlib uses the lowest modes
# together with the Ritz vectors of [lesson 2](02_ritz_modes.ipynb), as the reproduction explains.

# %% [markdown]
# **Exercise 3.4.** Remove all three inner columns of the first storey, which are elements 1, 2
# and 3. How many natural frequencies then lie below 10 Hz? Do not compute any of them.
#
# <details><summary>Hint</summary>
#
# `sd.fem.property_change` takes several elements at once. Build a `Modification` as we did for
# `removed`. The function `count_below` takes $\lambda$, and not a frequency in Hz.
#
# </details>

# %%
below = None  # a whole number

# %% nbgrader={"grade": true, "grade_id": "check-3-4", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("3.4", below)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-3-4", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 3.4</summary>
#
# One use of equation (10), with $m = 9$, shows that there are seven where there were four.
#
# ```python
# three = sd.fem.property_change(frame, "depth", elements=[1, 2, 3])
# open_lobby = Modification(old.eigenvalues, old.shapes[three.dofs], *three(-1))
# below = count_below((2 * np.pi * 10) ** 2, open_lobby)
# check("3.4", below)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 7. A modification with damping
#
# The receptance also gives the forced response of a modified structure. Suppose that wind excites
# the roof near the first natural frequency. We add a **tuned mass damper**: a small mass $m_a$ on a
# spring $k_a$ and a dashpot (a viscous damper) $c_a$. Its own natural frequency is close to that of
# the frame.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: a tuned mass damper on the roof.
sketch("tuned_mass_damper")

# %% [markdown]
# For a motion proportional to $e^{i\omega t}$, the spring and the dashpot together have the complex
# stiffness $z = k_a + i\omega c_a$. If the small mass moves by $y$ and the roof by $\bar x$, then
# $-\omega^2 m_a y = z\,(\bar x - y)$, and the force on the roof is $z\,(y - \bar x)$. Eliminating
# $y$ writes that force as $-B\bar x$. With the wind's force $p$, the roof moves by
# $\bar x = G\,(p - B\bar x)$, so
#
# $$\bar x = \frac{G\,p}{1 + BG}, \qquad B = \frac{-\omega^2 m_a\,z}{z - \omega^2 m_a}.$$
#
# We give each mode of the frame a damping ratio of $\zeta = 0.01$, which adds
# $2i\zeta\omega\sqrt{\lambda_k}$ to each denominator in equation (3). The sliders set the small
# mass, its natural frequency $\sqrt{k_a/m_a}$, and its own damping ratio $c_a/(2\sqrt{k_a m_a})$.
#
# **Predict:** what happens to the resonance if the small mass has no dashpot? Is a stronger dashpot
# always better?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: the roof's response with and without a tuned mass damper.
hertz = np.linspace(0.6, 1.8, 601)
omega = 2 * np.pi * hertz
denominators = old.eigenvalues - omega[:, None] ** 2 + 0.02j * np.outer(omega, old.omega)
roof_G = np.sum(old.shapes[frame.dof(52, "ux")] ** 2 / denominators, axis=1)


def roof_response(tonnes, tuning, percent):
    mass, natural = 1000 * tonnes, 2 * np.pi * tuning
    z = mass * natural**2 + 2j * omega * percent / 100 * mass * natural
    # We multiply through by the denominator of B, which is zero when an undamped mass resonates.
    denominator = z - omega**2 * mass
    return {"motion": roof_G * denominator / (denominator - omega**2 * mass * z * roof_G)}


def draw_roof_response(data):
    title = f"The peak is {abs(data['motion']).max() / abs(roof_G).max():.0%} of the original one"
    limits = {"xlim": (0.6, 1.8), "ylim": (0.01, 10)}
    panel = Panel("frequency (Hz)", "amplitude (mm/kN)", title=title, log="y", **limits)
    panel.line(hertz, 1e6 * abs(roof_G), "frame alone", color="0.6")
    return panel.line(hertz, 1e6 * abs(data["motion"]), "with the tuned mass damper", color=0)


sliders = {
    "tonnes": Slider("mass (tonnes)", [0.5, 1, 2, 5, 10, 20], start=5),
    "tuning": Slider("its natural frequency (Hz)", np.arange(80, 151) / 100, start=1.15),
    "percent": Slider("its damping ratio (%)", [0, 1, 2, 4, 6, 8, 10, 20, 50, 100, 300], start=2),
}
damper_explorer = Explorer(roof_response, draw_roof_response, sliders, size=(8, 3.8))
damper_explorer

# %% [markdown]
# Without a dashpot, the peak splits into two, which can be even higher. With a very strong one, the
# mass moves with the roof and a single peak returns. The best damping lies between these extremes.
# Set the sliders to 5 tonnes, which is under 1 % of the frame's mass, and to 1.13 Hz and 8 %. Less
# than a fifth of the peak remains.
#
# ## 8. A design exercise

# %% [markdown]
# **Exercise 3.5 (open-ended).** A machine will run between 3.4 and 3.8 Hz, right on mode 2. Move
# that mode out of the range with at most 40 tonnes of ballast (added mass) on the middle node of
# one floor, `5 * floor + 2`. Which floor needs the least, and why? Where is ballast almost useless?
#
# <details><summary>Hint</summary>
#
# Can a mass raise a frequency? That settles which end of the range to aim at. The mass acts on the
# node's two translations. With `mass = sd.fem.added_mass(frame, node)`,
# `study = Reanalysis(frame.K, frame.M, mass.dofs, 2)` prepares for the two lowest modes. Then
# `study.size_for(mass, 2, hertz=...).size` finds the mass that puts mode 2 at a given frequency.
#
# </details>

# %%
ballast = None  # (floor, mass in kg)

# %% nbgrader={"grade": true, "grade_id": "check-3-5", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("3.5", ballast)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-3-5", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 3.5</summary>
#
# Mass lowers a frequency, so aim at 3.4 Hz. It acts through the square of the mode shape, so put it
# where mode 2 moves most: 31 t on the roof, or 33 t on floor 4. Floor 7 hardly moves in that mode,
# and needs over 1,000 t.
#
# ```python
# needed = {}
# for floor in range(1, 11):
#     mass = sd.fem.added_mass(frame, 5 * floor + 2)
#     needed[floor] = Reanalysis(frame.K, frame.M, mass.dofs, 2).size_for(mass, 2, hertz=3.4).size
# best_floor = min(needed, key=needed.get)
# ballast = best_floor, needed[best_floor]
# check("3.5", ballast)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 9. Summary
#
# - A local change is a force on the original structure. This gives the exact $m \times m$ equation
#   $\det(I + BG) = 0$, for a change of any size.
# - No change at $m$ DOFs moves an eigenvalue past more than $m$ original ones.
# - Most roots lie close to a pole, where a rational fit succeeds and Newton's method may not.
# - A search for changes of sign can miss eigenvalues. A Sturm sequence count cannot.
#
# ### On your own matrices
#
# Name the modified DOFs once, and then pass any $m \times m$ changes. Here we read the matrices
# from two example files, and the change is a spring from one DOF to the ground.

# %%
mine = sd.io.read_pair(data_file("portal_K.mtx"), data_file("portal_M.mtx"))
study = Reanalysis(mine.K, mine.M, [9], 3)  # the 3 lowest modes, after any change at row 9
study.solve([[1e7]], [[0]])  # ΔK and ΔM

# %% [markdown]
# ### Further reading
#
# - <cite data-cite="kashiwagi1990">M. Kashiwagi, I. Hirai and T. Katayama</cite>. A numerical
#   method for eigensolution of locally modified systems by a rational function approximation. In
#   Japanese, received 12 October 1990. This is the paper of this lesson.
# - <cite data-cite="hirai1973">I. Hirai, T. Yoshimura and K. Takamura (1973)</cite>. On a direct
#   eigenvalue analysis for locally modified structures. *International Journal for Numerical
#   Methods in Engineering* 6, 441–442.
# - <cite data-cite="golub1973">G. H. Golub (1973)</cite>. Some modified matrix eigenvalue problems.
#   *SIAM Review* 15, 318–334.
# - <cite data-cite="sestieri2000">A. Sestieri (2000)</cite>. Structural dynamic modification.
#   *Sādhanā* 25, 247–259.
# - <cite data-cite="williams2010">F. W. Williams and D. Kennedy (2010)</cite>. Historic, recent and
#   ongoing applications of the Wittrick-Williams algorithm. *Computational Technology Reviews* 2,
#   223–246. That algorithm uses a similar count to find the natural frequencies of frames.
# - <cite data-cite="parlett1998">B. N. Parlett (1998)</cite>. *The Symmetric Eigenvalue Problem*.
#   SIAM. It proves interlacing and the law of inertia.
#
# Continue with [lesson 4, on stochastic finite elements](04_stochastic_finite_elements.ipynb).
