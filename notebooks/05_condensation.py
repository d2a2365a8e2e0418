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
# # Lesson 5. Two-level condensation
#
# ## 1. The question
#
# A conical adapter goes into a vibration test. Its model has 1,824 DOFs, and the laboratory has 50
# accelerometers. To compare the two, you need a model in those 50 motions alone. **Which 50 should
# they be, and how do you get rid of the rest without losing the low modes?**
#
# **You will learn to**
#
# - express all other DOFs by a few, first statically and then with their inertia;
# - tell good masters from bad ones, and choose them in three ways;
# - estimate the error without solving the full model;
# - say when a reduced model can be trusted with a load, and when Ritz vectors do better.
#
# **You need** modes and the Rayleigh quotient, as in [lesson 0](00_primer.ipynb). Lesson 2's Ritz
# vectors are recalled where they are used. Allow 90 minutes for sections 1 to 6. Choose *Run → Run
# All Cells* to wake the sliders.
#
# **The paper** proposes a two-level condensation scheme, in the proceedings of the Korean Society
# of Mechanical Engineers' autumn conference of 2004, around p. 457. Our copy is a scan that has
# lost the title, the authors and the figures, so a misprint may not be the authors'. "Eq.", "Fig."
# and "Table" refer to it. Its own part is a cheap way to choose the masters. It names Guyan's
# method, but never says how its examples were condensed. IRS, the error estimate, the choice by QR
# and our equations (I) to (V) are not in it.
#
# The cone is theirs, as far as the labels of its Fig. 4 tell: 323 nodes, a wall of 1 mm,
# $E$ = 100 GPa, $\nu$ = 0.25, 2,800 kg/m³, and three lengths of 100 mm. We read these as the
# height, the base's radius and the top's diameter, and use flat shell triangles with lumped mass.
#
# | symbol | meaning | in the code |
# | --- | --- | --- |
# | $n$, $m$ | the number of all DOFs, and of the **masters** that we keep | 1,824, `len(masters)` |
# | subscripts $m$, $s$ | the masters, and the **slaves** (all the rest) | `masters`, `slaves` |
# | $T$ | the $n \times m$ matrix that gives all DOFs from the masters | `T` |
# | $T_G$, $K_G$, $M_G$ | Guyan's $T$, and the reduced matrices that it gives | `static` |
# | $S$ | the flexibility while the masters are held | `held` |
# | $\lambda$, $\mu$ | eigenvalues ($\omega^2$), and those with the masters held | |
#
# An *error* of a frequency is always relative to the full model's, and in per cent.

# %%
import warnings
from functools import cache, partial
from time import perf_counter

import numpy as np
from scipy import linalg

import sdlib as sd
from sdlib.condensation import condense, count_masters, element_scores, load_masters, select_masters
from sdlib.course import Table, agree, check, claim, compare, data_file, printed_table
from sdlib.viz import Explorer, Panel, Slider, draw, figure

cone = sd.structures.cone()  # in N, m and kg
K, M = cone.K, cone.M
exact = sd.modes(K, M, 51)

chosen = select_masters(K, M, 50)
small = condense(K, M, chosen)

panels = [draw(cone, dofs=chosen, title="50 masters")]
for k in 0, 4:
    title = f"Mode {k + 1}: {small.hertz[k]:.1f} Hz\n(all DOFs: {exact.hertz[k]:.1f} Hz)"
    panels.append(draw(cone, shape=small.shapes[:, k], title=title))
figure(panels)

# %% [markdown]
# Each dot is a master, with a stroke along its axis; a hollow dot lies behind. Both modes were
# found from $50 \times 50$ matrices. As the cone is round, its modes come in pairs of one
# frequency, each the other turned a little.
#
# ## 2. Three masses, by hand
#
# Three unit masses hang from a wall in a chain of three unit springs:
#
# $$K = \begin{bmatrix} 2 & -1 & 0 \\ -1 & 2 & -1 \\ 0 & -1 & 1 \end{bmatrix}, \qquad M = I, \qquad
# \lambda_1 = 0.1981.$$
#
# Keep only the outer mass. Pull it *slowly* by 1, and the three springs stretch alike, so the
# masses move by $T = (\tfrac13, \tfrac23, 1)$. Allow no other shape. Its strain and kinetic
# energies belong to one spring and one mass:
#
# $$T^T K T = \tfrac13, \qquad T^T M T = \tfrac19 + \tfrac49 + 1 = \tfrac{14}{9}, \qquad
# \lambda \approx \tfrac{3}{14} = 0.2143.$$
#
# That is **Guyan's method**. The slaves' mass is counted, but it has no say in the shape.
#
# **The choice matters.** With the middle mass as master, $T = (\tfrac12, 1, 1)$ and
# $\lambda \approx \tfrac29 = 0.2222$. With the inner one, $T = (1, 1, 1)$ and
# $\lambda \approx \tfrac13$, which is 68 % too high.
#
# **Now give the slaves their say.** Back with the outer master, they feel the inertia forces
# $\lambda M T = \tfrac{3}{14}\,(\tfrac13, \tfrac23)$. With the master held, these move them by a
# further
#
# $$\begin{bmatrix} 2 & -1 \\ -1 & 2 \end{bmatrix}^{-1}
# \begin{bmatrix} 1/14 \\ 2/14 \end{bmatrix} = \begin{bmatrix} 4/42 \\ 5/42 \end{bmatrix},
# \qquad \text{so} \qquad T = (\tfrac37, \tfrac{11}{14}, 1), \qquad
# \lambda \approx \tfrac{70}{353} = 0.1983.$$
#
# That is **IRS**, the "improved reduced system". One more static solve has cut the error from 8 %
# to 0.1 %.
#
# Below, `agree` stops the notebook if two results differ by more than the stated fraction of their
# largest entry. Later, `claim` and `compare` judge the paper, but report a verdict and carry on.

# %%
chain = np.array([[2, -1, 0], [-1, 2, -1], [0, -1, 1]]), np.eye(3)
cases = ([2], "guyan"), ([1], "guyan"), ([0], "guyan"), ([2], "irs")
ours = [condense(*chain, master, method=method).eigenvalues[0] for master, method in cases]
agree("sdlib and the hand results", ours, [3 / 14, 2 / 9, 1 / 3, 70 / 353], tolerance=1e-12)

# %% [markdown]
# ## 3. The derivation
#
# ### What the slaves really do
#
# Write the slaves' rows of $Kx = \lambda Mx$, and solve them for the slaves:
#
# $$K_{sm}x_m + K_{ss}x_s = \lambda\,(Mx)_s, \qquad
# x_s = -K_{ss}^{-1}K_{sm}\,x_m + \lambda\,K_{ss}^{-1}(Mx)_s.$$
#
# Put the masters' own rows, $x_m = x_m$, on top, and this is
#
# $$x = T_G\,x_m + \lambda\,S M x, \tag{I}$$
#
# with
#
# $$T_G = \begin{bmatrix} I \\ -K_{ss}^{-1}K_{sm} \end{bmatrix}, \qquad
# S = \begin{bmatrix} 0 & 0 \\ 0 & K_{ss}^{-1} \end{bmatrix}.$$
#
# A column of $T_G$ is the static shape when one master moves by 1 and the others are held. $S$
# turns a force into a motion while all of them are held. So a mode is a static shape, plus what
# its own inertia adds between the masters.
#
# ### Guyan: leave the inertia out
#
# Drop the second term, so that $x = Tx_m$ with $T = T_G$. As in any Rayleigh–Ritz method, put this
# into the energies $x^TKx$ and $x^TMx$. The reduced problem is
#
# $$T^TKT\,x_m = \lambda\,T^TMT\,x_m,$$
#
# and $Tx_m$ **recovers** a whole mode from its solution. Allowing fewer shapes is a constraint, and
# a constraint never lowers a frequency. So with any $T$, **every reduced frequency is too high.**
# In the code we never form $S$: we factor $K_{ss}$ once, and solve.


# %%
def split(masters):
    """Return the function that applies S, and Guyan's T."""
    slaves = np.setdiff1d(range(K.shape[0]), masters)
    factor = sd.factorize(K[slaves][:, slaves])

    def held(forces):
        motion = np.zeros(forces.shape)
        motion[slaves] = factor.solve(forces[slaves])
        return motion

    static = -held(K[:, masters].toarray())
    static[masters] = np.eye(len(masters))
    return held, static


def reduced(T):
    return T.T @ (K @ T), T.T @ (M @ T)


def eigenvalues(T):
    """Solve for 1/λ, which keeps the low modes accurate even if the reduced mass is singular."""
    return 1 / linalg.eigvalsh(*reduced(T)[::-1])[::-1]


def worst(T):
    """Return the largest error among the ten lowest frequencies."""
    return 100 * (np.sqrt(eigenvalues(T)[:10]) / exact.omega[:10] - 1).max()


held, static = split(chosen)
agree("sdlib's T and ours", condense(K, M, chosen, method="guyan").T, static, tolerance=1e-9)
print(f"The worst of ten frequencies is {worst(static):.1f} % too high.")

