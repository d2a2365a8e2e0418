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
# # Lesson 3. Exact reanalysis after a local change
#
# ## 1. The question
#
# An architect wants a thinner column in the lobby of a ten-storey frame, or none at all. You have
# already found the frame's modes. Each new proposal touches only 3 of its 150 DOFs. **Must you
# solve all 150 equations again, or can 3 give the new frequencies exactly, however large the
# change?**
#
# **You will learn to**
#
# - treat a change as a force on the old structure, which gives a small determinant;
# - say how far any change can move a frequency, before you know its size;
# - find the roots of a function that is full of poles;
# - count eigenvalues without finding them, so that none is missed.
#
# **You need** modes and mass normalisation, as in [lesson 0](00_primer.ipynb), and Newton's method.
# One comparison uses lesson 1's derivative, and the last step uses lesson 2's Ritz vectors; both
# are recalled there. Allow 90 minutes for sections 1 to 6. Choose *Run → Run All Cells* to wake the
# sliders.
#
# **The paper** is M. Kashiwagi, I. Hirai and T. Katayama, *A Numerical Method for Eigensolution of
# Locally Modified Systems by a Rational Function Approximation* (received 1990, in Japanese). "Eq."
# and "Fig." refer to it. Our copy is a scan without its figures, so a misprint may not be the
# authors'. They credit the small equation to Hirai, Yoshimura and Takamura (1973) and its slope to
# Lancaster (1966); their own part is the search for its roots. Our equations (III) to (V), the
# tuned mass and the basis for large models are not in the paper.
#
# The frame is theirs. They give no mass, so we take concrete's 2,400 kg/m³ and a consistent mass
# matrix. Nodes and elements count from 0, left to right and from the ground up. The lobby's column
# is element 2, 0.8 m deep, and its top is node 7.
#
# | symbol | meaning | in the code |
# | --- | --- | --- |
# | $n$, $m$ | the number of all DOFs, and of those that the change touches | 150, `len(dofs)` |
# | $\Delta K$, $\Delta M$ | the $m \times m$ change (barred in the paper) | `dK`, `dM` |
# | $\alpha$ | the column's depth becomes $1 + \alpha$ times what it was | `alpha` |
# | $\lambda_k$, $\phi_k$ | the old eigenvalues ($\omega^2$) and modes | `old` |
# | $\lambda$ | a trial value for a new eigenvalue | `lam` |
# | $\mu_k$ | the eigenvalues with the changed DOFs held | |
# | $\bar x$, $r$ | the motion of the changed DOFs, and the change's force on them | |
# | $G$ | their receptance: $\bar x = Gr$ (not lesson 1's $G$) | `G` |
# | $B$, $Q$ | $\Delta K - \lambda\,\Delta M$, and $I + BG$ | `Q` |
# | $f(\lambda)$ | the paper's determinant; never a force or a frequency here | `f` |

# %%
import warnings
from functools import cache, partial
from itertools import pairwise

import numpy as np
from scipy import linalg

import sdlib as sd
from sdlib.course import Table, agree, check, claim, compare, data_file, timings
from sdlib.fem import property_change
from sdlib.reanalysis import Reanalysis
from sdlib.viz import Explorer, Panel, Slider, draw, figure

frame = sd.structures.storey_frame(10)  # in N, m and kg
K, M = frame.K.toarray(), frame.M.toarray()
old = sd.modes(K, M, 150)

column = property_change(frame, "depth", elements=[2])  # column(alpha) holds dK and dM
lobby = Reanalysis(K, M, column.dofs, 50)

curves = Panel("α", "frequency (Hz)", title="The six lowest modes", ylim=(0, 15))
followed = Reanalysis(K, M, column.dofs, 6).sweep(column, np.linspace(-1, 1, 201))
curves.line(followed.sizes, np.delete(followed.hertz, 4, axis=1), "sway", color=0)
curves.line(followed.sizes, followed.hertz[:, 4], "vertical (mode 5)", color=1)
where = draw(frame, unit="m", title="The lobby's column").line([16, 16], [0, 4], color=1)
figure([where.points([16, 16], [0, 4], color=1), curves])

# %% [markdown]
# The sway hardly notices the column. But as the column vanishes ($\alpha = -1$), the first vertical
# mode falls from 13 Hz to under 6. No small-change theory will follow that.
#
# ## 2. One added spring, by hand
#
# Two unit masses hang from a wall in a chain of two unit springs:
#
# $$K = \begin{bmatrix} 2 & -1 \\ -1 & 1 \end{bmatrix}, \qquad M = I, \qquad
# \lambda_1 = 0.382, \quad \lambda_2 = 2.618.$$
#
# Shake the outer mass with a force $r\sin\omega t$, and write $\lambda = \omega^2$. Solving
# $(K - \lambda M)\,x = (0, r)$ gives that mass the amplitude $G r$, where
#
# $$G(\lambda) = \frac{2 - \lambda}{1 - 3\lambda + \lambda^2}
# = \frac{0.724}{0.382 - \lambda} + \frac{0.276}{2.618 - \lambda}.$$
#
# $G$ is the **receptance**. It is infinite at the old eigenvalues, its **poles**.
#
# Now tie the outer mass to the ground with a spring $k_s$. To the old chain, that spring is just a
# force: $r = -k_s \times$ the amplitude. A free vibration is one in which this force keeps up the
# very motion that causes it, so $r = -k_s\,G r$, or
#
# $$1 + k_s\,G(\lambda) = 0.$$
#
# For $k_s = 1$ that is $\lambda^2 - 4\lambda + 3 = 0$, so the new eigenvalues are 1 and 3. For any
# $k_s$, they lie where the curve $G$ meets the level $-1/k_s$.
#
# Below, `agree` stops the notebook if two results differ by more than the stated fraction of their
# largest entry. Later, `claim` and `compare` judge the paper, but report a verdict and carry on.
# `Reanalysis(K, M, dofs, count)` prepares for changes on `dofs`, and its `solve` returns the lowest
# `count` modes.

# %%
chain = Reanalysis([[2, -1], [-1, 1]], np.eye(2), [1], 2)
agree("sdlib and the hand result", chain.solve(1).eigenvalues, [1, 3], tolerance=1e-12)

lam = np.linspace(0, 5, 1001)
receptance = (2 - lam) / (1 - 3 * lam + lam**2)
picture = Panel("λ (rad²/s²)", "G (m/N)", title="The grey lines are the poles", ylim=(-4, 4))
picture.line(lam, np.where(abs(receptance) < 9, receptance, np.nan), "G", color="0.2")
for color, k in enumerate([0.4, 1, 2.5]):
    picture.line([0, 5], [-1 / k] * 2, color=color, dashed=True)
    picture.points(chain.solve(k).eigenvalues, [-1 / k] * 2, f"kₛ = {k} N/m", color=color)
picture.rule(0.382).rule(2.618)

# %% [markdown]
# Each term of $G$ rises with $\lambda$. So between two poles $G$ climbs once from $-\infty$ to
# $+\infty$, and meets any level exactly once: **old and new eigenvalues take turns.** This is
# called interlacing, and the argument holds for any number of masses. (A mode that doesn't move the
# tied mass has no term in $G$, and simply stays.)
#
# As $k_s \to \infty$ the level rises to 0, and the first root stops at $\lambda = 2$. That is the
# eigenvalue with the outer mass held still. No spring there can do more.
#
# ## 3. The derivation
#
# ### A change is a force on the old structure
#
# Let $E$ be the $n \times m$ matrix of ones and zeros that picks the changed DOFs, so that their
# motion is $\bar x = E^T x$. The changed structure vibrates freely when (eq. 1)
#
# $$(K - \lambda M)\,x + E\,B\,\bar x = 0, \qquad B = \Delta K - \lambda\,\Delta M.$$
#
# Call the force of the change $r = -B\bar x$. It has only $m$ entries, and it drives the *old*
# structure (eqs. 2, 15 and 16):
#
# $$(K - \lambda M)\,x = E\,r.$$
#
# We can solve that with the old modes. Put $x = \sum_k q_k\phi_k$ and multiply by $\phi_k^T$. Since
# the modes are orthonormal in $M$, and $K\phi_k = \lambda_k M\phi_k$, what remains is
# $(\lambda_k - \lambda)\,q_k = \bar\phi_k^T r$, with $\bar\phi_k = E^T\phi_k$. So
#
# $$x = \sum_{k=1}^n \phi_k\,\frac{\bar\phi_k^T r}{\lambda_k - \lambda}. \tag{I}$$
#
# On the changed DOFs this reads $\bar x = G r$, with the $m \times m$ receptance (eq. 10)
#
# $$G(\lambda) = \sum_{k=1}^n \frac{\bar\phi_k\,\bar\phi_k^T}{\lambda_k - \lambda}.$$
#
# Close the loop as before: $r = -B\,G\,r$. A force other than zero exists only if (eqs. 19 to 21)
#
# $$f(\lambda) = \det Q = 0, \qquad Q = I + B\,G. \tag{II}$$
#
# Nothing was neglected, and the change need not be small. (The paper puts a bar on every small
# matrix. Our copy drops some in eqs. 20 and 22, but the $m \times m$ blocks are meant.)
#
# As a check, factor $K - \lambda M$ out of the new matrix, and use
# $\det(I + UV) = \det(I + VU)$. That makes $f$ the new $n \times n$ determinant divided by the old:
#
# $$f(\lambda) = \frac{\det(K - \lambda M + E B E^T)}{\det(K - \lambda M)}. \tag{III}$$
#
# So its roots are the new eigenvalues, and its poles are the old ones.


# %%
def G(lam, dofs, power=1):
    rows = old.shapes[dofs]
    return rows / (old.eigenvalues - lam) ** power @ rows.T


def Q(lam, dofs, dK, dM):
    return np.eye(len(dofs)) + (dK - lam * dM) @ G(lam, dofs)


def solved_in_full(dofs, dK, dM):
    """Return the changed K and M, and all their eigenvalues by SciPy alone."""
    E = np.eye(len(K))[:, dofs]
    pair = K + E @ dK @ E.T, M + E @ dM @ E.T
    return *pair, linalg.eigvalsh(*pair)


# A `case` is (dofs, dK, dM). This one is the column at twice its depth.
doubled = column.dofs, *column(1)
new_K, new_M, exact = solved_in_full(*doubled)

trials = [0, 300, 1000, 5000]
ours = [np.linalg.det(Q(lam, *doubled)) for lam in trials]
ratios = [np.linalg.det(np.linalg.solve(K - lam * M, new_K - lam * new_M)) for lam in trials]
agree("The 3 × 3 and the 150 × 150 determinants", ours, ratios, tolerance=1e-9)
agree("sdlib's f and ours", lobby.determinant(trials, column(1))[0], ours, tolerance=1e-9)

# %% [markdown]
# Here is $f$ for a small and a large change, as in the paper's Figs. 1 and 2. It doesn't say which
# two it drew.


# %%
def f_curve(study, blocks, top):
    """Return λ and f up to `top`, sampled finely beside each pole and broken across it."""
    ends = np.append(0, old.eigenvalues[: old.eigenvalues.searchsorted(top) + 1])
    half = np.append(np.geomspace(1e-7, 0.02, 12), np.linspace(0.03, 0.5, 16))
    lam = ends[:-1, None] + np.diff(ends)[:, None] * np.append(half, 1 - half[::-1])
    values = study.determinant(lam, *blocks)[0]
    values[:, -1] = np.nan
    return lam.ravel(), values.ravel()


panels = []
for number, alpha, ylim in (1, 0.1, (-2, 4)), (2, 1, (-30, 60)):
    title = f"Fig. {number}: α = {alpha}"
    panel = Panel("λ (rad²/s²)", "f", title=title, xlim=(0, 14000), ylim=ylim)
    panel.line(np.repeat(old.eigenvalues[:11], 3), [*ylim, np.nan] * 11, "poles", color="0.8")
    panel.line(*f_curve(lobby, column(alpha), 14000), "f", color=0)
    roots = lobby.solve(column(alpha)).eigenvalues
    panels.append(panel.points(roots, 0 * roots, "roots", color=1))
figure(panels, columns=1, size=(9, 6.4))

# %% [markdown]
# Between its poles $f$ is gentle. But most roots lie right beside them, where it is steepest. By
# (III), a pole and a root that lie close together nearly cancel, and leave only a thin spike.
#
# ### How far can a root move?
#
# With $m > 1$, an interval between poles may hold no root, or several. Still, they can't go far.
# Holding one DOF is adding an infinitely stiff spring, so by section 2 it lifts each eigenvalue at
# most to the next. Hold all $m$, one by one, and call the eigenvalues then $\mu_k$:
#
# $$\lambda_k \le \mu_k \le \lambda_{k+m}.$$
#
# For mode $k - m$, the second inequality says that $\mu_{k-m} \le \lambda_k$. So
# $\mu_{k-m} \le \lambda_k \le \mu_k$.
#
# But once these DOFs are held, the change does nothing. The old and the new structure have the
# *same* $\mu_k$, and so for **any** change on them
#
# $$\mu_{k-m} \le \lambda_k^{\text{new}} \le \mu_k, \qquad \text{and therefore} \qquad
# \lambda_{k-m} \le \lambda_k^{\text{new}} \le \lambda_{k+m}. \tag{IV}$$
#
# (Where $k - m < 1$, the lower bound is 0.) The lowest 50 roots thus lie below the 53rd pole.
#
# ### The slope of f
#
# The search will need $f' = df/d\lambda$. Differentiating $Q$ gives (eqs. 22 and 23)
#
# $$Q' = -\Delta M\,G + B\,G', \qquad
# G' = \sum_k \frac{\bar\phi_k\,\bar\phi_k^T}{(\lambda_k - \lambda)^2}.$$
#
# For a small step $h$, $\det(Q + hQ') = \det Q \cdot \det(I + h\,Q^{-1}Q')$. In the last
# determinant only the product of the diagonal has terms of first order in $h$, and they add up to
# the trace. Hence (eq. 24)
#
# $$f' = f\,\operatorname{trace}(Q^{-1}Q').$$


# %%
def point(lam, dofs, dK, dM):
    """Return λ, f and f′."""
    here = Q(lam, dofs, dK, dM)
    slope = -dM @ G(lam, dofs) + (dK - lam * dM) @ G(lam, dofs, power=2)
    f = np.linalg.det(here)
    return np.array([lam, f, f * np.trace(np.linalg.solve(here, slope)) if f else np.nan])


slopes = [point(lam, *doubled)[2] for lam in trials]
steps = [point(lam + 0.01, *doubled)[1] - point(lam - 0.01, *doubled)[1] for lam in trials]
agree("The trace and finite differences", slopes, np.divide(steps, 0.02), tolerance=1e-6)
agree("sdlib's f′ and ours", lobby.determinant(trials, column(1))[1], slopes, tolerance=1e-9)

# %% [markdown]
# ### Bracket the roots
#
# Between two poles $f$ is continuous, so a change of sign proves a root. The paper cuts each such
# interval into parts that get finer towards the poles. Its study uses six: ⅛, ⅛, ¼, ¼, ⅛ and ⅛ of
# its length. It doesn't say what to do on the poles themselves. We stay a relative $10^{-10}$ away.

# %%
CUTS = np.array([0, 1, 2, 4, 6, 7, 8]) / 8


def scan(case):
    """Return the two end points of every part, up to old eigenvalue 50 + m."""
    ends, parts = np.append(0, old.eigenvalues[: 50 + len(case[0])]), []
    for low, high in zip(ends[:-1] * (1 + 1e-10), ends[1:] * (1 - 1e-10), strict=True):
        points = [point(lam, *case) for lam in low + (high - low) * CUTS]
        parts += pairwise(points)
    return parts


parts = scan(doubled)
brackets = [(left, right) for left, right in parts if left[1] * right[1] < 0]
print(f"f changes sign in {sum(left[0] < exact[49] for left, _ in brackets)} parts up to root 50.")