# %% [markdown]
# ### Why the choice of masters matters
#
# Solve $Ku = f$ in two stages. Hold the masters, and the load causes $Sf$. The holds then carry the
# forces $f_m - K_{ms}K_{ss}^{-1}f_s = T_G^Tf$. Release them, and these forces act on the masters
# alone. That leaves no force on a slave, so it adds a static shape, $T_G\,K_G^{-1}T_G^Tf$. Hence
#
# $$K^{-1} = T_G\,K_G^{-1}\,T_G^T + S. \tag{II}$$
#
# The true flexibility is Guyan's plus that of the held structure. (For a load on masters alone,
# $Sf = 0$, so there Guyan's model is statically exact.)
#
# Multiply (II) by $M$. The three terms then have the eigenvalues $1/\lambda_k$, $1/\lambda_k^G$ and
# $1/\mu_k$, apart from zeros, where $\lambda_k^G$ are Guyan's eigenvalues. The last term can add at
# most its largest eigenvalue $1/\mu_1$ to the Rayleigh quotient of any shape, and so to any
# eigenvalue. Therefore
#
# $$\frac{1}{\lambda_k} \le \frac{1}{\lambda_k^G} + \frac{1}{\mu_1}, \qquad \text{or} \qquad
# \frac{\lambda_k^G}{\lambda_k} - 1 \le \frac{\lambda_k^G}{\mu_1}. \tag{III}$$
#
# **Good masters are good supports:** held, they leave nothing that can vibrate slowly. There is a
# limit, though. Each support lifts the lowest eigenvalue at most to the next, so
# $\mu_1 \le \lambda_{m+1}$. Here are (II) and (III) checked, and then 30 sets of 50 translations
# drawn by lot.


# %%
def held_hertz(masters):
    slaves = np.setdiff1d(range(K.shape[0]), masters)
    return sd.modes(K[slaves][:, slaves], M[slaves][:, slaves], 1).hertz[0]


force, solve = np.ones(K.shape[0]), sd.factorize(K).solve
two_stages = static @ np.linalg.solve(reduced(static)[0], static.T @ force) + held(force)
agree("(II) and a full solve", two_stages, solve(force), tolerance=1e-9)
room = eigenvalues(static) / (2 * np.pi * held_hertz(chosen)) ** 2
print(
    "(III) holds in all 50 modes:", (eigenvalues(static) / exact.eigenvalues[:50] <= 1 + room).all()
)

random, translations = np.random.default_rng(0), np.flatnonzero(M.diagonal())
lots = [random.choice(translations, 50, replace=False) for _ in range(30)]
picture = Panel(
    "lowest frequency with the masters held (Hz)", "worst of ten errors (%)", ylim=(0, 30)
)
picture.points([held_hertz(lot) for lot in lots], [worst(split(lot)[1]) for lot in lots], "by lot")
picture.points(held_hertz(chosen), worst(static), "section 1's masters", color=1)

# %% [markdown]
# The higher the held frequency, the smaller the error tends to be. But no 50 supports can lift it
# above mode 51, which is only 2.8 times the tenth frequency. A shell's modes are crowded, and
# so even good masters leave Guyan several per cent off.
#
# ### IRS: put the inertia back
#
# The term that we dropped, $\lambda SMx$, depends on $\lambda$, and a $T$ must not. But Guyan's
# model says that $\lambda x_m \approx M_G^{-1}K_G\,x_m$ in *every* one of its modes. Use that, and
# $x \approx T_G\,x_m$, in the small term of (I):
#
# $$T_1 = T_G + S M T_G\,M_G^{-1}K_G.$$
#
# This is O'Callahan's IRS (1989). It costs $m$ more solves with the factors that we have.
#
# ### Do it again
#
# To see how to go on, apply (II) to the inertia forces of any $T$:
#
# $$K^{-1}MT = T_G\,K_G^{-1}(T_G^TMT) + SMT.$$
#
# The left side is a step of **inverse iteration**, which multiplies each mode in a shape by
# $1/\lambda$ and so brings out the low ones. On the right, the masters' rows are
# $K_G^{-1}(T_G^TMT)$. Divide by that matrix, which only mixes the columns, and they are $I$ again:
#
# $$T_{i+1} = T_G + SMT_i\,(T_G^TMT_i)^{-1}K_G. \tag{IV}$$
#
# From $T_0 = T_G$ this gives $T_1$, so IRS is one step of inverse iteration on $m$ shapes at once.
# **Iterated IRS** takes more. What is wrong in mode $k$ lies in the modes above $m$, and shrinks by
# $\lambda_k/\lambda_{m+1}$ in each step. The error of the frequency goes with the square of that.
#
# The form (IV) is Xia and Lin's (2004). The first iterated IRS, by Friswell, Garvey and Penny
# (1995), has $(T_i^TMT_i)^{-1}\,T_i^TKT_i$ at the end. It starts with the same step.


# %%
def irs_step(T, held, static):
    return static + held(M @ T) @ np.linalg.solve(static.T @ (M @ T), reduced(static)[0])


def older_step(T, held, static):
    return static + held(M @ T) @ np.linalg.solve(*reduced(T)[::-1])


series, older = [static], [static]
for _ in range(5):
    series.append(irs_step(series[-1], held, static))
    older.append(older_step(older[-1], held, static))
agree("sdlib's IRS and ours", condense(K, M, chosen, method="irs").T, series[1], tolerance=1e-8)
agree("And after three steps", condense(K, M, chosen, iterations=3).T, series[3], tolerance=1e-8)
agree(
    "Step 5 and the full model", eigenvalues(series[5])[:10], exact.eigenvalues[:10], tolerance=1e-9
)

rate, counts = (exact.eigenvalues[9] / exact.eigenvalues[50]) ** 2, np.arange(6)
picture = Panel("steps (0 is Guyan, 1 is IRS)", "worst of ten errors (%)", log="y")
for color, (name, steps) in enumerate({"(IV)": series, "the form of 1995": older}.items()):
    errors = [worst(T) for T in steps]
    picture.line(counts, errors, color=color).points(counts, errors, name, color=color)
picture.line(counts, worst(static) * rate**counts, "(λ₁₀/λ₅₁)² a step", color="0.5", dashed=True)

# %% [markdown]
# Each step of (IV) gains nearly two digits, at least as the theory promises, while the older form
# slows down. sdlib's default takes steps until the lowest quarter of the frequencies are within a
# millionth. Be clear about the price: that is as much work as finding those modes. What you gain
# over the modes is a model in DOFs that you can measure, load or attach things to.
#
# ### How wrong is it, without the right answer?
#
# A reduced mode $x$, of unit mass, leaves the unbalanced force $r = Kx - \lambda Mx$. Suppose that
# $x$ is the true mode plus small amounts $c_j$ of much higher modes $\phi_j$. Then its $\lambda$ is
# too high by $\sum c_j^2(\lambda_j - \lambda)$. And $r = \sum c_j(\lambda_j - \lambda)M\phi_j$,
# whose strain energy $r^TK^{-1}r = \sum c_j^2(\lambda_j - \lambda)^2/\lambda_j$ is nearly that sum.
# A frequency has half the relative error of its $\lambda$, so
#
# $$\text{error} \approx \frac{r^TK^{-1}r}{2\lambda}, \tag{V}$$
#
# where (II) supplies $K^{-1}r$. Each term is too small by the factor $1 - \lambda/\lambda_j$. sdlib
# wins most of that back. It adds the shapes $K^{-1}r$ to $T$, solves again, and reports how far
# each frequency fell. The truth lies lower still, so this estimate never exaggerates.

# %%
values, vectors = linalg.eigh(*reduced(series[1]))
X = series[1] @ vectors  # the modes of IRS, recovered
r = K @ X - M @ X * values
steps = held(r) + static @ np.linalg.solve(reduced(static)[0], static.T @ r)
widened = eigenvalues(np.linalg.qr(np.hstack([X, steps]))[0])[:50]
estimate = condense(K, M, chosen, method="irs").error
agree(
    "sdlib's estimate and ours", estimate[:20], np.sqrt(values / widened)[:20] - 1, tolerance=0.02
)

picture = Panel("mode", "error of IRS (%)", log="y")
picture.points(range(1, 51), 100 * (np.sqrt(values) / exact.omega[:50] - 1), "true", color="0.6")
picture.line(range(1, 51), 100 * (r * steps).sum(axis=0) / (2 * values), "(V)", color=1)
picture.line(range(1, 51), 100 * estimate, "sdlib's .error", color=0)