# %% [markdown]
# Four roots are missing, and we shall come back for them. The scan runs on to pole 53, and finds 48
# brackets in all.
#
# ### One root: fit a function that has poles too
#
# Newton's method replaces $f$ by its tangent, and a straight line is a poor likeness of a spike.
# The paper's idea is a curve that can have a pole on each side, and whose root can be read off
# (eq. 25):
#
# $$g(\lambda) = \frac{\lambda - d}{a\lambda^2 + b\lambda + c}.$$
#
# Four conditions fix $a$, $b$, $c$ and $d$: $g$ shall have the value and the slope of $f$ at both
# ends of the bracket. Clear the denominator, and differentiate:
#
# $$\lambda^2 f\,a + \lambda f\,b + f\,c + d = \lambda, \qquad
# (2\lambda f + \lambda^2 f')\,a + (f + \lambda f')\,b + f'\,c = 1.$$
#
# These are linear (eqs. 27 to 30). The estimate is $d$. Evaluate $f$ there, let it replace the end
# that has the same sign, and fit again, until $|f| < 10^{-10}$ or the estimate moves by under
# $10^{-9}$ of itself (eq. 39). To keep digits, we measure $\lambda$ from the left end in widths of
# the bracket, and call that $t$. The form of $g$ stays the same.


# %%
def equations(left, right, *points):
    """For each point, return the terms in a, b and c of its value's row and of its slope's."""
    width = right[0] - left[0]
    for lam, f, slope in left, right, *points:
        t, df = (lam - left[0]) / width, slope * width
        yield t, [t**2 * f, t * f, f], [2 * t * f + t**2 * df, f + t * df, df]


def one_root_fit(left, right):
    rows = []
    for t, value, slope in equations(left, right):
        rows += [[*value, 1, t], [*slope, 0, 1]]
    return np.linalg.solve(np.array(rows)[:, :4], np.array(rows)[:, 4])


def by_fit(left, right):
    return left[0] + (right[0] - left[0]) * one_root_fit(left, right)[3]


def by_halving(left, right):
    return (left[0] + right[0]) / 2


def narrowed(left, right, case, choose, steps):
    """Return each estimate, and the bracket that it came from."""
    history = []
    for _ in range(steps):
        lam = choose(left, right)
        if not left[0] * (1 - 1e-13) <= lam <= right[0] * (1 + 1e-13):
            lam = by_halving(left, right)  # our own safeguard
        history.append((lam, left, right))
        middle = point(lam, *case)
        settled = len(history) > 1 and abs(lam / history[-2][0] - 1) < 1e-9
        if settled or abs(middle[1]) < 1e-10:  # the paper's two stops
            break
        left, right = (middle, right) if middle[1] * left[1] > 0 else (left, middle)
    return history


estimates = [lam for lam, *_ in narrowed(*brackets[0], doubled, by_fit, 30)]
agree("Our first root and SciPy's", estimates[-1], exact[0], tolerance=1e-9)

# %% [markdown]
# Step through it beside its rivals. Bisection halves the same bracket, and Newton starts from its
# middle. On the left are $f$, the fit and Newton's tangent for this step. On the right, an error of
# $10^{-12}$ stands for anything smaller. A method that has stopped keeps its last picture.
#
# **Predict:** the first root lies near the left end of its bracket, beside a pole. Where does a
# tangent at the middle point to?


# %%
def newton(left, right, case, steps):
    """Return Newton's points, until it settles or has jumped over a pole."""
    history, interval = [point(by_halving(left, right), *case)], old.eigenvalues.searchsorted
    for _ in range(steps):
        lam, f, slope = history[-1]
        if interval(lam) != interval(left[0]) or not abs(f / slope) > 1e-12 * lam:
            break
        history.append(point(lam - f / slope, *case))
    return history


@cache
def race(number):
    left, right = brackets[number - 1]
    root = exact[exact.searchsorted(left[0])]
    fits, halves = (narrowed(left, right, doubled, way, 8) for way in (by_fit, by_halving))
    tangents = newton(left, right, doubled, 8)
    tried = [[entry[0] for entry in history] for history in (fits, tangents[1:], halves)]
    errors = [np.maximum(abs(np.divide(values, root) - 1), 1e-12) for values in tried]
    lam = left[0] + (right[0] - left[0]) * np.linspace(0, 1, 301) ** 2
    return lam, lobby.determinant(lam, *doubled[1:])[0], fits, tangents, errors


def one_step(number, step):
    lam, f, fits, tangents, errors = race(number)
    d, left, right = fits[min(step, len(fits)) - 1]
    a, b, c, root = one_root_fit(left, right)
    at, value, slope = tangents[min(step, len(tangents) - 1) - 1]
    t = (lam - left[0]) / (right[0] - left[0])
    fit, tangent = (t - root) / (a * t**2 + b * t + c), value + slope * (lam - at)
    return {
        "place": (np.append(lam, d) - lam[0]) / np.ptp(lam),
        "curves": np.array([f, tangent, fit]) / abs(f[[0, -1]]).min(),
        "errors": [error[:step] for error in errors],
    }


def draw_step(data):
    (*t, d), (f, tangent, fit) = data["place"], data["curves"]
    box = {"xlim": (-0.05, 1.05), "ylim": (-4, 4), "title": f"Step {data['step']}"}
    curve = Panel("place in the starting bracket", "f / its size at the milder end", **box)
    curve.line(t, f, "f", color="0.6").line(t, fit, "rational fit", color=0, dashed=True)
    curve.line(t, tangent, "tangent", color=1).points(d, 0, color=0)
    error = Panel("step", "relative error of λ", log="y", xlim=(0, 8.5), ylim=(3e-13, 1e3))
    for k, name in enumerate(["rational fit", "Newton", "bisection"]):
        steps = 1 + np.arange(len(data["errors"][k]))
        error.line(steps, data["errors"][k], color=k).points(
            steps, data["errors"][k], name, color=k
        )
    return [curve, error]


sliders = {"step": Slider("step", range(1, 9)), "number": Slider("bracket", range(1, 21))}
stepper = Explorer(one_step, draw_step, sliders)
stepper

# %% [markdown]
# The first fit can already hardly be told from $f$, and the second is exact to twelve digits.
# Bisection gains a digit in about three steps. Newton is quick where it gets close, but here its
# first tangent throws it over the pole, away from this root, and we stop it there. Now try all the
# brackets:

# %%
lost, first_two = 0, []
for left, right in brackets:
    root = exact[exact.searchsorted(left[0])]
    lost += abs(newton(left, right, doubled, 30)[-1][0] / root - 1) > 1e-6
    first_two.append([abs(lam / root - 1) for lam, *_ in narrowed(left, right, doubled, by_fit, 2)])
claim(
    "Newton's method is unreliable on f",
    lost > 0,
    f"from the middle, it loses the root of {lost} of the {len(brackets)} brackets",
)

# %%
one, two = (np.array(first_two) <= 1e-4).sum(axis=0)
finer = (np.array(first_two)[:, 1] <= 1e-5).sum()
claim(
    "One or two fits reach 1e-4 to 1e-5 (we ask it of nine roots in ten)",
    two >= 0.9 * len(brackets),
    f"of {len(brackets)} roots, {one} reach 1e-4 in one fit and {two} in two; {finer} reach 1e-5",
)

# %% [markdown]
# **A misprint.** In our copy, eqs. 29 and 30 begin with $2\lambda^2 f$ where the derivative gives
# $2\lambda f$, as does the paper's own eq. 36. To see which is right, we fit a function that *is*
# of the form $g$, with the root 2.5. "Printed" below is what the equations as printed make of it.

# %%
known_top, known_bottom = np.poly1d([1, -2.5]), np.poly1d([1, 5], r=True)
known_slope = known_top.deriv() * known_bottom - known_top * known_bottom.deriv()


def known_root(power):
    rows = []
    for x in 2, 4:
        f, df = known_top(x) / known_bottom(x), known_slope(x) / known_bottom(x) ** 2
        rows += [[x**2 * f, x * f, f, 1, x], [2 * x**power * f + x**2 * df, f + x * df, df, 0, 1]]
    return np.linalg.solve(np.array(rows)[:, :4], np.array(rows)[:, 4])[3]


title = "The root that eqs. 27 to 30 give"
compare(title, known_root(2), 2.5, corrected=known_root(1), tolerance=1e-6, rows=["d"])

# %% [markdown]
# ### Two roots in one part
#
# If a part holds two roots, $f$ has the same sign at both ends. But the slopes usually give it
# away: $f$ heads for zero at the left end, and away from it at the right. The bottom of this dip
# lies between the roots, and would split the part into two brackets. To find it, the paper fits a
# curve with two roots (eq. 31):
#
# $$g(\lambda) = \frac{\lambda^2/2 - d\lambda + e}{a\lambda^2 + b\lambda + c}.$$
#
# The fifth unknown takes a fifth condition, the value of $f$ at a point inside. As before, clear
# the denominator, and differentiate (eqs. 33 to 37):
#
# $$\lambda^2 f\,a + \lambda f\,b + f\,c + \lambda d - e = \lambda^2/2, \qquad
# (2\lambda f + \lambda^2 f')\,a + (f + \lambda f')\,b + f'\,c + d = \lambda.$$
#
# The first holds at all three points, and the second at both ends. (Our copy puts eq. 37, a slope,
# at the inner point. The paper's own text asks for it at the right end.) By the quotient rule, the
# cubic terms of $g' = 0$ cancel and leave (eq. 38)
#
# $$(ad + b/2)\,\lambda^2 + (c - 2ae)\,\lambda - (be + cd) = 0.$$
#
# If $f$ has changed sign at that place, we are done. If not, narrow the part and fit again. If the
# bottom is found and has not passed zero, we give the dip up as empty.


# %%
def bottom_of_dip(left, middle, right):
    rows = []
    for t, value, slope in equations(left, right, middle):
        rows += [[*value, t, -1, t**2 / 2], [*slope, 1, 0, t]]
    # Of the six rows, the last is the slope at the inner point, which is not asked for.
    a, b, c, d, e = np.linalg.solve(np.array(rows)[:5, :5], np.array(rows)[:5, 5])
    places = np.roots([a * d + b / 2, c - 2 * a * e, -(b * e + c * d)]).real
    return left[0] + (right[0] - left[0]) * places[abs(places - 0.5).argmin()]


def split(left, right, case):
    """Return the brackets in one part: one, two or none."""
    if left[1] * right[1] < 0:
        return [(left, right)]
    if left[1] * left[2] < 0 < right[1] * right[2]:
        middle = point(by_halving(left, right), *case)
        for _ in range(30):
            if middle[1] * left[1] < 0:
                return [(left, middle), (middle, right)]
            lam = bottom_of_dip(left, middle, right)
            if abs(lam - middle[0]) <= 1e-9 * lam:
                break
            left, right = (middle, right) if middle[1] * middle[2] < 0 else (left, middle)
            middle = point(lam if left[0] < lam < right[0] else by_halving(left, right), *case)
    return []


def papers_roots(case):
    found = [bracket for part in scan(case) for bracket in split(*part, case)]
    return np.array([narrowed(*bracket, case, by_fit, 30)[-1][0] for bracket in found[:50]])


roots = papers_roots(doubled)
as_printed = Reanalysis(K, M, column.dofs, 50, method="rational").solve(column(1))
agree("Our 50 roots ÷ SciPy's, and 1,", roots / exact[:50], np.ones(50), tolerance=1e-9)
agree("sdlib's roots and ours", as_printed.eigenvalues, roots, tolerance=1e-9)

# %% [markdown]
# The four missing roots were two such pairs.
#
# ### The shapes
#
# At a root, $Q$ is singular, and its null vector is the force $r$ (eq. 19). The singular value
# decomposition delivers it as its last right vector. Then (I) gives the whole shape, which we scale
# to a unit mass in the *new* structure.


# %%
def shape_at(lam, dofs, dK, dM):
    r = np.linalg.svd(Q(lam, dofs, dK, dM))[2][-1]
    x = old.shapes @ (old.shapes[dofs].T @ r / (old.eigenvalues - lam))
    return x / np.sqrt(x @ M @ x + x[dofs] @ dM @ x[dofs])


X = np.column_stack([shape_at(lam, *doubled) for lam in roots])
agree("K x and λ M x of the new frame", new_K @ X, new_M @ X * roots, tolerance=1e-6)
agree("XᵀMX and I", X.T @ new_M @ X, np.eye(50), tolerance=1e-6)
agree("sdlib's shapes and ours, signs apart,", abs(as_printed.shapes), abs(X), tolerance=1e-6)

# %% [markdown]
# ## 4. The paper's study and claims
#
# From here on sdlib does the work. Read this section for its tables and pictures.
#
# The paper takes frames of 10, 20 and 30 storeys. It changes the lobby's column ($m = 3$), or that
# and its right neighbour ($m = 6$), with $\alpha = -1, -0.9, \dots, 1$ but not 0. Each of these
# 120 cases is solved for 50 eigenvalues in three ways:
#
# - **rational**: section 3's method;
# - **bisection**: the same scan of $f$, but halving where section 3 fits;
# - **full**: the whole changed frame by Householder's reduction and bisection, here LAPACK's.
#
# We add a fourth, sdlib's default, **counting**, which section 6 derives. First, are the answers
# right?

# %%
ALPHAS = np.delete(np.arange(-10, 11) / 10, 10)
STOREYS, COLUMNS = [10, 20, 30], {3: [2], 6: [2, 3]}
CASES = [(storeys, m) for storeys in STOREYS for m in COLUMNS]
SEARCHES = "rational", "bisection", "counting"


@cache
def calls(storeys, m):
    """Return, for each α, the four ways to solve it. All the set-up is done here."""
    model = sd.structures.storey_frame(storeys)
    change = property_change(model, "depth", elements=COLUMNS[m])
    ways = {way: Reanalysis(model.K, model.M, change.dofs, 50, method=way) for way in SEARCHES}
    rows = []
    for blocks in map(change, ALPHAS):
        pair = [A.toarray() for A in ways["counting"].matrices(*blocks)]
        full = partial(linalg.eigvalsh, *pair, subset_by_index=(0, 49), driver="gvx")
        rows.append({way: partial(ways[way].solve, *blocks) for way in ways} | {"full": full})
    return rows


@cache
def results(storeys, m):
    return [{way: call() for way, call in row.items()} for row in calls(storeys, m)]


@cache
def milliseconds(storeys, m):
    """Time one way after another, as threads left over from one would slow the next."""
    rows = calls(storeys, m)
    each = {way: timings(dict(enumerate(row[way] for row in rows)), repeats=3) for way in rows[0]}
    return {way: 1000 * np.array(list(times.values())) for way, times in each.items()}


def evaluations(storeys, m):
    rows = results(storeys, m)
    return {way: np.array([row[way].evaluations for row in rows]) for way in SEARCHES}


# %%
everything = [row for case in CASES for row in results(*case)]
for way, tolerance in ("rational", 1e-6), ("bisection", 1e-6), ("counting", 1e-9):
    ratios = np.array([row[way].eigenvalues / row["full"] for row in everything])
    agree(f"All 6,000 of {way} ÷ full, and 1,", ratios, np.ones((120, 50)), tolerance=tolerance)

columns = {"n": [15 * storeys for storeys, _ in CASES], "m": [m for _, m in CASES]}
for way in SEARCHES:
    columns[way] = [f"{evaluations(*case)[way].mean() / 50:.0f}" for case in CASES]
Table("Trial values of λ for each root, scan included", columns)

# %% [markdown]
# No root is missed. The paper's searches get the wider tolerance because they also stop when
# $|f| < 10^{-10}$. With two columns removed, $f$ is small everywhere, and that stop comes early.
#
# Here are Figs. 3 to 10, from times measured when this notebook ran. They are for eigenvalues
# alone, as in the paper, and leave out finding the old modes, as the paper presumably does. The
# paper's two searches include sdlib's check of their roots.