# %% [markdown]
# sdlib's estimate lies almost on the truth. (V) does so for the low modes. Higher up, the error no
# longer lies in *much* higher modes, and (V) can miss to either side.
#
# ### Choosing by elimination
#
# We want slaves that are stiff and light. If DOF $i$ were the only slave, $\mu_1$ would be
# $K_{ii}/M_{ii}$. So condense out the DOF with the largest ratio, by Guyan's method with one slave.
# Its neighbours inherit its mass and lose its support, which lowers their ratios. Then look again,
# until $m$ are left (Fig. 3). This is **sequential elimination**.
#
# With one slave $p$, $T_G$ is the identity but for row $p$. Write $t = K_{:p}/K_{pp}$. Multiplying
# out $T^TKT$ and $T^TMT$ then gives
#
# $$K - K_{pp}\,t\,t^T, \qquad M - t\,M_{p:} - M_{:p}\,t^T + M_{pp}\,t\,t^T,$$
#
# in which row and column $p$ have become zero.


# %%
def eliminated(K, M, count):
    """Yield the DOFs that are left, with their K and M, before each step and at the end."""
    dofs = np.arange(len(K))
    yield dofs, K, M
    while len(dofs) > count:
        slowness = M.diagonal() / K.diagonal()  # upside down, since a mass may be 0
        p = np.argmax(slowness <= slowness.min() * (1 + 1e-6))  # the first of equals
        t, left = K[p] / K[p, p], np.delete(np.arange(len(K)), p)
        K = K - K[p, p] * np.outer(t, t)
        M = M - np.outer(t, M[p]) - np.outer(M[p], t) + M[p, p] * np.outer(t, t)
        dofs, K, M = dofs[left], K[left][:, left], M[left][:, left]
        yield dofs, K, M


frame = sd.structures.storey_frame(3, spans=2)
history = list(eliminated(frame.K.toarray(), frame.M.toarray(), 3))
by_sdlib = select_masters(frame.K, frame.M, 3, method="elimination")
agree("sdlib's masters and ours", by_sdlib, history[-1][0], tolerance=1e-12)
at_once = condense(frame.K, frame.M, by_sdlib, method="guyan")
agree("M after 24 steps, and by Guyan at once,", history[-1][2], at_once.M, tolerance=1e-9)

# %% [markdown]
# Step through it on a frame of 27 DOFs. A green ring marks a rotation, and the grey line is your
# step.
#
# **Predict:** which does elimination take first: the rotations, the vertical motions or the sways?
# Which three are left?

# %%
lowest = np.sqrt([linalg.eigvalsh(*pair)[:3] for _, *pair in history])
sway_errors = 100 * (lowest / lowest[0] - 1)


def one_step(step):
    dofs, stiffness, mass = history[step]
    return {"dofs": dofs, "top": np.sqrt(max(stiffness.diagonal() / mass.diagonal())) / (2 * np.pi)}


def draw_step(data):
    title = f"{len(data['dofs'])} DOFs left; the fastest has {data['top']:.1f} Hz alone"
    curves = Panel("DOFs eliminated", "error (%)", log="y", xlim=(-0.5, 24.5), ylim=(5e-7, 100))
    for k in range(3):
        curves.line(range(1, 25), sway_errors[1:, k], f"mode {k + 1}")
    return [draw(frame, dofs=data["dofs"], unit="m", title=title), curves.rule(data["step"])]


stepper = Explorer(one_step, draw_step, {"step": Slider("DOFs eliminated", range(25), start=10)})
stepper

# %% [markdown]
# Most vertical motions go first, since a column is very stiff along its axis. Rotations and spare
# sways follow, mixed. One sway on each floor is left: the model that an engineer would have drawn
# by hand. Three masters give one mode within 1 %, and the third is 17 % off. Expect only the lowest
# few of Guyan's modes to be good.
#
# ### The paper's two levels
#
# Elimination fills the matrices, and its work grows with $n^3$. The paper's idea is to run it only
# on a shortlist.
#
# 1. **Rough shapes.** Load each DOF by its own mass $M_{ii}$, and solve. Load the structure with
#    the inertia $Mz$ of that shape, solve again, take out the earlier shapes, and so on. These are
#    lesson 2's Ritz vectors $z_k$ (eqs. 1 to 3).
# 2. **A score for each element.** Its own Rayleigh quotient is small where it moves much and is
#    strained little (eq. 4). A weight is meant to keep the choice from serving only the lowest
#    modes (eqs. 5 and 6):
#
#    $$\lambda_e = \sum_k \frac{z_k^TK_e z_k}{z_k^TM_e z_k}, \qquad
#    \psi_e = \sum_{i \in e}\Bigl(\frac{K_{ii}}{M_{ii}}\Bigr)^2, \qquad
#    \text{score} = \Bigl(\frac{\psi_e}{\psi_{\max}}\Bigr)^2\lambda_e.$$
#
# 3. **The first level.** The DOFs of the elements with the lowest scores are the **candidates**.
#    Condense onto all of them at once.
# 4. **The second level.** Eliminate among those.
#
# Eqs. 4 to 6 are damaged in our copy, and the above is our reading; section 4 tries others. We
# leave massless DOFs out of $\psi_e$. The paper gives neither the number of vectors nor the share
# of elements, so we take 10 and, for now, 10 %.
#
# One addition is ours. The load $M_{ii}$ is that of one uniform acceleration, equal along $x$, $y$
# and $z$. On a round cone that does no work on the low modes, which have several waves round the
# rim. Only rounding would bring them into the later vectors, differently on each machine. So we
# disturb the load by a seeded millionth.


# %%
def ritz(count, seed):
    force = M.diagonal() * (1 + 1e-6 * np.random.default_rng(seed).standard_normal(K.shape[0]))
    Z = np.zeros((len(force), 0))
    for _ in range(count):
        z = solve(force)
        for _ in range(2):  # a second pass removes what rounding left
            z = z - Z @ (Z.T @ (M @ z))
        Z = np.column_stack([Z, z / np.sqrt(z @ M @ z)])
        force = M @ Z[:, -1]
    return Z


elements = cone.element_matrices()  # each element's K, M and rows; −1 marks a supported DOF


def energies(count, seed=0):
    """Return zᵀKₑz and zᵀMₑz, with a row for each element and a column for each vector."""
    local = np.vstack([ritz(count, seed), np.zeros(count)])[elements.dofs]  # so that row −1 is 0
    return [(local * (A @ local)).sum(axis=1) for A in (elements.K, elements.M)]


def candidates(scores, share):
    best = np.argsort(scores)[: round(share * len(scores))]
    return np.setdiff1d(elements.dofs[best], [-1])


ratios = np.zeros(K.shape[0] + 1)
ratios[translations] = K.diagonal()[translations] / M.diagonal()[translations]
psi = (ratios[elements.dofs] ** 2).sum(axis=1)
weight, quotient = (psi / psi.max()) ** 2, np.divide(*energies(10)).sum(axis=1)
scores = weight * quotient
agree("sdlib's scores and ours", element_scores(K, M, elements), scores, tolerance=1e-4)

shortlist = candidates(scores, 0.1)
for places, _, _ in eliminated(*reduced(split(shortlist)[1]), 50):
    survivors = shortlist[places]
by_sdlib = select_masters(K, M, 50, method="two-level", elements=elements, share=0.1)
agree("sdlib's masters and ours", by_sdlib, survivors, tolerance=1e-12)

figure(
    [
        draw(cone, values=np.log10(scores), label="log₁₀ of the score (rad²/s²)", title="Scores"),
        draw(
            cone,
            dofs=np.intersect1d(shortlist, translations),
            title=f"First level: {len(shortlist)} candidates",
        ),
        draw(cone, dofs=by_sdlib, title="Second level: 50 masters"),
    ]
)

# %% [markdown]
# The scores are low near the free rim and high at the clamp, as they should be. (The middle picture
# leaves out the rotations.) But nearly all of the shortlist lies on one side. Which side is an
# accident of the vectors, and by (III) the other is left without support.
#
# ### A third way: ask the modes
#
# Holding the masters must stop every low mode, and every mix of them. So take the lowest $m$ modes
# as columns, and weight each row by $\sqrt{M_{ii}}$ to be rid of units. Pick the longest row: that
# DOF sees most. Take its direction out of all the rows, so that what it already sees no longer
# counts, and pick again. This is **QR with pivoting**, and it needs no elements.

# %%
rows, picked = linalg.orth(np.sqrt(M.diagonal())[:, None] * exact.shapes[:, :50]), []
for _ in range(50):
    sees = (rows**2).sum(axis=1)
    picked.append(np.argmax(sees >= sees.max() * (1 - 1e-6)))
    rows = rows - np.outer(rows @ rows[picked[-1]], rows[picked[-1]]) / sees[picked[-1]]
print(f"Guyan is off by {worst(split(picked)[1]):.1f} % with these masters,", end=" ")
print(f"and by {worst(static):.1f} % with sdlib's.")

# %% [markdown]
# It would be absurd to find 50 modes in order to avoid finding ten. But only their span matters,
# and only roughly. sdlib's default gets it from two steps of inverse iteration on random shapes.
# Its masters differ from ours, and are about as good.
#
# ## 4. The paper's study and claims
#
# From here on sdlib does most of the work. Read this section for its tables and pictures. No model
# of the paper can be rebuilt exactly, so each verdict is on a stand-in, and a failure here is no
# proof that the paper's own run was wrong.
#
# ### The cone with 50 masters
#
# Table 1 lists ten "eigenvalues" with no unit, and reports errors of at most 0.02 %. The values
# can't be ours in any unit, since none of them is repeated. So we go after the errors. But first,
# does the table agree with itself?

# %%
first = printed_table("condensation", 1)
own = 100 * (first["reduced"] / first["full"] - 1)
odd = np.flatnonzero(abs(own - first["error"]) > 0.001)
claim(
    "Table 1's errors follow from its two columns",
    not odd.size,
    "; ".join(f"row {k + 1} gives {own[k]:.3f} %, not {first['error'][k]:.3f} %" for k in odd),
)

# %% [markdown]
# A negative error is impossible, so one of that row's values is misprinted. Now every way to choose
# meets every way to condense. We take the printed errors to be of frequencies. If they are of
# $\lambda$, the mark is twice as hard.

# %%
shaft, plate = sd.structures.shaft(), sd.structures.supported_plate()
tall = sd.structures.tall_cone()
CHOICES = {
    "two levels, 10 %": {"method": "two-level", "share": 0.1},
    "two levels, 35 %": {"method": "two-level", "share": 0.35},
    "two levels, 50 %": {"method": "two-level", "share": 0.5},
    "elimination": {"method": "elimination"},
    "QR": {},
}
WAYS = {
    "Guyan": {"method": "guyan"},
    "IRS": {"method": "irs"},
    "2 steps": {"iterations": 2},
    "3 steps": {"iterations": 3},
    "default": {},
}
MOST = {cone: 100, shaft: 80}  # the most masters that we will ask for
spent = {}


def timed(key, call):
    """Return the result of `call`, and note how long it took."""
    start = perf_counter()
    result = call()
    spent[key] = 1000 * (perf_counter() - start)
    return result


@cache
def masters_of(model, count, choice):
    key = model, count, choice
    if choice != "QR" and count < MOST.get(model, 0):
        # An elimination passes every larger count on its way. Go on from there, and add its time.
        more = condensed(model, MOST[model], choice, "Guyan")
        rows = timed(key, partial(select_masters, more.K, more.M, count, method="elimination"))
        spent[key] += spent[model, MOST[model], choice]
        return more.masters[rows]
    options = CHOICES[choice] | ({"elements": model.element_matrices()} if "%" in choice else {})
    return timed(key, partial(select_masters, model.K, model.M, count, **options))


@cache
def condensed(model, count, choice, way):
    call = partial(condense, model.K, model.M, masters_of(model, count, choice), **WAYS[way])
    return timed((model, count, choice, way), call)


@cache
def true_modes(model, count):
    return sd.modes(model.K, model.M, count)


def errors_of(model, count, choice, way, modes):
    return 100 * (
        condensed(model, count, choice, way).omega[:modes] / true_modes(model, modes).omega - 1
    )


def percent(error):
    return f"{error:.0f}" if error >= 10 else f"{error:.2g}" if error >= 1e-4 else "< 0.0001"


def by_way(title, counts, entry, **more):
    """Return a table with a row for each count and choice, and a column for each way."""
    rows = [(count, choice) for count in counts for choice in CHOICES]
    columns = {"masters": [row[0] for row in rows], "chosen by": [row[1] for row in rows]}
    columns |= {name: [column(*row) for row in rows] for name, column in more.items()}
    return Table(title, columns | {way: [entry(*row, way) for row in rows] for way in WAYS})


def error_table(name, model, counts, modes):
    title = f"{name}: the worst of {modes} errors (%)"
    return by_way(title, counts, lambda *case: percent(errors_of(model, *case, modes).max()))


def cost_table(name, model, counts):
    def milliseconds(*case):
        return round(spent[model, *case])

    title = f"{name}: milliseconds in this run, the error estimate included"
    return by_way(title, counts, milliseconds, choosing=milliseconds)


error_table("The cone", cone, [50], 10)

# %% tags=["nbval-ignore-output"]
cost_table("The cone", cone, [50])

# %% [markdown]
# **Guyan's method is far from 0.02 %, whoever chooses.** IRS on the best masters nearly gets there.
# It takes two steps with the masters of elimination, QR or a long shortlist, three at a share of
# 35 %, and more at 10 %. A step costs far less than an elimination, and with enough steps the
# choice stops mattering.
#
# Did we misread the damaged equations? Here are other seeds for our disturbance, other readings,
# fewer vectors, and elements drawn by lot as a control. For "IRS at the first level", the model on
# the candidates that have mass comes from IRS. The second level then works on that model.


# %%
@cache
def shortlisted(reading, share):
    return select_masters(
        K, M, 50, method="elimination", candidates=candidates(READINGS[reading], share)
    )


def guyan_and_irs(masters):
    held, static = split(masters)
    return worst(static), worst(irs_step(static, held, static))


@cache
def irs_first(share):
    held, static = split(np.intersect1d(candidates(scores, share), translations))
    T = irs_step(static, held, static)
    masters = select_masters(*reduced(T), 50, method="elimination")
    return [worst(T @ condense(*reduced(T), masters, method=way).T) for way in ("guyan", "irs")]


def rescored(count, seed=0):
    return weight * np.divide(*energies(count, seed)).sum(axis=1)


strain, kinetic = energies(10)
READINGS = {
    "ours": scores,
    **{f"ours, with the seed {seed}": rescored(10, seed) for seed in (1, 2, 3)},
    "no weight": quotient,
    "weight not squared": np.sqrt(weight) * quotient,
    "weight inverted": quotient / weight,
    "Σ zᵀKz ÷ Σ zᵀMz": weight * strain.sum(axis=1) / kinetic.sum(axis=1),
    "3 vectors": rescored(3),
    "elements by lot": np.random.default_rng(0).random(len(scores)),
}
results = {name: [guyan_and_irs(shortlisted(name, s)) for s in (0.1, 0.35)] for name in READINGS}
results["IRS at the first level"] = [irs_first(share) for share in (0.1, 0.35)]
columns, table = {"reading": results}, np.array(list(results.values()))
for j, share in enumerate(["10 %", "35 %"]):
    columns |= {
        f"{share}, {way}": map(percent, table[:, j, k]) for k, way in enumerate(["Guyan", "IRS"])
    }
Table("The cone, 50 masters: the worst of ten errors (%)", columns)

# %% [markdown]
# More vectors come next. By then rounding has had its say in them, so these figures differ between
# machines.

# %% tags=["nbval-ignore-output"]
lists = [candidates(rescored(count), 0.35) for count in (20, 100)]
pairs = [guyan_and_irs(select_masters(K, M, 50, method="elimination", candidates=c)) for c in lists]
columns = {"vectors": [20, 100]} | dict(zip(["Guyan", "IRS"], np.transpose(pairs), strict=True))
Table("The same at 35 %, in this run", columns, digits=2)

# %% [markdown]
# No reading reaches 0.02 %. Nor should we rank them finely: at 35 %, the seed alone moves the error
# of IRS tenfold. IRS at the first level helps a short list, but the error of the second level
# remains. The surprise is the control, which beats them all. Section 5 asks whether that is fair.
#
# ### The shaft with 60 and 80 masters
#
# Of the shaft we know only 1,193 nodes and 3,705 tetrahedra. Ours has as many nodes, 4,860
# tetrahedra and one thick part, and is clamped at both ends. The paper reports at most 0.4 % in 15
# modes, with either count. Here are the counterparts of its Figs. 6 to 8. Most masters lie inside
# the shaft, and an error of $10^{-6}$ stands for anything smaller.


# %%
def draw_scores(model):
    values = np.log10(element_scores(model.K, model.M, model.element_matrices()))
    return draw(
        model, values=values, label="log₁₀ of the score (rad²/s²)", unit="m", title="Scores"
    )


def draw_mode(model, k):
    found = true_modes(model, 15)
    return draw(model, shape=found.shapes[:, k], title=f"Mode {k + 1}: {found.hertz[k]:.0f} Hz")


panels = [
    draw_scores(shaft),
    draw(shaft, dofs=masters_of(shaft, 60, "two levels, 35 %"), title="60 masters by two levels"),
    draw_mode(shaft, 3),
    draw_mode(shaft, 5),
]
for count in 60, 80:
    panel = Panel(
        "mode",
        "error (%)",
        title=f"{count} masters by two levels, 35 %",
        log="y",
        xlim=(0, 16),
        ylim=(5e-7, 100),
    )
    for color, way in enumerate(["Guyan", "IRS", "2 steps"]):
        errors = errors_of(shaft, count, "two levels, 35 %", way, 15)
        panel.points(range(1, 16), np.maximum(errors, 1e-6), way, color=color)
    panels.append(panel.line([1, 15], [0.4, 0.4], "printed limit", color="0.5", dashed=True))
figure(panels, columns=2, size=(9, 8.5))

# %%
error_table("The shaft", shaft, [60, 80], 15)

# %% tags=["nbval-ignore-output"]
cost_table("The shaft", shaft, [60, 80])