# %% tags=["nbval-ignore-output"]
WAYS = "full", "bisection", "rational", "counting"
top = 1.15 * max(times.max() for case in CASES for times in milliseconds(*case).values())
panels = []
for number, (storeys, m) in enumerate(CASES, 3):
    title = f"Fig. {number}: n = {15 * storeys}, m = {m}"
    panels.append(Panel("α", "time (ms)", title=title, ylim=(0, top)))
    for way in WAYS:
        panels[-1].line(ALPHAS, milliseconds(storeys, m)[way])
for number, m in (9, 3), (10, 6):
    title = f"Fig. {number}: the mean over α, m = {m}"
    panels.append(Panel("n", "time (ms)", title=title, ylim=(0, top)))
    for k, way in enumerate(WAYS):
        means = [milliseconds(storeys, m)[way].mean() for storeys in STOREYS]
        panels[-1].line([150, 300, 450], means, way, color=k).points(
            [150, 300, 450], means, color=k
        )
figure(panels, columns=2, size=(9, 11))

# %% [markdown]
# The paper reports that bisection takes 3 to 3.3 times as long as the fit. It also finds that going
# from $m = 3$ to 6 makes the fit 3.6 times slower, and bisection 3.9 times.
#
# Seconds on a mainframe of 1990 measured arithmetic. Ours mostly measure how long Python takes to
# call NumPy, while the full solve is one call to tuned code. So we judge each claim twice.
#
# First by **counted work**, which differs between machines only where rounding costs a step.
# Forming the symmetric $G$ takes $n\,m(m + 1)/2$ multiplications for each trial, and the full solve
# about $4n^3/3$. A printed ratio passes if all six (or three) of ours are within a fifth of it, and
# "the same" means within a fifth of the mean. "Large" is $|\alpha| > 0.5$, against the rest.


# %%
def work(storeys, m):
    n, trials = 15 * storeys, evaluations(storeys, m)
    counted = {way: trials[way] * n * m * (m + 1) / 2 for way in SEARCHES}
    return counted | {"full": np.full(20, 4 * n**3 / 3)}


def verdicts(title, cost):
    """Judge the paper's claims by `cost`, which gives each way's cost for each α."""

    def each(function):
        return np.array([function(cost(*case)) for case in CASES]).reshape(3, 2)

    def span(values):
        return f"{values.min():.2f} to {values.max():.2f} times"

    def near(values, printed):
        return (abs(values / printed - 1) <= 0.2).all(), span(values)

    fit, halving, full = (each(lambda c, way=way: c[way].mean()) for way in (*SEARCHES[:2], "full"))
    spread = each(lambda c: abs(c["rational"] / c["rational"].mean() - 1).max()).max()
    large = abs(ALPHAS) > 0.55
    growth = each(lambda c: c["bisection"][large].mean() / c["bisection"][~large].mean())
    lead = full / fit
    tests = {
        "The fit costs the same for any α": (spread <= 0.2, f"within {spread:.0%} of its mean"),
        "Bisection tends to cost more for large |α|": ((growth > 1).all(), span(growth)),
        "Bisection costs 3 (m = 3) or 3.3 times the fit": near(halving / fit, [3, 3.3]),
        "m = 6 costs the fit 3.6 times m = 3": near(fit[:, 1] / fit[:, 0], 3.6),
        "m = 6 costs bisection 3.9 times m = 3": near(halving[:, 1] / halving[:, 0], 3.9),
        "The fit always beats the full solve": ((lead > 1).all(), span(lead)),
        "Its lead grows with n": (
            (np.diff(lead, axis=0) > 0).all(),
            ", ".join(f"{ratio:.1f}" for ratio in lead[:, 0]) + " times for m = 3",
        ),
    }
    judged = [claim(text, *test) for text, test in tests.items()]
    found, verdict = [c.evidence for c in judged], [c.verdict for c in judged]
    return Table(title, {"claim": tests, "found": found, "verdict": verdict})


# %% tags=["nbval-ignore-output"]
verdicts("The claims, by counted work", work)

# %% [markdown]
# The claims pass, but mind what the measure contributes. Its $m(m + 1)/2$ goes from 6 to 21, which
# alone supplies 3.5 of the 3.6 and 3.9. It doesn't charge for $G'$, which would about halve the
# fit's factor of 3. And bisection's rise with $|\alpha|$ is slight, and the fit shares it, so we
# don't find the contrast that the paper draws between them.
#
# Now by **the clock**. This table is from one run on one machine, and yours may differ.

# %% tags=["nbval-ignore-output"]
verdicts("The claims, by the clock in this run", milliseconds)

# %% [markdown]
# Expect the printed ratios to fail here, and the full solve to win on the smallest frame, at least
# with $m = 6$. The lead over it grows with $n$ all the same. The fit's time varies with $\alpha$,
# since all the roots are iterated together and the slowest sets the pace. A fit saves evaluations
# but needs more NumPy calls, and matrices as small as $3 \times 3$ or $6 \times 6$ cost nearly the
# same to hand over.
#
# ### Why not a derivative?
#
# Lesson 1 found the rate $\phi^T(K' - \lambda M')\,\phi$ of an eigenvalue, where the primes are now
# derivatives by the depth. Following that tangent is cheaper still. How far can you trust it?

# %%
by_depth = frame.derivatives("depth", elements=[2])
rates = 0.8 * sd.sensitivity.eigen_derivatives(K, M, *by_depth, sd.modes(K, M, 6)).d_eigenvalues
true = followed.eigenvalues / old.eigenvalues[:6] - 1  # by α, as the depth is 0.8 (1 + α) m
predicted = np.outer(followed.sizes, rates / old.eigenvalues[:6])

panels, shown = [], [-1, -0.5, -0.1, -0.01, 0.01, 0.1, 0.5, 1]
rows, columns = [round(100 * (1 + alpha)) for alpha in shown], {"α": shown}
for k, name in (0, "mode 1, sway"), (4, "mode 5, vertical"):
    panel = Panel("α", "change of λ (%)", title=name.capitalize())
    panel.line(followed.sizes, 100 * true[:, k], "exact")
    panels.append(panel.line(followed.sizes, 100 * predicted[:, k], "first order", dashed=True))
    columns[name] = [f"{ratio:.2f}" for ratio in predicted[rows, k] / true[rows, k]]
figure(panels)

# %%
Table("The predicted change of λ ÷ the true change", columns)

# %% [markdown]
# For a change of 1 % the tangent is right to a per cent, and for 10 % to about a tenth. At
# $\alpha = -1$ it sees only a tenth of the vertical mode's fall. It assumes that the shape
# stays as it is, but that shape turns into a sagging of the two middle bays.
#
# ## 5. Predict, then move the sliders
#
# ### Which column matters to which mode?
#
# The left picture marks the changed column. The middle one shows a new mode, with the old mode of
# the same number dashed. The right one shows $f$, with a dot on each root, a grey dot above each
# pole, and a line at this mode. We plot $\operatorname{asinh}(f/f(0))$, which has the same roots
# and signs but tames the poles. A column that has been removed is still drawn.
#
# **Predict:** does a column of twice the depth raise mode 1, in the first storey and in the tenth?
# And when $\alpha$ passes through 0, what happens to each root and its pole?


# %%
@cache
def one_column(storey, place):
    change = property_change(frame, "depth", elements=[5 * storey + place - 6])
    study = Reanalysis(K, M, change.dofs, 12)
    study.determinant(0)  # finds all the old modes now, and not at the slider's first move
    return change, study


def in_hertz(lam):
    return np.sqrt(lam) / (2 * np.pi)


def changed(alpha, storey, place, mode):
    change, study = one_column(storey, place)
    found = study.solve(change(alpha))
    lam, f = f_curve(study, change(alpha), (2 * np.pi * 20) ** 2)
    shape = found.shapes[:, mode - 1]
    shape = shape * np.copysign(1, shape @ M @ old.shapes[:, mode - 1])
    return {"hertz": found.hertz, "shape": shape, "axis": in_hertz(lam), "f": f / f[0]}


def draw_changed(data):
    x, y, k = 8 * (data["place"] - 1), 4 * data["storey"], data["mode"] - 1
    where = draw(frame, unit="m", title=f"Depth {0.8 * (1 + data['alpha']):.2f} m")
    where.line([x, x], [y - 4, y], color=1).points([x, x], [y - 4, y], color=1)
    title = f"{data['hertz'][k]:.3f} Hz (was {old.hertz[k]:.3f})"
    mode = draw(frame, shape=data["shape"], overlay=old.shapes[:, k], title=title)
    curve = Panel("frequency (Hz)", "asinh(f / f(0))", xlim=(0, 20), ylim=(-8, 8)).rule(
        data["hertz"][k]
    )
    curve.line(data["axis"], np.arcsinh(data["f"])).points(old.hertz[:11], [7] * 11, color="0.5")
    return [where, mode, curve.points(data["hertz"], 0 * data["hertz"], color=1)]


sliders = {
    "alpha": Slider("α", np.arange(-20, 21) / 20, start=-1),
    "storey": Slider("storey", [1, 2, 5, 10]),
    "place": Slider("column, from the left", range(1, 6), start=3),
    "mode": Slider("mode", range(1, 9), start=3),
}
for storey in sliders["storey"].values:
    for place in sliders["place"].values:
        one_column(storey, place)
columns_explorer = Explorer(changed, draw_changed, sliders)
columns_explorer

# %% [markdown]
# A deeper column raises mode 1 in the first storey, where the frame is strained most. In the tenth
# it *lowers* it, since up there it adds mostly mass. At $\alpha = 0$ each root passes through its
# pole, the two cancel, and $f = 1$. Watch the numbers, too: without the lobby's column, mode 3 is
# the old mode 5. That is why `sweep` follows a mode by its shape and not by its number. It pairs
# the shapes with the largest MAC, the squared cosine of the angle between them.
#
# ### How many frequencies can a change bring into a range?
#
# A machine will run somewhere in a range 10 Hz wide. On the left is the number of modes below each
# frequency, new minus old. On the right is $f$ within your range, with the old frequencies above it
# and the new ones on its zero line.
#
# **Predict:** can a change to one column crowd ten more modes into the range?


# %%
def in_range(start, alpha):
    new, axis = lobby.solve(column(alpha)).hertz, np.linspace(0, 53, 2121)
    lam, f = f_curve(lobby, column(alpha), (2 * np.pi * (start + 10)) ** 2)
    surplus = new.searchsorted(axis) - old.hertz.searchsorted(axis) if alpha else 0 * axis
    return {
        "new": new,
        "axis": axis,
        "surplus": surplus,
        "offset": in_hertz(lam) - start,
        "f": f / f[0],
    }


def draw_range(data):
    start = data["start"]
    steps = Panel("frequency (Hz)", "modes below: new − old", xlim=(0, 53), ylim=(-3.5, 3.5))
    steps.line(data["axis"], data["surplus"]).rule(start).rule(start + 10)
    was, now = (h[(h > start) & (h < start + 10)] - start for h in (old.hertz, data["new"]))
    title = f"{start} to {start + 10} Hz: {len(was)} modes before, {len(now)} after"
    curve = Panel(
        "Hz above the range's start", "asinh(f / f(0))", title=title, xlim=(0, 10), ylim=(-8, 8)
    )
    curve.line(data["offset"], np.arcsinh(data["f"]))
    return [
        steps,
        curve.points(was, 0 * was + 7, "old", color="0.5").points(now, 0 * now, "new", color=1),
    ]


sliders = {
    "start": Slider("the range starts at (Hz)", range(44), start=27),
    "alpha": Slider("α", np.arange(-10, 11) / 10, start=-0.8),
}
range_explorer = Explorer(in_range, draw_range, sliders)
range_explorer

# %% [markdown]
# Never. By (IV), the left curve can't leave the band from $-m$ to $m$, and the change in any range
# is the difference of two of its values: at most $2m = 6$. Higher up, the modes crowd together and
# many barely move the column, so the spikes of $f$ get ever thinner. That is what makes a scan
# risky.
#
# ### Can a small mass cure a resonance?
#
# Wind shakes the roof near the first frequency. Hang a mass $m_a$ from the roof, on a spring $k_a$
# and a damper $c_a$. For a motion $e^{i\omega t}$, write $z = k_a + i\omega c_a$. If the roof moves
# by $\bar x$ and the mass by $y$, then $-\omega^2 m_a y = z\,(\bar x - y)$. So the force on the
# roof is $z\,(y - \bar x) = -B\bar x$, with
#
# $$B = \frac{-\omega^2 m_a\,z}{z - \omega^2 m_a}.$$
#
# This is one more local change, with $m = 1$. Add the wind's force $p$ to the loop:
# $\bar x = G\,(p - B\bar x)$, or
#
# $$\bar x = \frac{G\,p}{1 + B\,G}.$$
#
# The denominator is our $f$. The frame's own damping, a ratio $\zeta$ of 1 % in each mode, only
# adds $2i\zeta\omega_k\omega$ to each denominator in $G$. For the new frequencies without damping,
# we give sdlib the mass as a DOF of its own.
#
# **Predict:** where does the peak go if the mass has no damper? Is more damping always better?

# %%
roof, hertz = frame.dof(52, "ux"), np.linspace(0.6, 1.8, 601)
w = 2 * np.pi * hertz
poles = old.eigenvalues - w[:, None] ** 2 + 0.02j * np.outer(w, old.omega)
roof_G = (old.shapes[roof] ** 2 / poles).sum(axis=1)

# The old structure needs the mass's DOF, number 150, already. So it gets a dummy: 1,000 kg on
# 1e5 N/m to the ground, not joined to the frame. Each change takes that away and adds the real one.
absorber = Reanalysis(linalg.block_diag(K, 1e5), linalg.block_diag(M, 1e3), [roof, 150], 2)
PAIR = np.array([[1, -1], [-1, 1]])  # the pattern of a spring between the two DOFs
OWN = np.diag([0, 1])  # and of something on DOF 150 alone


def tuned(tonnes, tuning, percent):
    mass, natural = 1000 * tonnes, 2 * np.pi * tuning
    k, c = mass * natural**2, 2 * percent / 100 * mass * natural
    z, blocks = k + 1j * w * c, (k * PAIR - 1e5 * OWN, (mass - 1e3) * OWN)
    # Multiplied through by B's denominator, which is zero when an undamped mass resonates.
    motion = roof_G * (z - w**2 * mass) / (z - w**2 * mass - w**2 * mass * z * roof_G)
    return {"motion": motion, "modes": absorber.solve(*blocks).hertz, "blocks": blocks, "c": c}


sample = tuned(5, 1.12, 8)
# The C that has 2ζω on its diagonal in the modes' coordinates, and then the damper.
C = linalg.block_diag(M @ old.shapes * (0.02 * old.omega) @ old.shapes.T @ M, 0)
C[np.ix_([roof, 150], [roof, 150])] += sample["c"] * PAIR
whole = absorber.matrices(*sample["blocks"])
direct = sd.frequency_response(*whole, np.eye(151)[roof], w[::20], damping=C)[:, roof]
agree("One equation and all 151", sample["motion"][::20], direct, tolerance=1e-8)


def draw_tuned(data):
    share = abs(data["motion"]).max() / abs(roof_G).max()
    title = "Peak: {:.0%} of before. Lines: undamped modes at {:.2f} and {:.2f} Hz"
    box = {"title": title.format(share, *data["modes"]), "log": "y", "ylim": (0.01, 10)}
    panel = Panel("frequency (Hz)", "roof's amplitude (mm/kN)", xlim=(0.6, 1.8), **box)
    panel.line(hertz, 1e6 * abs(roof_G), "frame alone", color="0.6")
    panel.line(hertz, 1e6 * abs(data["motion"]), "with the mass", color=0)
    return panel.rule(data["modes"][0]).rule(data["modes"][1])


sliders = {
    "tonnes": Slider("mass (t)", [0.5, 1, 2, 5, 10, 20], start=5),
    "tuning": Slider("tuned to (Hz)", np.arange(80, 151) / 100, start=1.15),
    "percent": Slider("its damping (%)", [0, 1, 2, 4, 6, 8, 10, 15, 20, 50, 100, 300], start=2),
}
tuned_explorer = Explorer(tuned, draw_tuned, sliders, size=(8, 3.8))
tuned_explorer