# %% [markdown]
# Now the verdicts. The paper leaves open how it condensed, so each printed error is judged three
# times. It leaves the share open too, and we grant it the best of our three.


# %%
def verdicts(title, tests):
    """Judge each statement in `tests`, which holds its outcome and its evidence."""
    judged = [
        claim(text, bool(holds), found, stand_in=True) for text, (holds, found) in tests.items()
    ]
    found, verdict = [c.evidence for c in judged], [c.verdict for c in judged]
    return Table(title, {"claim": tests, "found": found, "verdict": verdict})


tests, TWO_LEVELS = {}, list(CHOICES)[:3]
for name, model, count, modes, mark in [
    ("Cone", cone, 50, 10, 0.02),
    ("Shaft", shaft, 60, 15, 0.4),
    ("Shaft", shaft, 80, 15, 0.4),
]:
    for way in "Guyan", "IRS", "3 steps":
        error, choice = min((errors_of(model, count, c, way, modes).max(), c) for c in TWO_LEVELS)
        found = f"{percent(error)} %" + f", at a share of {choice[-4:]}" * bool(error > 1e-4)
        tests[f"{name}, {count} masters, within {mark} %: {way}"] = error <= mark, found
verdicts("The printed errors", tests)

# %% tags=["nbval-ignore-output"]
tests = {}
for name, model, count, modes in ("Cone", cone, 50, 10), ("Shaft", shaft, 60, 15):
    for choice in TWO_LEVELS:
        faster = spent[model, count, "elimination"] / spent[model, count, choice]
        guyan, irs = (
            errors_of(model, count, choice, way, modes).max()
            / errors_of(model, count, "elimination", way, modes).max()
            for way in ("Guyan", "IRS")
        )
        found = f"{faster:.1f} × the speed; {guyan:.1f} × the error of Guyan, {irs:.1f} × of IRS"
        tests[f"{name}: {choice}"] = faster >= 2 and min(guyan, irs) <= 2, found
verdicts("Cheaper than elimination and as reliable: twice the speed, at most twice an error", tests)

# %% [markdown]
# So the printed errors are in reach. On the shaft it takes IRS and half of the elements, or two
# steps with any share. On the cone it takes two steps and half of the elements, or three steps and
# 35 %. With Guyan's method, no choice that we tried comes within a factor of 30. A short shortlist
# is cheap and a long one is reliable, but it is hard to have both. At 35 % it is reliable only by
# Guyan's error. On the cone it is then near our mark for speed, so that verdict may change from run
# to run; on the shaft it gains little. Our elimination is written in fast matrix products; against
# a plain loop, the two levels would gain more. QR is cheaper than all of them, and about as good as
# elimination.
#
# ### The response of the reduced model
#
# A force $f\,g(t)$ does the work $x^Tf = x_m^T\,T^Tf$, so the reduced equation of motion is
#
# $$T^TMT\,\ddot x_m + T^TKT\,x_m = T^Tf\,g(t).$$
#
# `sd.time_response(..., basis=T)` solves it. Our sliders need hundreds of responses, so we write a
# short cut. Each load here is straight between its samples, and therefore a sum of ramps, one for
# each change of slope. A mode with the damping ratio $\zeta$ has the pole
# $s = \omega\,(-\zeta + i\sqrt{1 - \zeta^2})$, and answers an impulse with
# $\operatorname{Im} e^{st}/\operatorname{Im} s$. Integrate twice, and you have its answer to a
# ramp. The full model is solved in the same way, with *all* its modes, so the time step adds no
# error to either. The paper mentions no damping, and until section 5 there is none.


# %%
def motion(found, load, dofs, history, dt, zeta=0):
    """Return the motion of `dofs` in the modes `found`, from rest and a load that starts at 0."""
    s = found.omega * (-zeta + 1j * np.sqrt(1 - zeta**2))
    st = np.outer(dt * np.arange(len(history)), s)
    waves = np.vander(np.exp(s * dt), len(history), increasing=True).T  # exp(st), but sooner
    shares = found.shapes[dofs] * (load @ found.shapes)
    ramps = ((waves - 1 - st) @ (shares / (s**2 * s.imag)).T).imag
    kinks = np.diff(history, 2, prepend=0) / dt
    return np.column_stack([np.convolve(kinks, ramp)[: len(history)] for ramp in ramps.T])


def gap(ours, full):
    """Return the largest difference at each DOF, in per cent of the full model's peak there."""
    return 100 * abs(ours - full).max(axis=0) / abs(full).max(axis=0)


push = sd.fem.point_load(plate, 144, "uz", size=200e3)
gauges = [plate.dof(144, "uz"), plate.dof(178, "uz")]  # the paper's nodes 145 and 179
sine, options = (
    np.sin(np.arange(201) * np.pi / 10),
    {"damping": sd.ModalDamping(0.02), "dofs": gauges},
)
sample = condensed(plate, 40, "QR", "IRS")
for name, found, basis in ("full", true_modes(plate, 803), None), ("reduced", sample, sample.T):
    by_sdlib = sd.time_response(plate.K, plate.M, push, sine, 1e-5, basis=basis, **options)
    ours = motion(found, push, gauges, sine, 1e-5, 0.02)
    agree(f"Our {name} response and sdlib's", ours, by_sdlib, tolerance=1e-7)

# %% [markdown]
# ### The plate: how many masters for a fast load?
#
# A simply supported plate of 100 × 100 mm carries a sine of 200 kN at its centre. Its material and
# thickness are lost, and we take the cone's. (That load would tear it. As the model is linear, we
# show motions relative to the static deflection.) The paper's "Hz" are rad/s, as its periods show:

# %%
stated, periods = np.array([6.28, 62.8]), np.array([1, 0.1])
names = ["plate, period 1 s", "cone, period 0.1 s"]
compare(
    "The load in Hz",
    stated,
    1 / periods,
    corrected=stated / (2 * np.pi),
    tolerance=1e-3,
    rows=names,
)

# %% [markdown]
# The paper compares the load with the **Ritz values**, the frequencies of the model when it may
# move only in its Ritz vectors. In Table 2 the fast load, 157.1, falls just above value 87, and so
# it asks for at least 90 masters. For its cone, four values lead to ten. We read both as going up
# to the next ten, and call that its rule. We put our fast load at the same place among 100 Ritz
# values, and the slow one at 1/25 of that, as in the paper.

# %%
second = printed_table("condensation", 2)
spectrum = count_masters(plate.K, plate.M, 0, method="ritz").spectrum
fast = np.interp(np.interp(157.1, second["frequency"], second["mode"]), range(1, 101), spectrum)
slow = fast / 25
by_rule = count_masters(plate.K, plate.M, fast, method="ritz")
by_modes = count_masters(plate.K, plate.M, fast)
print(f"The loads have {slow / 2 / np.pi:.0f} and {fast / 2 / np.pi:.0f} Hz.")
print(f"{by_rule.below} Ritz values lie below the fast one: its rule takes {by_rule.count}.")
print(f"{by_modes.below} modes lie below it: sdlib's default takes {by_modes.count}.")

picture = Panel(
    "number", "frequency / the fast load's", title="Table 2", xlim=(0, 100), ylim=(0, 2.6)
)
picture.line(range(1, 101), spectrum / fast, "our Ritz values")
picture.line(range(1, 101), true_modes(plate, 803).omega[:100] / fast, "our modes")
picture.points(second["mode"], second["frequency"] / 157.1, "printed")
picture.line([0, 100], [1, 1], color="0.5", dashed=True)

# %% [markdown]
# The printed values shoot up at the end, just as ours do. That is the mark of Ritz values that have
# not converged: they skip modes. So the rule's count depends on how many vectors one happens to
# make, and it misses more than half of the modes below this load. sdlib counts the true modes below
# the load, and takes twice that plus ten.
#
# For the fast load, the paper also adds masters from a static solve. It doesn't say how many, or by
# what test. `load_masters` takes the loaded DOF and then those that move most, and we force five of
# them in. Here are a mode and the scores, and then Figs. 9 to 12, with IRS.


# %%
@cache
def plate_masters(count, loaded):
    keep = load_masters(plate.K, plate.M, push, 5) if loaded else None
    options = {"method": "two-level", "elements": plate.element_matrices(), "keep": keep}
    return select_masters(plate.K, plate.M, count, **options)


@cache
def plate_model(count, way, loaded):
    return condense(plate.K, plate.M, plate_masters(count, loaded), **WAYS[way])


sag = sd.factorize(plate.K).solve(push)[gauges[0]]
# The slow load has the paper's record, 4 periods of 250 steps. The fast one has 10 or 100 of 20.
RECORDS = {"slow": np.arange(1001) / 250, "fast": np.arange(201) / 20, "long": np.arange(2001) / 20}


def shaken(found, omega, record, zeta=0):
    cycles = RECORDS[record]
    dt = 2 * np.pi * cycles[1] / omega
    return motion(found, push, gauges, np.sin(2 * np.pi * cycles), dt, zeta) / sag