# %% [markdown]
# Without a damper the peak only splits in two, one on each side, as interlacing demands. With a
# very stiff damper the mass rides along, and one peak is back. The best lies between: 5 t, under
# 1 % of the frame's mass, tuned a little low to 1.13 Hz with about 8 % damping, leaves under a
# fifth of the peak.
#
# ### The question turned round
#
# A designer more often knows the frequency and wants the size. Since a solve is now cheap, sdlib
# scans the sizes and closes in on every crossing. If there is none, (IV) often tells why. Here the
# size is $\alpha$, and the scan runs from −1 to 9, ten times the depth.

# %%
answer = lobby.size_for(column, 1, hertz=1.18)
deeper = frame.with_properties(elements=[2], depth=0.8 * (1 + answer.size))
agree("A full solve and the target", sd.modes(deeper.K, deeper.M, 1).hertz, [1.18], tolerance=1e-9)
answer

# %%
lobby.size_for(column, 1, hertz=1.3)

# %% [markdown]
# ## 6. Where the method fails
#
# ### Six parts are not always enough
#
# The paper says that its graded parts keep roots from being overlooked. It also admits that no rule
# gives their number, and that three close roots need more. In our rerun of its 120 cases none was
# lost, though signs alone would have lost some. But go up one storey, and thin the middle column
# there by 40 %.

# %%
upstairs = property_change(frame, "depth", elements=[7])
thinned = upstairs.dofs, *upstairs(-0.4)
truth = solved_in_full(*thinned)[2][:50]
search = Reanalysis(K, M, upstairs.dofs, 50, method="rational")
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    seen = search.solve(upstairs(-0.4)).eigenvalues
print("sdlib warns:", caught[0].message)

missed = truth[abs(truth[:, None] / seen - 1).min(axis=1) > 1e-6]
eight = Reanalysis(K, M, upstairs.dofs, 50, method="rational", divisions=8).solve(upstairs(-0.4))
claim(
    "Six graded parts overlook no root",
    missed.size == 0,
    f"{missed.size} of the lowest 50 are lost; with eight parts, {eight.missed}",
)

# %% [markdown]
# Every later mode gets the wrong number, too. Eight parts would do here, but the scan itself can't
# tell you that six don't. sdlib's warning came from something better.
#
# ### Count the eigenvalues
#
# Write $\operatorname{neg} A$ for the number of negative eigenvalues of a symmetric matrix. We need
# one fact, **Sylvester's law of inertia**: $S^T A S$ has the same $\operatorname{neg}$ as $A$, for
# any invertible $S$. (It is the number of independent motions with negative energy, and a change of
# coordinates can't alter that.) Take $A = K - \lambda M$.
#
# 1. With the modes as $S$, it becomes diagonal, with the entries $\lambda_k - \lambda$. So
#    $\operatorname{neg} A$ is the number $N(\lambda)$ of eigenvalues below $\lambda$.
# 2. Split $Ax = Er$ into the changed DOFs ($c$) and the others ($o$). The rows
#    $A_{oc}\bar x + A_{oo}x_o = 0$ give $x_o$, and the rest become
#    $(A_{cc} - A_{co}A_{oo}^{-1}A_{oc})\,\bar x = r$. Since $\bar x = Gr$, that matrix is $G^{-1}$.
#    This elimination, done on rows and columns alike, is another $S$. It leaves the two blocks
#    $A_{oo}$ and $G^{-1}$, so
#    $N_{\text{old}} = \operatorname{neg} A_{oo} + \operatorname{neg} G^{-1}$.
# 3. The change only adds $B$ to the second block:
#    $N_{\text{new}} = \operatorname{neg} A_{oo} + \operatorname{neg}(G^{-1} + B)$.
#
# Subtract, and use $S = G$ to be rid of the inverses:
#
# $$N_{\text{new}}(\lambda) = N_{\text{old}}(\lambda) + \operatorname{neg}(G + GBG)
# - \operatorname{neg} G. \tag{V}$$
#
# This needs an invertible $G$, and costs about as much as one $f$. But where a sign says only
# whether the number of roots is odd, (V) says how many there are.


# %%
def count_below(lam, dofs, dK, dM):
    here = G(lam, dofs)
    new, before = (np.linalg.eigvalsh(A) < 0 for A in (here + here @ (dK - lam * dM) @ here, here))
    return (old.eigenvalues < lam).sum() + new.sum() - before.sum()


low, high = old.eigenvalues[old.eigenvalues.searchsorted(missed[0]) + np.array([-1, 0])]
lam, cuts = low + (high - low) * np.linspace(1e-4, 0.27, 600), low + (high - low) * CUTS[:3]
f, counts = search.determinant(lam, *thinned[1:])[0], [count_below(x, *thinned) for x in lam]
agree("(V) and counting SciPy's eigenvalues", counts, truth.searchsorted(lam), tolerance=1e-12)

box = {"xlabel": "λ above the pole (rad²/s²)", "xlim": (-50, lam[-1] - low)}
curve = Panel(ylabel="f", title="The first two parts", ylim=(-0.08, 0.08), **box).line(lam - low, f)
curve.points(missed - low, 0 * missed, "missed", color=1)
curve.points(seen[seen.searchsorted(low)] - low, 0, "found", color=2)
stairs = Panel(ylabel="eigenvalues below λ", title="The count", ylim=(44, 51), **box)
for cut in cuts:
    curve.rule(cut - low), stairs.rule(cut - low)
figure([curve, stairs.line(lam - low, counts)])

# %% [markdown]
# In the first part, $f$ dips below zero, comes back, and *turns down again* before the cut. So it
# is positive and falling at both ends, and passes both of the paper's tests. The count steps by
# two across that part.
#
# The count also gives each root a bracket of its own: root $k$ is where $N_{\text{new}}$ reaches
# $k$. Start from (IV) and halve. That can miss nothing.


# %%
def root_by_count(k, case):
    """Return new eigenvalue k, counted from 1."""
    m = len(case[0])
    low, high = old.eigenvalues[k - m - 1] if k > m else 0, old.eigenvalues[k + m - 1]
    while high - low > 1e-8 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if count_below(middle, *case) < k else (low, middle)
    return high


ours = np.array([root_by_count(k, thinned) for k in range(1, 51)])
default = Reanalysis(K, M, upstairs.dofs, 50).solve(upstairs(-0.4)).eigenvalues
agree("Our 50 roots ÷ SciPy's, and 1,", ours / truth, np.ones(50), tolerance=1e-6)
agree("sdlib's ÷ SciPy's, and 1,", default / truth, np.ones(50), tolerance=1e-9)

# %% [markdown]
# sdlib's default is this idea, made fast and safe. It works on all the roots together. It takes
# Newton steps inside each bracket, not on $f$ but on the one eigenvalue of the small matrix whose
# sign changes the count. And it keeps the two nearest poles as unknowns, where (V) divides by a
# tiny distance to them and loses digits.
#
# ### Some modes are no roots at all
#
# If the changed DOFs stand still in a mode, then $\bar\phi_k = 0$. That mode survives the change,
# with $r = 0$, and in (III) its root and pole cancel exactly. No search of $f$ can find it. The
# same goes for a free structure's rigid modes when a mass is added. Try a vertical spring under the
# middle of the roof: by symmetry, that point doesn't rise or fall in any sway mode.

# %%
prop = sd.fem.added_spring(frame, 52, "uy")
propped = prop.dofs, *prop(1e9)
with_prop = solved_in_full(*propped)[2][:6]
default = Reanalysis(K, M, prop.dofs, 6).solve(prop(1e9)).eigenvalues
agree("sdlib's default and SciPy", default, with_prop, tolerance=1e-9)

roots_of_f = papers_roots(propped)
is_root = ["yes" if abs(roots_of_f / lam - 1).min() < 1e-6 else "no" for lam in with_prop]
columns = {"old (Hz)": old.hertz[:6], "new (Hz)": in_hertz(with_prop), "a root of f": is_root}
Table("The six lowest modes, with the spring", columns, digits=4)