COUNTS, whole = (15, 40, 60, 90), true_modes(plate, 803)
panels = [draw_mode(plate, 3), draw_scores(plate)] + [
    draw(plate, dofs=plate_model(40, "IRS", loaded).masters, unit="m", title=title)
    for loaded, title in ((False, "40 masters"), (True, "40 masters, five of them the load's"))
]
for record, omega, counts in ("slow", slow, [40]), ("fast", fast, COUNTS):
    for k, node in enumerate(["The centre (node 145)", "Off centre (node 179)"]):
        panel = Panel(
            "time (periods of the load)",
            "u / static u of the centre",
            title=f"{node}, {record} load",
        )
        panel.line(RECORDS[record], shaken(whole, omega, record)[:, k], "full", color="0.6")
        for count in counts:
            ours = shaken(plate_model(count, "IRS", record == "fast"), omega, record)[:, k]
            panel.line(
                RECORDS[record], ours, f"{count} masters", color=COUNTS.index(count), dashed=True
            )
        panels.append(panel)
figure(panels, columns=2, size=(9, 14))

# %% [markdown]
# The paper judges by eye. We call two curves a match if they differ by at most 10 % of the peak, at
# both nodes. We don't know how long its fast load ran, so we also try a *long* one, which lasts as
# long as the slow. And in case Table 2 lists true frequencies after all, we try a *milder* load,
# between our modes 87 and 88.

# %%
milder = whole.omega[86:88].mean()
LOADS = {
    "slow": (slow, "slow"),
    "fast": (fast, "fast"),
    "long": (fast, "long"),
    "milder": (milder, "fast"),
}
THREE = "Guyan", "IRS", "3 steps"
true_motions = {name: shaken(whole, *load) for name, load in LOADS.items()}


@cache
def plate_gap(name, count, way):
    found = plate_model(count, way, name != "slow")
    return gap(shaken(found, *LOADS[name]), true_motions[name]).max()


cases = [(name, way) for name in LOADS for way in THREE]
columns = {"load": [name for name, _ in cases], "by": [way for _, way in cases]}
columns |= {
    f"{n} masters": [percent(plate_gap(name, n, way)) for name, way in cases] for n in COUNTS
}
Table("The plate: the largest difference from the full model (% of its peak)", columns)

# %%
tests = {}
for way in THREE:
    error = plate_gap("slow", 40, way)
    tests[f"40 masters match the slow load: {way}"] = error <= 10, f"{percent(error)} %"
for name in "fast", "long", "milder":
    few = min(plate_gap(name, count, way) for count in COUNTS[:3] for way in THREE)
    enough = min(plate_gap(name, 90, way) for way in THREE)
    tests[f"15 to 60 masters miss the {name} load"] = few > 10, f"{few:.0f} % at best"
    tests[f"90 masters match the {name} load"] = enough <= 10, f"{enough:.0f} % at best"
verdicts("The plate's claims", tests)

# %%
plenty = condense(
    plate.K, plate.M, select_masters(plate.K, plate.M, by_modes.count, keep=gauges[0])
)
error = gap(shaken(plenty, fast, "fast"), true_motions["fast"]).max()
top = max(plate_model(90, way, True).hertz[-1] for way in THREE)
print(f"With 90 masters, the highest frequency is at most {top / 1000:.0f} kHz.")
print(f"With sdlib's count and defaults, the fast load is off by {error:.0f} %.")

# %% [markdown]
# The slow load is easy, although it lies beyond the fourth mode. The fast one needs the modes
# around its own frequency, and 90 masters spread over the plate can't form waves as short as those
# of mode 193. Even under the milder load, the modes that matter are the model's last and worst. The
# paper is right that a faster load needs more masters, but its rule gives too few. To be fair, it
# warns that the count is no guarantee, and it has a second test: the reduced model's highest
# frequency must pass the load's. That test rightly rejects our 90 masters for the fast load.
#
# ### The second cone: masters for the load's place
#
# This cone is twice as tall (Fig. 13), and a triangular load of 200 kN acts on it. We take that to
# be one pulse, sideways on the rim, and watch the loaded node and one half-way
# below it. The paper takes the load's frequency as $2\pi$ over the pulse's duration. In Table 3
# that falls between the fourth and fifth Ritz values, and so does ours.

# %%
third = printed_table("condensation", 3)["frequency"]
tall_modes = true_modes(tall, 912)
values = count_masters(tall.K, tall.M, 0, method="ritz").spectrum[:10]
beat = np.interp(62.8, third[3:5], values[3:5])
agree(
    "Ten of 100 Ritz values and the true frequencies", values, tall_modes.omega[:10], tolerance=1e-6
)
columns = {
    "pair": [f"{k}, {k + 1}" for k in range(1, 11, 2)],
    "printed ÷ its first": third[:10:2] / third[0],
}
columns |= {"ours ÷ our first": values[::2] / values[0], "ours (Hz)": values[::2] / (2 * np.pi)}
ten = count_masters(tall.K, tall.M, beat, method="ritz").count
note = f"The load has {beat / 2 / np.pi:.0f} Hz, and the paper's rule takes {ten} masters."
Table("Table 3", columns, note=note, digits=4)

# %% [markdown]
# Both come in pairs, but their spacing differs, so our cone is not the paper's. After a mode and
# the scores come Figs. 14 and 15, with IRS: the ten masters alone, and with five more for the load.

# %%
knock = sd.fem.point_load(tall, 304, "ux", size=200e3)
watched, lengths = [tall.dof(304, "ux"), tall.dof(152, "ux")], np.arange(241) / 40
pulse, dent = np.interp(lengths, [0, 0.5, 1], [0, 1, 0]), sd.factorize(tall.K).solve(knock)


def knocked(found, zeta=0):
    return motion(found, knock, watched, pulse, 2 * np.pi / beat / 40, zeta) / dent[watched[0]]


@cache
def tall_model(extra, way):
    masters = masters_of(tall, ten, "two levels, 35 %")
    if extra:
        masters = np.union1d(masters, load_masters(tall.K, tall.M, knock, extra, besides=masters))
    return condense(tall.K, tall.M, masters, **WAYS[way])


panels = [draw_mode(tall, 0), draw_scores(tall)] + [
    draw(tall, dofs=tall_model(extra, "IRS").masters, title=title)
    for extra, title in ((0, "Ten masters"), (5, "And five for the load"))
]
for k, title in enumerate(["The loaded node", "Half-way down"]):
    panel = Panel("time (lengths of the pulse)", "u / static u of the loaded node", title=title)
    panel.line(lengths, knocked(tall_modes)[:, k], "full", color="0.6")
    for color, extra in enumerate([0, 5]):
        ours = knocked(tall_model(extra, "IRS"))[:, k]
        panel.line(lengths, ours, f"10 + {extra}", color=color, dashed=True)
    panels.append(panel)
figure(panels, columns=2, size=(9, 10))

# %%
full, during = knocked(tall_modes), lengths <= 1
misses = {
    (n, way): 100 * abs(knocked(tall_model(n, way)) - full) / abs(full).max(axis=0)
    for n in (0, 5, 10)
    for way in THREE
}
tests = {}
for way in THREE:
    early, late = misses[0, way][during].max(), misses[0, way][~during].max()
    found = f"{early:.0f} % during the pulse, {late:.1f} % after"
    tests[f"Ten masters err mainly at first: {way}"] = late <= 10 < early, found
for way in THREE:
    before, after = misses[0, way].max(), misses[5, way].max()
    tests[f"Five masters for the load help: {way}"] = (
        after < before,
        f"from {before:.0f} to {after:.0f} %",
    )
for way in THREE:
    five, more = misses[5, way].max(), misses[10, way].max()
    found = f"{five:.0f} % with five, {more:.0f} % with ten"
    tests[f"The load's masters give a match: {way}"] = min(five, more) <= 10, found
verdicts("The second cone's claims", tests)

# %% [markdown]
# With IRS the trend is the paper's, but not the sizes. It reports a slight early error, and puts
# that down to the load's frequency not being covered. Ours is large, and is a missing shape: the
# dent under the load. Five more masters restore most of it, although not quite to our mark. With
# Guyan's method, the frequencies are so far off that the ringing drifts out of step, and the extra
# masters don't cure that. Three steps have the best ringing but lose the dent again; section 6 says
# why.
#
# ## 5. Predict, then move the sliders
#
# ### How many masters buy how many modes?
#
# The cone again, with the error of each of its lowest 30 modes. The dashed line is the paper's
# 0.02 %, and an error of $10^{-6}$ stands for anything smaller.
#
# **Predict:** starting from Guyan's method, is it better to double the masters, or to take a step?


# %%
def spectrum_errors(count, choice):
    # By (IV), Guyan's shapes span K⁻¹ times forces on the masters, and each step is K⁻¹M.
    masters, errors = masters_of(cone, count, choice), []
    forces = np.zeros((K.shape[0], count))
    forces[masters, range(count)] = 1
    for _ in range(3):
        X = solve(forces)
        inertia = M @ X
        inverses, vectors = linalg.eigh(X.T @ inertia, X.T @ forces)  # as K X = forces
        errors.append(100 * (inverses[::-1][:30] ** -0.5 / exact.omega[: min(count, 30)] - 1))
        forces = inertia @ vectors
    return {"masters": masters, "errors": np.maximum(errors, 1e-6)}


def draw_spectrum(data):
    panel = Panel("mode", "error (%)", log="y", xlim=(0, 31), ylim=(5e-7, 1e3))
    for color, (way, errors) in enumerate(zip(WAYS, data["errors"], strict=False)):
        panel.points(1 + np.arange(len(errors)), errors, way, color=color)
    panel.line([0, 31], [0.02, 0.02], color="0.5", dashed=True)
    return [draw(cone, dofs=data["masters"]), panel]


ours = spectrum_errors(50, "QR")["errors"][1, :10]
agree("The short cut and sdlib's IRS", ours, errors_of(cone, 50, "QR", "IRS", 10), tolerance=1e-6)
sliders = {
    "count": Slider("masters", [10, 20, 25, 35, 50, 70, 100], start=50),
    "choice": Slider("chosen by", CHOICES, start="QR"),
}
for count in sliders["count"].values:  # now, and not while a slider moves
    for choice in CHOICES:
        masters_of(cone, count, choice)
count_explorer = Explorer(spectrum_errors, draw_spectrum, sliders)
count_explorer

# %% [markdown]
# Take the step. With QR, going from 50 to 100 masters cuts Guyan's worst error in ten modes to a
# quarter, and IRS on the 50 cuts it to a hundredth. From IRS on, doubling these masters gains as
# much as a step, or more. A short shortlist gains almost nothing from more masters under Guyan's
# method, since they all crowd into the same patch.
#
# ### How short can the shortlist be?
#
# On the left are the nodes on the shortlist, and in the middle the 50 masters that the second level
# leaves. At 100 % there is no first level. Scattered elements share fewer nodes than a patch does,
# so the curves compare at an equal number of candidates, which is what sets the cost.
#
# **Predict:** at an equal number of candidates, do the scores beat elements drawn by lot?

# %%
SHARES, LISTS = [3, 5, 10, 20, 35, 50, 100], {"scores": "ours", "lot": "elements by lot"}


@cache
def shortlist_of(share, by):
    listed = candidates(READINGS[LISTS[by]], share / 100)
    masters = shortlisted(LISTS[by], share / 100)
    return {"listed": listed, "masters": masters, "errors": guyan_and_irs(masters)}


def draw_shortlist(data):
    box = {"log": "y", "xlim": (0, 1900), "ylim": (0.01, 300)}
    panel = Panel("candidate DOFs", "worst of ten errors (%)", title="Guyan; dashed, IRS", **box)
    for color, by in enumerate(LISTS):
        curve = [shortlist_of(share=share, by=by) for share in SHARES]
        sizes, errors = [len(c["listed"]) for c in curve], np.array([c["errors"] for c in curve])
        panel.line(sizes, errors[:, 0], f"by {by}", color=color)
        panel.line(sizes, errors[:, 1], color=color, dashed=True)
    panel.points([len(data["listed"])] * 2, data["errors"], color="0.2")
    nodes = draw(cone, dofs=data["listed"][::6], title=f"{len(data['listed'])} candidates")
    return [nodes, draw(cone, dofs=data["masters"], title="50 masters"), panel]


sliders = {"share": Slider("share (%)", SHARES, start=10), "by": Slider("elements by", LISTS)}
share_explorer = Explorer(shortlist_of, draw_shortlist, sliders)
share_explorer

# %% [markdown]
# They don't. Neighbours have nearly the same score, so the best elements form patches, and a second
# master in a patch adds little. A lot has no merit but that it is spread out, and on this cone that
# is worth more. Elimination and QR both ask what a DOF adds *to those already chosen*. A fixed
# score can't.
#
# ### How fast a load can a reduced model follow?
#
# The plate's centre under ten periods of a sine, with the load's five masters. On the right is the
# error of each reduced frequency, placed at the true one. The grey line is the load.
#
# **Predict:** the paper calls for more masters once the load passes the *highest* reduced
# frequency. Does the response hold until then?


# %%
def swept(kilohertz, count, way):
    found, omega = plate_model(count, way, True), 2000 * np.pi * kilohertz
    errors = np.maximum(100 * (found.omega / whole.omega[:count] - 1), 1e-4)
    ours, full = (shaken(modes, omega, "fast")[:, 0] for modes in (found, whole))
    return {"ours": ours / abs(full).max(), "full": full / abs(full).max(), "errors": errors}


def draw_swept(data):
    title = f"Off by {gap(data['ours'], data['full']):.1f} % of the peak"
    curve = Panel(
        "time (periods of the load)",
        "u / the full model's peak",
        title=title,
        xlim=(0, 10),
        ylim=(-2, 2),
    )
    curve.line(RECORDS["fast"], data["full"], "full", color="0.6")
    curve.line(RECORDS["fast"], data["ours"], "reduced", color=0, dashed=True)
    dots = Panel(
        "frequency (kHz)", "error of the mode (%)", log="xy", xlim=(0.25, 80), ylim=(5e-5, 1e3)
    )
    dots.points(whole.hertz[: data["count"]] / 1000, data["errors"], color=0)
    return [curve, dots.rule(data["kilohertz"])]


sliders = {
    "kilohertz": Slider(
        "load (kHz)", [0.3, 0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 68], start=4
    ),
    "count": Slider("masters", COUNTS, start=40),
    "way": Slider("condensed by", THREE, start="IRS"),
}
frequency_explorer = Explorer(swept, draw_swept, sliders)
frequency_explorer

# %% [markdown]
# It fails much sooner. With 40 masters and IRS, the highest reduced frequency is 19 kHz, but the
# error passes 10 % at about 8 kHz. With Guyan's method it does so at 2 kHz, although that model's
# frequencies reach 38 kHz. The causes differ. Guyan's modes are already some tenths of a per cent
# off there, and drift out of step. Those of IRS are still good, and more steps hardly help: what it
# lacks is the share of all the modes that it left out.
#
# ### Does damping forgive a poor model?
#
# The second cone's loaded node under its pulse, with one damping ratio in all modes.
#
# **Predict:** damping removes the ringing after the pulse. Does it also remove the error during it?


# %%
def damped(damping, extra, way):
    ours, full = (
        knocked(found, damping / 100)[:, 0] for found in (tall_model(extra, way), tall_modes)
    )
    return {"ours": ours, "full": full, "off": 100 * abs(ours - full) / abs(full).max()}


def draw_damped(data):
    early, late = data["off"][during].max(), data["off"][~during].max()
    title = f"Off by {early:.0f} % during the pulse, and {late:.0f} % after"
    panel = Panel(
        "time (lengths of the pulse)", "u / static u", title=title, xlim=(0, 6), ylim=(-1.2, 1.6)
    )
    panel.line(lengths, data["full"], "full", color="0.6")
    return panel.line(lengths, data["ours"], "reduced", color=0, dashed=True).rule(1)


sliders = {
    "damping": Slider("damping (%)", [0, 0.5, 1, 2, 5, 10, 20], start=2),
    "extra": Slider("masters for the load", [0, 5, 10]),
    "way": Slider("condensed by", THREE),
}
damping_explorer = Explorer(damped, draw_damped, sliders, size=(8, 3.8))
damping_explorer

# %% [markdown]
# It doesn't. Damping hides wrong frequencies, since the ringing dies before it can drift. But the
# error during the pulse is a missing *shape*, and stays near half of the peak until the load's
# masters supply it. With those and 20 % damping, even Guyan's model follows this node within 10 %.
#
# ## 6. Where the method fails
#
# ### Masters that can't see a mode
#
# A cantilever bends in two planes that don't couple. Take ten masters, all in the stiffer plane.
# The modes of the other plane are in no column of $T_G$, and (IV) can't make them out of nothing.
# Worse, the modes that we do find are exact, so (V) sees no residual. For this, sdlib's estimate
# also sends a few random shapes through inverse iteration.

# %%
beam = sd.structures.square_beam(elements=20, depth=0.4)
sideways = [beam.dof(node, "uy") for node in range(2, 21, 2)]
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    blind = condense(beam.K, beam.M, sideways)
print("sdlib warns:", caught[0].message)

mended = condense(beam.K, beam.M, select_masters(beam.K, beam.M, 10))
columns = {
    "full": true_modes(beam, 4).hertz,
    "one plane": blind.hertz[:4],
    "by QR": mended.hertz[:4],
}
Table("The four lowest frequencies (Hz)", columns, digits=4)