# %% [markdown]
# The sway modes are untouched, and $f$ knows nothing of them. Only the vertical mode has moved,
# from 12.96 to 13.89 Hz, and it has passed the sway mode at 13.77 Hz on its way. Each column is
# sorted by itself, so its last two rows have traded places.
#
# ### A large model can't give all its modes
#
# $G$ sums over *all* $n$ modes, which is out of the question for $n = 100{,}000$. Can we drop the
# high ones? A force on a single node bends the structure sharply around it, and that takes high
# modes. But those lie far above our $\lambda$, so in (I) we may expand their terms:
#
# $$\frac{1}{\lambda_k - \lambda} = \frac{1}{\lambda_k} + \frac{\lambda}{\lambda_k^2} + \dots$$
#
# At $\lambda = 0$, (I) says that $K^{-1} = \sum_k \phi_k\phi_k^T/\lambda_k$. So the high modes'
# first terms add up to $K^{-1}E\,r$, the static deflection under the change's force, less some
# multiples of the low modes. Their next terms likewise give $\lambda\,K^{-1}M K^{-1}E\,r$, and so
# on. The low modes' share does no harm, as we keep those anyway. These extra vectors are lesson 2's
# Ritz vectors for unit loads on the changed DOFs, and **they don't depend on the change**.
#
# So put some low modes and a few blocks of these vectors into one fixed basis $V$. For each change,
# solve the small problem $V^T K_{\text{new}} V\,y = \lambda\,V^T M_{\text{new}} V\,y$.

# %%
gone_K, gone_M, without = solved_in_full(column.dofs, *column(-1))
V, block, errors = old.shapes[:, :20], np.eye(150)[:, column.dofs], {}
for blocks in range(4):
    lowest = linalg.eigvalsh(V.T @ gone_K @ V, V.T @ gone_M @ V)[:10]
    errors[f"20 modes + {3 * blocks} Ritz vectors"] = f"{abs(lowest / without[:10] - 1).max():.0e}"
    V = np.linalg.qr(np.hstack([V, np.linalg.solve(K, block)]))[0]  # orthonormal, to keep digits
    block = M @ V[:, -3:]
Table("Without the column: the worst of ten λ", {"basis": errors, "error": errors.values()})

# %% [markdown]
# Modes alone are far off. Three static shapes mend most of that, and each further block adds
# digits. Above 1,500 DOFs, the same call to sdlib builds such a basis by itself, and says so. Here
# it cuts a hole in a plate of 2,520 DOFs.

# %%
plate = sd.structures.cantilever_plate(cells=(40, 20))
hole = property_change(plate, "thickness", elements=[420, 421])
large = Reanalysis(plate.K, plate.M, hole.dofs, 10)
found, full = large.solve(hole(-1)), sd.modes(*large.matrices(hole(-1)), 10)
agree("The basis ÷ a full solve, and 1,", found.omega / full.omega, np.ones(10), tolerance=1e-6)
print(
    f"The method is {found.method!r}. Its own estimates are below 1e-6:", found.error.max() < 1e-6
)

# %% [markdown]
# Two limits remain. The set-up costs several full solves, so reanalysis pays only for many changes
# at the *same* DOFs. And the cost grows quickly with $m$: if a change touches much of the
# structure, just solve it again.
#
# ## 7. Exercises
#
# Replace each `None`, and run that cell and the check below it. The check says what is off without
# giving the answer away.
#
# **Exercise 3.1 (by hand).** In section 2, add a unit *mass* to the outer mass, and no spring. Use
# the same $G$ to find the new lowest eigenvalue.
#
# <details><summary>Hint</summary>
#
# With $\Delta K = 0$ and $\Delta M = 1$, what is $B$ in (II)?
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
# Now $B = -\lambda$, so $1 - \lambda G = 0$, or $2\lambda^2 - 5\lambda + 1 = 0$. The roots are
# 0.219 and 2.281. They interlace again, this time below the old ones.
#
# ```python
# heavier = (5 - np.sqrt(17)) / 4
# check("3.1", heavier)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 3.2.** Tie the roof's left corner, `frame.dof(50, "ux")`, to a rigid neighbour with a
# spring. Which stiffness lifts the first frequency to 2 Hz? Use section 3's `G`, and no search.
#
# <details><summary>Hint</summary>
#
# The root is given and the spring is unknown. Read section 2's equation the other way round.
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
# For one spring, $1 + k_s G = 0$ can be solved for $k_s$. The target lies between the first two
# poles, so it is the first root. Had $G$ been positive there, no spring could have done it.
#
# ```python
# tie = -1 / G((2 * np.pi * 2) ** 2, [frame.dof(50, "ux")])[0, 0]
# check("3.2", tie)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 3.3.** Now the *left* column of the first storey may be replaced by anything at all.
# Its top is node 5. What is the highest first frequency that any such change can give?
# (`frame.with_support` may help.)
#
# <details><summary>Hint</summary>
#
# Look at the first half of (IV). What is $\mu_1$ for these DOFs?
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
# By (IV) it is that of $\mu_1$, with the node's three DOFs held. An ever stiffer column comes as
# near to it as you like.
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
# **Exercise 3.4.** Remove all three inner columns of the first storey: elements 1, 2 and 3. How
# many natural frequencies then lie below 10 Hz? Find none of them.
#
# <details><summary>Hint</summary>
#
# `property_change` takes several elements at once, and section 6 has a function that counts. It
# wants $\lambda$, not Hz.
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
# One use of (V), with $m = 9$, shows that there are seven where there were four.
#
# ```python
# three = property_change(frame, "depth", elements=[1, 2, 3])
# below = count_below((2 * np.pi * 10) ** 2, three.dofs, *three(-1))
# check("3.4", below)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 3.5 (open-ended).** A machine will run between 3.4 and 3.8 Hz, right on mode 2. Clear
# that range with at most 40 t of ballast on the middle node of one floor:
# `sd.fem.added_mass(frame, 5 * floor + 2)`. Which floor needs least, and why? Where is ballast
# almost useless?
#
# <details><summary>Hint</summary>
#
# Can a mass raise a frequency? That settles which end of the range to aim at. Each floor needs its
# own `Reanalysis(K, M, change.dofs, 2)`, and the second argument of its `size_for` is the mode,
# counted from 1.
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
# Mass lowers a frequency, so aim at 3.4 Hz. It acts through $\bar\phi_2^2$, so put it where mode 2
# moves most: 31 t on the roof, or 33 t on floor 4. Floor 7 lies near the mode's node, and needs
# over 1,000 t.
#
# ```python
# needed = {}
# for floor in range(1, 11):
#     mass = sd.fem.added_mass(frame, 5 * floor + 2)
#     needed[floor] = Reanalysis(K, M, mass.dofs, 2).size_for(mass, 2, hertz=3.4).size
# ballast = min(needed.items(), key=lambda item: item[1])
# check("3.5", ballast)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 8. Summary
#
# - A local change is a force on the old structure. That gives an exact $m \times m$ problem,
#   $\det(I + BG) = 0$, for a change of any size.
# - No change on $m$ DOFs moves an eigenvalue past more than $m$ old ones, or above its value with
#   those DOFs held.
# - Most roots hug a pole. A rational fit finds one in a few steps, where a tangent is thrown off.
# - A scan can miss roots, and untouched modes are no roots at all. A count misses nothing.
# - For a large model, low modes and the Ritz vectors of the changed DOFs replace the sum over all
#   modes.
#
# ### On your own matrices
#
# Name the DOFs once, and then pass any $m \times m$ blocks. For a sweep or a target, write the
# change as a function of its size. Here two Matrix Market files stand in for yours.

# %%
mine = sd.io.read_pair(data_file("portal_K.mtx"), data_file("portal_M.mtx"))
study = Reanalysis(mine.K, mine.M, [9], 3)  # in these files, the sway of a portal's top left corner


def brace(stiffness):
    return [[stiffness]], None  # dK and dM


study.sweep(brace, [0, 1e6, 3e6, 1e7, 3e7])

# %%
study.size_for(brace, 1, hertz=15, within=(0, 1e9))

# %% [markdown]
# **Next:** [lesson 4, stochastic finite elements](04_stochastic_finite_elements.ipynb).