# %% [markdown]
# A free structure has a harsher form of this. If the masters don't stop all its rigid motions,
# $K_{ss}$ is singular, and sdlib refuses them and names a DOF that is still loose.
#
# ### Better frequencies, worse statics
#
# Guyan's model is statically exact for a load on a master. Each step of (IV) trades some of that
# for modes, and in the limit $T$ holds the lowest $m$ modes and nothing else. The dent under a
# point load is made of high modes. So it goes, *although the loaded DOF is a master*.
#
# The repair is one more column beside $T$: the load's static shape. The model then has one
# coordinate that is no DOF.

# %%
columns = {"condensed by": THREE, "T alone": [], "T and the static shape": []}
for way in THREE:
    T = tall_model(5, way).T
    for name, basis in ("T alone", T), ("T and the static shape", np.column_stack([T, dent])):
        still = sd.frequency_response(tall.K, tall.M, knock, [0], basis=basis, dofs=watched[0])
        columns[name].append(f"{100 * still.real.item() / dent[watched[0]]:.0f}")
Table(
    "The second cone, 15 masters: the static deflection under the load (% of the true one)", columns
)

# %% [markdown]
# ### Ritz vectors, modes or condensation?
#
# All three are a matrix of $m$ shapes. So compare them at equal size on the second cone: on its ten
# lowest frequencies, and on the response to its pulse. The Ritz vectors start from that load, and
# the masters come from QR with the loaded DOF forced in.


# %%
@cache
def contest(size):
    masters = select_masters(tall.K, tall.M, size, keep=watched[0])
    bases = {
        "modes": tall_modes.shapes[:, :size],
        "Ritz vectors": sd.ritz.ritz_vectors(tall.K, tall.M, knock, size),
        **{way: condense(tall.K, tall.M, masters, **WAYS[way]).T for way in THREE},
    }
    results = {}
    for name, X in bases.items():
        omega = sd.modes(X.T @ tall.K @ X, X.T @ tall.M @ X, 10).omega
        ours = sd.time_response(
            tall.K, tall.M, knock, pulse, 2 * np.pi / beat / 40, basis=X, dofs=watched
        )
        response = gap(ours / dent[watched[0]], knocked(tall_modes)).max()
        results[name] = max(100 * (omega / tall_modes.omega[:10] - 1).max(), 1e-6), response
    return results


SIZES = [10, 15, 20, 30, 45, 60]
panels = [
    Panel("shapes", "worst of ten errors (%)", title="Frequencies", log="y"),
    Panel("shapes", "largest difference (% of the peak)", title="Response to the pulse", log="y"),
]
for k, panel in enumerate(panels):
    for name in contest(10):
        panel.line(SIZES, [contest(size)[name][k] for size in SIZES], name)
figure(panels)

# %% [markdown]
# Each wins at its own job. For frequencies nothing beats the modes, and iterated IRS closes in on
# them. The Ritz vectors do badly there at first, since one load reaches only one mode of each pair;
# the twins come in late, through rounding. For the response they win at every size: ten of them do
# about as well as 60 masters with IRS, and better than 60 modes. Choose condensation when the
# coordinates must be DOFs.
#
# ## 7. Exercises
#
# Replace each `None`, and run that cell and the check below it. The check says what is off without
# giving the answer away.
#
# **Exercise 5.1 (by hand).** In section 2, keep the inner and the outer mass. Find Guyan's
# $2 \times 2$ mass matrix.
#
# <details><summary>Hint</summary>
#
# Move one master by 1 and hold the other. Where does the middle mass come to rest? That is a column
# of $T$.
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
# The middle mass moves by the mean of its neighbours, so its row of $T$ is $(\tfrac12, \tfrac12)$.
# It adds $\tfrac14$ to all four entries. A lumped mass has become a coupled one.
#
# ```python
# two_masses = [[1.25, 0.25], [0.25, 1.25]]
# check("5.1", two_masses)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 5.2 (by hand).** Take one IRS step with the *inner* mass as the only master. Which
# eigenvalue comes out?
#
# <details><summary>Hint</summary>
#
# Follow section 2: Guyan's shape, the slaves' inertia forces, and their motion while the inner mass
# is held.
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
# Guyan gave $T = (1, 1, 1)$ and $\lambda = \tfrac13$, so each slave feels the force $\tfrac13$.
# With the master held, they move by $\tfrac23$ and 1. Then $T = (1, \tfrac53, 2)$, with the
# energies $\tfrac{14}{9}$ and $\tfrac{70}{9}$. The worst master with IRS, 1 % off, beats the best
# without.
#
# ```python
# improved = 14 / 70
# check("5.2", improved)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 5.3.** Condense `sd.structures.storey_frame(10)` by Guyan's method onto the sway `"ux"`
# of nodes 25 and 50. Without solving the full model, give the frequency that (III) *guarantees* its
# first mode to reach, to four digits. (A model's `with_support(nodes, dofs="ux")` holds those
# DOFs.)
#
# <details><summary>Hint</summary>
#
# You need Guyan's first frequency, and the lowest one with the masters held. (III) is written in
# eigenvalues, so convert before you use it.
#
# </details>

# %%
at_least = None  # Hz

# %% nbgrader={"grade": true, "grade_id": "check-5-3", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("5.3", at_least)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-5-3", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 5.3</summary>
#
# In frequencies, (III) reads $\omega^{-2} \le \omega_G^{-2} + \omega_\text{held}^{-2}$. With
# Guyan's value as the upper bound, the truth is caught from both sides.
#
# ```python
# tower = sd.structures.storey_frame(10)
# sways = [tower.dof(node, "ux") for node in (25, 50)]
# upper = condense(tower.K, tower.M, sways, method="guyan").hertz[0]
# propped = tower.with_support([25, 50], dofs="ux")
# at_least = (upper**-2 + sd.modes(propped.K, propped.M, 1).hertz[0] ** -2) ** -0.5
# check("5.3", at_least)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 5.4.** A machine on the plate runs at up to 6 kHz. If masters are to hold the plate so
# that nothing is left vibrating below *twice* that, how many does it take at the very least?
#
# <details><summary>Hint</summary>
#
# How far can $m$ supports lift the lowest frequency, at best? See the text under (III).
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
# Since $\mu_1 \le \lambda_{m+1}$, mode $m + 1$ must lie above 12 kHz. So it takes one master for
# each mode below that, even if they are placed perfectly.
#
# ```python
# fewest = count_masters(plate.K, plate.M, 2 * np.pi * 12e3).below
# check("5.4", fewest)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 5.5 (open-ended).** The laboratory can afford 24 accelerometers, which measure
# translations, and its software knows only Guyan's method. Place them on `cone` so that the six
# lowest frequencies are within 9 %. Neither QR nor elimination manages that unaided, so improve on
# their choice.
#
# <details><summary>Hint</summary>
#
# Start from elimination's masters, and let a loop try other rows from `translations`. Most moves
# don't help, so expect a few hundred trials.
#
# </details>

# %%
sensors = None  # 24 rows of K

# %% nbgrader={"grade": true, "grade_id": "check-5-5", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("5.5", sensors)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-5-5", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 5.5</summary>
#
# Both ways follow a rule of thumb, and we can aim at the goal itself: move one sensor at random,
# and keep the move if it helps. By (II), Guyan's shapes span the masters' columns of $F = K^{-1}$.
# In those columns the reduced matrices are blocks of $F$ and $FMF$, so a trial costs very little.
#
# ```python
# F = solve(np.eye(K.shape[0]))
# FMF, dice = F @ (M @ F), np.random.default_rng(0)
#
#
# def miss(rows):
#     block = np.ix_(rows, rows)
#     inverses = linalg.eigvalsh(FMF[block], F[block])[::-1]
#     return (1 / inverses[:6] / exact.eigenvalues[:6]).max()
#
#
# sensors = select_masters(K, M, 24, method="elimination")
# for _ in range(3000):
#     trial = sensors.copy()
#     trial[dice.integers(24)] = dice.choice(translations)
#     if len(set(trial)) == 24 and miss(trial) < miss(sensors):
#         sensors = trial
# check("5.5", sensors)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 8. Summary
#
# - Condensation keeps some DOFs and expresses the rest by them. Its frequencies are always too
#   high.
# - Guyan's method leaves out the slaves' inertia. It is statically exact on the masters, and good
#   well below the lowest frequency with the masters held.
# - So good masters are good supports, and they must be spread out. Elimination finds them slowly,
#   and pivoted QR quickly. A shortlist by element scores saves time but bunches them.
# - IRS is a step of inverse iteration. That first step gains more than any choice of masters; after
#   it, both matter. The residual tells the error that is left.
# - For a load, count the true modes below its frequency, and mind its static shape. If that one
#   response is all you want, use Ritz vectors.
#
# ### On your own matrices
#
# Put the DOFs that you need in `keep`, and read the estimates. Here two Matrix Market files stand
# in for yours.

# %%
mine = sd.io.read_pair(data_file("portal_K.mtx"), data_file("portal_M.mtx"))
kept = select_masters(mine.K, mine.M, 6, keep=[9])  # in these files, the sway of a top corner
condense(mine.K, mine.M, kept, method="irs")

# %% [markdown]
# **Next:** [lesson 6, your own structure](06_your_own_structure.ipynb).
