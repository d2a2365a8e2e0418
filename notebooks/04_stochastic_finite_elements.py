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
# # Lesson 4. Stochastic finite elements
#
# ## 1. The question
#
# A cantilever is cast a thousand times. Its section is never quite as drawn: the area wanders by
# about 5 % along the length, and differently in each casting. A short blow on the tip must not move
# it by more than 0.012 in. **How much does the motion scatter, and where would more material help,
# if you may solve only the beam on the drawing?**
#
# **You will learn to**
#
# - get a mean and a covariance from a few solves that all have the same matrices;
# - replace many correlated variables by a few uncorrelated ones;
# - see why that answer goes wrong as time passes, and what does and doesn't mend it;
# - find the sensitivity to every element, and its scatter, from one adjoint structure.
#
# **You need** mean, variance and covariance, Taylor's series, and modal superposition, as in
# [lesson 0](00_primer.ipynb). Newmark's method and the FFT are lesson 2's, and serve here only as
# tools. Allow 90 minutes for sections 1 to 6; if time is short, leave the adjoint for another day.
# Choose *Run → Run All Cells* to wake the sliders. That takes up to a minute, most of it for the
# paper's study.
#
# **The paper** is D.-M. Bae and K.-Y. Kim, *A Study on the Stochastic Finite Element Method based
# on Variational Approach* (received 1996, in Korean). "Eq." and "Fig." refer to it. Our copy is a
# scan, so a misprint may not be the authors'. It has lost every figure, and with them all the
# results, the dimensions and the loads. So we use stand-ins, and let sampling be the judge.
#
# | kept from the paper | chosen by us |
# | --- | --- |
# | area 10, $E = 2 \times 10^7$, density 0.001 | in, lbf and s; a square, so $I = A^2/12$ |
# | variation 0.05; correlation length 0.5 | that length is 0.5 of the structure's size |
# | 32, 100 and 80 elements; 8 modes | the dimensions; normal variables, for sampling |
# | 1,024 steps of 0.001; allowed motion 0.012 | a triangular pulse of 0.1 s |
# | damping 0 and 0.05 | that ratio in every mode |
#
# | symbol | meaning | in the code |
# | --- | --- | --- |
# | $b_r$, $r = 1 \dots R$ | element $r$'s area less its mean (their $\Delta b^r$) | `b`, from 0 |
# | $\alpha$ | the variation: standard deviation ÷ mean | `variation` |
# | $S_{rs}$ | the covariance of $b_r$ and $b_s$ | `S` |
# | $q^0$, $q^r$, $q^{rs}$ | the motion at $b = 0$, and its derivatives by $b$ | `q0`, `q1` |
# | $q^{(2)}$ | the shift of the mean | `q2` |
# | $c_v$, $v = 1 \dots V$ | uncorrelated variables, or *terms* | `terms` |
# | $\zeta$ | the damping ratio (the paper's $d$); its matrix $D$ is our $C$ | `zeta` |
# | $r$, with a value such as 0.3 | the filter's width, as in the paper | `r` |
# | $g$ | the constraint (the paper's $\phi$) | |
# | $\lambda(t)$ | the adjoint motion; never an eigenvalue here | `adjoint` |

# %%
import warnings
from functools import cache, partial

import numpy as np
from scipy import linalg, special

import sdlib as sd
from sdlib.course import Table, agree, check, claim, data_file, timings
from sdlib.fem import Gauges, point_load
from sdlib.stochastic import (
    Filtered,
    MonteCarlo,
    QuasiRandom,
    RandomField,
    RandomStructure,
    design_sensitivity,
    response_moments,
    static_design_sensitivity,
    static_moments,
)
from sdlib.viz import Explorer, Panel, Slider, draw, figure

DT, ALLOWED = 0.001, 0.012
time = DT * np.arange(1024)
pulse = partial(np.interp, xp=[0, 0.05, 0.1], fp=[0, 1, 0])

beam = sd.structures.slender_cantilever()  # 80 in long, and clamped at x = 0
tip, blow = beam.dof(32, "uy"), point_load(beam, 32, "uy", size=6)
x = 2.5 * (np.arange(32) + 0.5)  # the elements' centres


def with_areas(model, areas):
    return model.with_properties(width=np.sqrt(areas), depth=np.sqrt(areas))


def random_area(model, variation=0.05, length=40):
    """The "section" keeps its shape as the area changes, so I = A²/12 changes too."""
    field = RandomField("section", variation, correlation_length=length)
    return RandomStructure.from_model(model, field)


profiles = Panel("x (in)", "area (in²)", title="Six castings")
swings = Panel("t (s)", "tip (in)", title="Their motion after the blow")
scatter = linalg.cholesky(0.5**2 * np.exp(-abs(x[:, None] - x) / 40))
for areas in 10 + np.random.default_rng(0).standard_normal((6, 32)) @ scatter:
    cast = with_areas(beam, areas)
    profiles.line(x, areas)
    swings.line(time, sd.time_response(cast.K, cast.M, blow, pulse(time), DT, dofs=tip))
figure([profiles, swings])

# %% [markdown]
# The first swings differ a little in height. Later ones differ in *timing*, and by the end the
# castings have nothing to do with one another. Keep both in mind.
#
# We could solve thousands of castings and take averages. That is the **Monte Carlo** method. It
# needs a full distribution, and its error falls only as one over the root of their number. The
# paper needs just the covariance, and a few dozen solves at most. The mean and the covariance are
# called the first two **moments**.
#
# ## 2. Random springs, by hand
#
# A unit force stretches a spring of stiffness $1 + b$, where $b$ has mean 0 and standard deviation
# $\alpha$. Expand the stretch:
#
# $$q = \frac{1}{1 + b} = 1 - b + b^2 - \dots$$
#
# Take the mean of each term. That of $b$ is 0, and that of $b^2$ is $\alpha^2$. For the variance,
# keep only the leading part of $q - \mathrm E[q]$, which is $-b$:
#
# $$\mathrm E[q] \approx 1 + \alpha^2, \qquad \operatorname{Var}[q] \approx \alpha^2.$$
#
# These are the **second-order mean** and the **first-order variance**. The mean stretch is *more*
# than that of the mean spring, because a soft sample gains more than a stiff one loses.
#
# Now hang a second such spring from the first, with a correlation $\gamma$ between them. Both carry
# the force, so the two DOFs move by $q_1 \approx 1 - b_1 + b_1^2$ and
# $q_2 \approx q_1 + 1 - b_2 + b_2^2$. Then
#
# $$\mathrm E[q] = (1 + \alpha^2)\begin{bmatrix} 1 \\ 2 \end{bmatrix}, \qquad
# \operatorname{Cov}[q] = \alpha^2 \begin{bmatrix} 1 & 1 + \gamma \\ 1 + \gamma & 2 + 2\gamma
# \end{bmatrix}.$$
#
# If the springs vary together ($\gamma = 1$) the end scatters by 5 % for $\alpha = 0.05$. If they
# are independent, their errors partly cancel, and it scatters by 3.5 %.
#
# Below, `agree` stops the notebook if two results differ by more than the stated fraction of their
# largest entry. For an independent answer we use Gauss's quadrature: a weighted sum over 15 chosen
# values of a normal variable.

# %%
upper, lower = np.array([[1, 0], [0, 0]]), np.array([[1, -1], [-1, 1]])  # dK for each spring
chain = RandomStructure(
    upper + lower, None, 0.05**2 * np.array([[1, 0.5], [0.5, 1]]), dK=[upper, lower]
)
hanging = static_moments(chain, [0, 1])
agree("sdlib's mean and the hand's", hanging.mean, [1.0025, 2.005], tolerance=1e-12)
agree("The covariances", hanging.covariance / 0.05**2, [[1, 1.5], [1.5, 3]], tolerance=1e-12)


def by_quadrature(result, variation, points=15):
    """Return the mean and the standard deviation of result(b), for one normal b."""
    places, weights = np.polynomial.hermite_e.hermegauss(points)
    values = np.array([result(variation * place) for place in places])
    mean = np.average(values, 0, weights)
    return mean, np.sqrt(np.average((values - mean) ** 2, 0, weights))


alphas = np.array([0.1, 0.05, 0.025])
true_mean, true_std = np.transpose([by_quadrature(lambda b: 1 / (1 + b), a) for a in alphas])
gaps = {"of the mean": true_mean - 1 - alphas**2, "of the variance": true_std**2 - alphas**2}
Table("One spring: the errors of the series", {"α": alphas} | gaps, digits=2)

# %% [markdown]
# Halve $\alpha$, and both errors fall about 16 times. The first terms that we dropped hold $b^3$,
# whose mean is 0 for a symmetric distribution, so the error goes with $\alpha^4$.
#
# ## 3. The derivation
#
# A real structure has no formula like $1/(1 + b)$ to expand. We must get the terms of the series
# from the equations of motion. We will try each step on the same cantilever with only four
# elements, and with Rayleigh damping.
#
# ### A random field
#
# Give each element one variable. Neighbours are alike and distant elements are not, so the paper
# puts an exponential correlation into its eq. 19:
#
# $$S_{rs} = (\alpha A)^2 \exp(-|x_r - x_s| / \ell),$$
#
# with the mean area $A$, the elements' centres $x_r$, and a **correlation length** $\ell$. (In our
# copy, eqs. 19 and 70 define the last factor as $\mathrm E[A_r A_s]$. That would be
# about 100 in⁴. It must be the correlation coefficient, which is at most 1.)
#
# The mass and the axial stiffness are proportional to the area, and the bending stiffness to its
# square. So central differences give the derivatives exactly. A superscript $r$ will mean a
# derivative by $b_r$, so $K^{rs} = \partial^2 K/\partial b_r\partial b_s$, and $K^{rr}$ is not
# zero. No element depends on two areas, so $K^{rs} = 0$ for $r \ne s$.

# %%
small, rayleigh = sd.structures.slender_cantilever(4), sd.Rayleigh(4, 2e-4)
end, push = small.dof(4, "uy"), point_load(small, 4, "uy", size=6)
centres = np.array([10, 30, 50, 70])
S = 0.5**2 * np.exp(-abs(centres[:, None] - centres) / 40)


def matrices(b):
    """Return K, C and M in one array, for the areas 10 + b."""
    model = with_areas(small, 10 + b)
    return np.array([A.toarray() for A in (model.K, rayleigh.matrix(model.K, model.M), model.M)])


L0 = matrices(np.zeros(4))
L1 = np.array([(matrices(b) - matrices(-b)) / 2 for b in np.eye(4)])  # by each area
L11 = np.array([matrices(b) - 2 * L0 + matrices(-b) for b in np.eye(4)])  # and by it twice

# %% [markdown]
# ### From Hamilton's principle to a hierarchy
#
# Every casting obeys Hamilton's principle: among all motions between two instants, the true one
# makes $\int (T - U + W)\,dt$ stationary (eqs. 1 to 4). For our beam, with the deflection $w$, the
# density $\rho$ and the tip force $P$, the kinetic energy, the strain energy and the load's work
# are
#
# $$T = \tfrac12\int \rho A\,\dot w^2\,dx, \qquad U = \tfrac12\int EI\,w''^2\,dx, \qquad
# W = P\,w_{\text{tip}}.$$
#
# Vary $w$ by any $\delta w$ that is zero at both instants. The kinetic term gives
# $\rho A\,\dot w\,\delta\dot w$, and integrating by parts in time turns that into
# $-\rho A\,\ddot w\,\delta w$. What is left must vanish at every instant (eq. 5, which also adds
# the work of the damping forces):
#
# $$\int \rho A\,\ddot w\,\delta w\,dx + \int EI\,w''\,\delta w''\,dx = P\,\delta w_{\text{tip}}.$$
#
# The test function $\delta w$ is ours to choose, so it is not random. Everything else may be. Write
# $w$ with the DOFs $q$ and the *shape functions*, the cubics that give an element's deflection from
# the DOFs at its ends, and the integrals become matrices:
#
# $$\mathcal L(b)\,q = f(b), \qquad \mathcal L\,q \equiv K q + C\dot q + M\ddot q.$$
#
# Now expand every random thing in $b$, summing over repeated indices (eqs. 10 to 15):
#
# $$q = q^0 + q^r b_r + \tfrac12 q^{rs} b_r b_s, \qquad
# \mathcal L = \mathcal L^0 + \mathcal L^r b_r + \tfrac12 \mathcal L^{rs} b_r b_s,$$
#
# and likewise $f$. (The paper expands inside the integrals, eqs. 16 to 18, and brings in the shape
# functions afterwards. As these don't depend on $b$, the order makes no difference.) Multiply out.
# The equation holds for every $b$, so the terms of each order balance by themselves:
#
# $$\mathcal L^0 q^0 = f^0, \tag{22}$$
#
# $$\mathcal L^0 q^r = f^r - \mathcal L^r q^0, \tag{23}$$
#
# $$\left(\tfrac12\mathcal L^0 q^{rs} + \mathcal L^r q^s + \tfrac12\mathcal L^{rs} q^0\right)
# b_r b_s = \tfrac12 f^{rs} b_r b_s.$$
#
# The last would be $R(R + 1)/2$ problems. But the mean needs only one sum of their solutions,
# $q^{(2)} = \tfrac12 q^{rs} S_{rs}$. So take the mean of the equation itself, which turns $b_r b_s$
# into $S_{rs}$:
#
# $$\mathcal L^0 q^{(2)} = \left(\tfrac12 f^{rs} - \mathcal L^r q^s -
# \tfrac12\mathcal L^{rs} q^0\right) S_{rs}. \tag{24}$$
#
# (In our copy the covariance multiplies only the last term.) That makes $R + 2$ problems. **All
# have the mean structure on the left**, and each order is driven by the ones before it. As for the
# spring (eqs. 28 and 30),
#
# $$\mathrm E[q] = q^0 + q^{(2)}, \qquad \operatorname{Cov}[q_i, q_j] = q_i^r\,S_{rs}\,q_j^s.$$
#
# Velocities and accelerations follow by putting dots on every $q$. Any integrator will do. Here is
# Newmark's average acceleration, with a short step, for the first 0.15 s.

# %%
h = DT / 10
instants = h * np.arange(1501)
f0 = np.outer(pulse(instants), push)  # the load is not random, so its derivatives are zero


def march(L, force):
    """Return the motion (q, q̇, q̈), 3 × steps × DOFs, under a force that starts from zero."""
    K, C, M = L
    flexibility = np.linalg.inv(M + h / 2 * C + h**2 / 4 * K)
    motion = np.zeros((3, *force.shape))
    for k in range(1, len(force)):
        q, v, a = motion[:, k - 1]
        q, v = q + h * v + h**2 / 4 * a, v + h / 2 * a
        a = flexibility @ (force[k] - C @ v - K @ q)
        motion[:, k] = q + h**2 / 4 * a, v + h / 2 * a, a
    return motion


def forces(L, motion):
    """Return K q + C q̇ + M q̈."""
    return (motion @ L).sum(axis=0)


q0 = march(L0, f0)
q1 = np.array([march(L0, -forces(L1[r], q0)) for r in range(4)])
cross = sum(S[r, s] * forces(L1[r], q1[s]) for r in range(4) for s in range(4))
q2 = march(L0, -cross - sum(S[r, r] * forces(L11[r], q0) for r in range(4)) / 2)
variance = np.einsum("rkti,rs,skti->kti", q1, S, q1)

nudge = np.array([1e-3, 0, 0, 0])
slope = (march(matrices(nudge), f0) - march(matrices(-nudge), f0)) / 2e-3
agree("Eq. 23 and the difference of two castings", q1[0, 0], slope[0], tolerance=1e-5)

run = random_area(small), push, pulse(instants), h
for k, quantity in enumerate(["displacement", "velocity", "acceleration"]):
    found = response_moments(*run, damping=rayleigh, quantity=quantity)
    agree(f"The shifts of the mean {quantity}", q2[k], found.mean - found.nominal, tolerance=5e-3)
    agree("  and its variances", variance[k], found.variance, tolerance=5e-3)

# %% [markdown]
# The small differences are Newmark's. sdlib's steps are exact.
#
# ### Products: strain and stress
#
# A strain is $Bq$, with a row $B$ from the shape functions, and a stress is $E$ times that. If the
# row is not random, it simply multiplies each order of $q$ (eqs. 31 to 33). But $E$ may be random,
# and so is the depth of our beam's outer fibre. So we need the series of a **product** $p = XY$.
# Multiply out as before:
#
# $$p^0 = X^0 Y^0, \qquad p^r = X^r Y^0 + X^0 Y^r, \qquad
# p^{(2)} = X^{(2)} Y^0 + X^0 Y^{(2)} + X^r Y^s S_{rs}. \tag{I}$$
#
# Eqs. 35 and 36 are this rule, written out. So are eqs. 22 to 24 themselves, for the product
# $\mathcal L q$. We will use it again, so it gets a function. A *series* is the three things
# $(p^0, p^r, p^{(2)})$.
#
# The fibre lies $\sqrt{A}/2$ from the axis. At the root, that is its mean position times
# $\sqrt{1 + b_1/10} \approx 1 + b_1/20 - b_1^2/800$.


# %%
def product(join, x, y):
    """Return the series of join(x, y), by (I)."""
    first = np.array([join(xr, y[0]) + join(x[0], yr) for xr, yr in zip(x[1], y[1], strict=True)])
    mixed = sum(S[r, s] * join(x[1][r], y[1][s]) for r in range(4) for s in range(4))
    return join(x[0], y[0]), first, join(x[2], y[0]) + join(x[0], y[2]) + mixed


def agree_on_moments(what, series, found, tolerance):
    spread = np.einsum("r...,rs,s...->...", series[1], S, series[1])
    shift = found.mean - found.nominal
    agree(f"The shifts of the mean {what}", series[2], shift, tolerance=tolerance)
    agree("  and its variances", spread, found.variance, tolerance=tolerance)


root = Gauges(small, "stress", elements=[0], at=0, offset=10**0.5 / 2)
row = root.matrix.toarray().T  # E·B for the mean section
fibre = row, np.multiply.outer([1 / 20, 0, 0, 0], row), -S[0, 0] / 800 * row
stress = product(np.matmul, (q0[0], q1[:, 0], q2[0]), fibre)
agree_on_moments("stress", stress, response_moments(*run, damping=rayleigh, gauges=root), 1e-3)

# %% [markdown]
# ### The first superposition: uncorrelated terms
#
# With 100 elements, eq. 23 is 100 problems and eq. 24 has 10,000 terms. But neighbouring areas say
# nearly the same thing. $S$ is symmetric, so it has orthonormal eigenvectors $u_v$, with
# eigenvalues $\sigma_v^2$ (eq. 37). Put
#
# $$b = \sum_v u_v\,c_v, \qquad c_v = u_v^T b.$$
#
# Then $\mathrm E[c_v c_k] = u_v^T S\,u_k$, which is $\sigma_v^2$ for $v = k$ and otherwise 0. The
# $c_v$ are **uncorrelated**. (So no eigenvalue can be negative, and sdlib refuses an $S$ that has
# one.) By the chain rule $\mathcal L^v = \sum_r u_{rv}\mathcal L^r$, and here
# $\mathcal L^{vv} = \sum_r u_{rv}^2\mathcal L^{rr}$. Every double sum becomes a single one (eqs. 39
# to 44):
#
# $$\mathcal L^0 q^v = -\mathcal L^v q^0, \qquad
# \mathcal L^0 q^{(2)} = -\sum_v \left(\mathcal L^v q^v + \tfrac12\mathcal L^{vv} q^0\right)
# \sigma_v^2, \qquad \operatorname{Var}[q] = \sum_v (q^v)^2\sigma_v^2.$$
#
# The eigenvalues add up to the trace of $S$, the summed variance of all the areas. Keep the
# **largest** few, and their sum tells what share of it you have kept.
#
# ### The second: modes
#
# Write each order as $\Phi z$, where the columns $\phi_a$ of $\Phi$ are the **lowest** few modes of
# the mean structure, of unit mass. Multiply its equation by $\Phi^T$. On the left, the modes make
# $K$ and $M$ diagonal, and with them Rayleigh's $C$. So mode $a$ of each order is one oscillator
# (eqs. 49 to 52):
#
# $$\ddot z_a + 2\zeta_a\omega_a\dot z_a + \omega_a^2 z_a = \phi_a^T \times
# (\text{that order's right-hand side}).$$
#
# The matrices $\Phi^T\mathcal L^v\Phi$ on the right are small but not diagonal, so the modes still
# drive one another. This is the paper's **two-fold superposition**. With all the terms and all the
# modes, it must give what eqs. 22 to 24 gave.


# %%
def two_fold(terms, modes):
    """Return the shift of the mean displacement, and its variance."""
    variances, u = linalg.eigh(S)
    directions = (u * np.sqrt(variances)).T[::-1][:terms]  # σ·u, so that σ² needs no more mention
    shapes = sd.modes(L0[0], L0[2], modes).shapes
    modal, firsts, seconds = (shapes.T @ L @ shapes for L in (L0, L1, L11))
    z0, pull, spread = march(modal, f0 @ shapes), 0, 0
    for d in directions:
        Lv, Lvv = np.tensordot(d, firsts, 1), np.tensordot(d**2, seconds, 1)
        zv = march(modal, -forces(Lv, z0))
        pull = pull - forces(Lv, zv) - forces(Lvv, z0) / 2
        spread = spread + (zv[0] @ shapes.T) ** 2
    return march(modal, pull)[0] @ shapes.T, spread


whole, cut = two_fold(4, 12), two_fold(2, 3)
agree("The shifts by superposition and by eq. 24", whole[0], q2[0], tolerance=1e-8)
agree("  and the variances", whole[1], variance[0], tolerance=1e-8)
options = {"damping": rayleigh, "basis": sd.modes(small.K, small.M, 3)}
theirs = response_moments(run[0].truncated(2), *run[1:], **options)
agree("With 2 terms and 3 modes, our variance and sdlib's", cut[1], theirs.variance, tolerance=1e-3)

field = sd.stochastic.decorrelate(random_area(beam).covariance)
forms = Panel("x (in)", "σ·u (% of the area)", title="The largest terms of 32 elements")
for v in range(4):
    forms.line(x, 100 * field.shapes[:, v] * field.variances[v] ** 0.5, f"term {v + 1}")
kept = Panel("terms", "variance kept (%)", title="Their running share", ylim=(50, 102))
figure([forms, kept.points(range(1, 33), 100 * field.variances.cumsum() / field.variances.sum())])

# %% [markdown]
# The terms look like modes of the *area*: all of it thicker, a taper, a belly. Five of the 32 keep
# 90 % of the variance.
#
# ### Secular terms, and the paper's filter
#
# Look again at eq. 23. Its force is made of $q^0$, which rings at the natural frequencies, and it
# drives a structure with *the same* frequencies. That is resonance. For one undamped oscillator in
# free vibration, give the stiffness $\omega^2(1 + b)$ a relative change $b$, as in section 2. The
# derivative $q^1$ by it obeys
#
# $$\ddot q^1 + \omega^2 q^1 = -\omega^2\cos\omega t \quad\Rightarrow\quad
# q^1 = -\tfrac12\,\omega t\,\sin\omega t.$$
#
# A term that grows with $t$ like this is called **secular**, and $q^{(2)}$ grows with $t^2$. No
# sample grows: each is just $\cos(\omega t\sqrt{1 + b})$. But its *phase* differs from the mean
# one's by about $\theta = \tfrac12 b\,\omega t$, and we have replaced $\cos(\omega t + \theta)$ by
# $\cos\omega t - \theta\sin\omega t - \tfrac12\theta^2\cos\omega t$. So the small quantity is not
# $\alpha$. It is the scatter of the phase, $\tfrac12\alpha\,\omega t$, and time makes that large.
#
# The paper's remedy is to take the resonance out of the force. Transform each mode's first- and
# second-order force by FFT, weaken it near that mode's frequency $\omega_a$, and transform back
# (eqs. 53 to 63). Let $d$ be the distance from $\omega_a$, over half the window's width. The weight
# is 1 for $d \ge 1$, and within the window it is
#
# $$\text{triangular: } d, \qquad \text{cosine: } 1 - \cos\tfrac{\pi d}{2}, \qquad
# \text{cosine-squared: } \tfrac12(1 - \cos\pi d).$$
#
# As printed, $d = |\omega - \omega_a|/r$, which makes $r$ a frequency. But the FFT's frequencies
# lie 6.1 rad/s apart, so even the paper's wide window, $r = 0.3$, would seldom reach one. It also
# calls $r$ a *factor*. So we read it as a share: $d = |\omega - \omega_a|/(r\,\omega_a)$. Here is
# an oscillator of 12 Hz, under a force that is switched on and would stretch it statically by 1 in.

# %%
omega, held = 2 * np.pi * 12, np.ones(1024)
oscillator = RandomStructure([[omega**2]], [[1]], [[0.05**2]], dK=[[[omega**2]]])


def quietly(function, *arguments, **options):
    """Call a function whose answer we know that sdlib may warn of."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sd.AccuracyWarning)
        return function(*arguments, **options)


def swing(history, b=0, zeta=0):
    K, damping = [[omega**2 * (1 + b)]], sd.ModalDamping(zeta)
    return sd.time_response(K, [[1]], [omega**2], history, DT, damping=damping)[:, 0]


def without_resonance(force, r):
    d = abs(2 * np.pi * np.fft.rfftfreq(1024, DT) - omega) / (r * omega)
    return np.fft.irfft(np.fft.rfft(force) * np.where(d < 1, 1 - np.cos(np.pi * d / 2), 1))


ringing = -0.05 * swing(held)  # the first-order force, for b at one standard deviation
secular, filtered = abs(swing(ringing)), abs(swing(without_resonance(ringing, 0.3)))
windowed = response_moments(oscillator, [omega**2], held, DT, method=Filtered("cosine", 0.3))
agree("Our filtered deviation and sdlib's", filtered, windowed.std[:, 0], tolerance=0.02)

true_swing = by_quadrature(partial(swing, held), 0.05, 31)[1]
growth = Panel("t (s)", "standard deviation (in)", title="One undamped oscillator, α = 0.05")
growth.line(time, secular, "perturbation", color=1).line(time, filtered, "r = 0.3", color=0)
figure(growth.line(time, true_swing, "true, by quadrature", color="k"), size=(8, 3.8))

# %% [markdown]
# The series is right for the first few cycles, and then overshoots without end. It also drops to
# zero at every crest of the motion, where a small change of phase changes nothing; the truth soon
# stops doing that. The filter stops the growth, but far *below* the truth. Section 6 comes back to
# that.
#
# ### Design sensitivity by the adjoint
#
# The designer's constraint on one DOF $q_i$ is $g = q_i^2/q_A^2 - 1 \le 0$, where $q_A$ is the
# allowed motion. How does it change with the area of element $e$? A subscript $e$ will mean that
# derivative, in one given casting:
#
# $$g_e = \frac{2 q_i}{q_A^2}\,(q_i)_e.$$
#
# **Statics.** Differentiate $Kq = f$ to get $K q_e = -K_e\,q$. That is one solve for each element,
# and we want just one entry of each solution. So let $\lambda$ be the deflection under a unit force
# on DOF $i$. As $K$ is symmetric, $\lambda^T$ is row $i$ of $K^{-1}$, and
#
# $$(q_i)_e = -\lambda^T K_e\,q.$$
#
# This one **adjoint** solve serves every element.
#
# **Dynamics.** Now $\mathcal L q_e = -\mathcal L_e q$, from rest. Let $\lambda(t)$ be the motion
# after a unit *impulse* on DOF $i$. By the same symmetry, $\lambda_j(t)$ is also the motion of DOF
# $i$ after an impulse on DOF $j$. A force is a train of impulses, so
#
# $$(q_i)_e(t) = -\int_0^t \lambda(t - \tau)^T\,\mathcal L_e q(\tau)\,d\tau. \tag{II}$$
#
# As a function of $\tau$, the adjoint runs *backwards* from $t$. That reverses its first
# derivative, so the paper's eq. 73 has $M\ddot\lambda - C\dot\lambda + K\lambda$ on its left. It is
# the same motion for every $t$, so one run serves all instants too. For the integral of $g$ over
# the record (eq. 64), integrate $g_e$.
#
# **Randomness.** $\lambda$ is a motion of the random structure, so eqs. 22 to 24 give its series,
# with the impulse as their load. (These are eqs. 73, 75 and 77. In our copy, eqs. 73 to 77 have
# dots, signs and letters mixed up.) Then $g_e$ is a product of four series: $q_i$, $\lambda$,
# $\mathcal L_e$ and $q$. Rule (I), used three times, gives its mean and covariance. Written out in
# full, those are eqs. 90 and 91, and for statics eqs. 92 and 93. The series of $\mathcal L_e$ is
# short. It depends on its own area alone, so its parts are $\mathcal L^e$, then $\mathcal L^{ee}$
# for $r = e$ and otherwise zero, and then zero.
#
# Statics and dynamics differ in only four operations, which we pass in as functions:
#
# | function | statics | dynamics |
# | --- | --- | --- |
# | `solve(force)` | $K^{-1}f$ | `march` |
# | `act(L, q)` | $Kq$ | `forces` |
# | `work(adjoint, force)` | $\lambda^T f$ | the integral in (II) |
# | `pick(q)` | $q_i$ | $q_i(t)$ |


# %%
def hierarchy(solve, act, load):
    """Return the series that eqs. 22 to 24 give."""
    zeroth = solve(load)
    first = np.array([solve(-act(L1[r], zeroth)) for r in range(4)])
    mixed = sum(S[r, s] * act(L1[r], first[s]) for r in range(4) for s in range(4))
    return zeroth, first, solve(-mixed - sum(S[r, r] * act(L11[r], zeroth) for r in range(4)) / 2)


def sensitivity(solve, act, work, pick, load, unit_load):
    """Return the series of the sensitivity, with the elements along the last axis."""
    q, adjoint = hierarchy(solve, act, load), hierarchy(solve, act, unit_load)
    each = []
    for e in range(4):
        Le = L1[e], [L11[e] * (r == e) for r in range(4)], 0 * L0
        force = product(act, Le, q)
        change = product(work, adjoint, force)  # by (II), this is minus the derivative of qᵢ
        each.append(product(lambda a, b: -2 * pick(a) * b / ALLOWED**2, q, change))
    return [np.stack(order, axis=-1) for order in zip(*each, strict=True)]


def duhamel(adjoint, force):
    """Return the integral in (II). The impulse came one step late, since `march` starts from 0."""
    pairs = zip(adjoint[0, 1:].T, force.T, strict=True)
    return h * sum(np.convolve(a, f) for a, f in pairs)[: len(force)]


unit = np.eye(12)[end]
statics = partial(np.linalg.solve, L0[0]), lambda L, q: L[0] @ q, np.dot, lambda q: q[end]
at_rest = sensitivity(*statics, push, unit)
exact = static_design_sensitivity(run[0], push, end, ALLOWED)
agree_on_moments("static sensitivity", at_rest, exact, 1e-9)

impulse = np.outer(np.arange(len(instants)) == 1, unit) / h
moving = sensitivity(partial(march, L0), forces, duhamel, lambda q: q[0, :, end], f0, impulse)
both = design_sensitivity(*run, end, ALLOWED, damping=rayleigh)
agree_on_moments("sensitivity at each instant", moving, both.instant, 2e-3)
summed = [h * (order[..., 1:, :] + order[..., :-1, :]).sum(axis=-2) / 2 for order in moving]
agree_on_moments("sensitivity of the integral", summed, both.integral, 5e-3)

differenced = 2 * q0[0, :, end] * slope[0, :, end] / ALLOWED**2
agree(
    "The adjoint and the difference of two castings", moving[0][:, 0], differenced, tolerance=1e-5
)

# %% [markdown]
# That answers the second half of our question. Here is the beam of 32 elements, with 5 % damping,
# at the top of its first swing.

# %%
damped = sd.ModalDamping(0.05)
first_swing = random_area(beam), blow, pulse(time[:100]), DT
early = response_moments(*first_swing, damping=damped, dofs=tip, count=8)
top = early.mean.argmax()
print(f"At {time[top]:.3f} s the tip is at {early.mean[top, 0]:.4f} ± {early.std[top, 0]:.4f} in.")

where = design_sensitivity(*first_swing, tip, ALLOWED, damping=damped, count=8).instant
middle, reach = where.mean[top], 2 * where.std[top]
along = Panel("x (in)", "∂g/∂A (1/in²)", title="What one more in² in each element does to g")
along.band(x, middle - reach, middle + reach, "± 2 standard deviations", color=0)
figure(along.line(x, middle, "mean", color=0), size=(8, 3.6))

# %% [markdown]
# The limit of 0.012 in lies more than four standard deviations above the mean. Material helps most
# at the root, in every likely casting. Near the tip it adds almost no stiffness, and its inertia
# makes matters slightly worse.
#
# ## 4. The paper's study
#
# The paper watches the cantilever's tip, and two nodes of each frame, one loaded and one not. Ours
# are numbered so that they are the paper's nodes less one, since we count from 0. Each load would
# deflect its structure statically by about half the allowed motion. The picture shows those
# deflections, magnified, with a circle on each watched node.
#
# | structure | size (in) | the pulse's peak | watched |
# | --- | --- | --- | --- |
# | cantilever | 80 long | 6 lbf along y at the tip, node 32 | that DOF |
# | plane frame | 120 wide, 60 high | 60 lbf along x and −y at node 50 | x at 25, y at 50 |
# | space frame | 80 × 60, 70 high | 60 lbf along x at a corner, node 20 | x at 30 and 20 |

# %%
portal, table = sd.structures.portal_frame(), sd.structures.table_frame()
slanted = point_load(portal, 50, "ux", size=60) + point_load(portal, 50, "uy", size=-60)
STUDIES = {  # the model, its load, and the DOFs watched: first the one that is not loaded
    "cantilever": (beam, blow, [(32, "uy")]),
    "plane frame": (portal, slanted, [(25, "ux"), (50, "uy")]),
    "space frame": (table, point_load(table, 20, "ux", size=60), [(30, "ux"), (20, "ux")]),
}
sketches = []
for name, (model, load, watched) in STUDIES.items():
    marked = model.with_mass([node for node, _ in watched], 0)  # drawn as circles
    sketches.append(draw(marked, shape=sd.factorize(model.K).solve(load), title=f"The {name}"))
figure(sketches)

# %% [markdown]
# We follow the paper: eight modes, and the filter at $r = 0.01$ and 0.3. It doesn't say which
# window, how many terms or which element, so we take the cosine, enough terms for 95 % of the
# variance, and element 0, which stands on a support. Monte Carlo gets all the terms and the same
# eight modes, with 2,000 samples for displacements and 400 for sensitivities. Each casting has the
# ratio $\zeta$ in its own modes, so that $C = 2\zeta M\sqrt{M^{-1}K}$, and sdlib expands that too.
#
# **The narrow window does almost nothing.** It reaches 1 % to each side of a mode, and in all three
# structures the FFT's nearest frequency is 3 to 4 % from the first. So read $r = 0.01$ as plain
# perturbation. The exception is the plane frame's second mode, which happens to be hit.


# %%
@cache
def setting(name, length=None):
    model, load, watched = STUDIES[name]
    structure = random_area(model, length=length or np.ptp(model.nodes, axis=0).max() / 2)
    return structure, load, [model.dof(*at) for at in watched], sd.modes(model.K, model.M, 8)


def way(name, zeta, r, samples, length=None):
    """Return the arguments and options for a window of width r, or for sampling if r is None."""
    structure, load, _, modes = setting(name, length)
    method = Filtered("cosine", r) if r else MonteCarlo(samples, progress=False)
    arguments = structure.truncated(share=0.95) if r else structure, load, pulse(time), DT
    return arguments, {"damping": sd.ModalDamping(zeta), "basis": modes, "method": method}


@cache
def motion_of(name, zeta, r, length=None):
    arguments, options = way(name, zeta, r, 2000, length)
    return quietly(response_moments, *arguments, dofs=setting(name)[2], **options)


@cache
def sensitivity_of(name, zeta, r, length=None):
    arguments, options = way(name, zeta, r, 400, length)
    limits = setting(name)[2], ALLOWED
    return quietly(design_sensitivity, *arguments, *limits, which=0, **options).instant


def mean_panel(name, zeta, result, number, k=0):
    label = "sensitivity (1/in²)" if result is sensitivity_of else "displacement (in)"
    title = f"Fig. {number}: node {STUDIES[name][2][k][0]}, ζ = {zeta}"
    drawn, reach = result(name, zeta, None), 1.5 * abs(result(name, zeta, 0.3).mean[:, k]).max()
    panel = Panel("t (s)", "mean " + label, title=title, ylim=None if zeta else (-reach, reach))
    mean, std = drawn.mean[:, k], drawn.std[:, k]
    panel.band(time, mean - std, mean + std, "samples: mean ± σ", color="0.3")
    panel.line(time, result(name, zeta, 0.01).mean[:, k], "r = 0.01", color=1)
    panel.line(time, result(name, zeta, 0.3).mean[:, k], "r = 0.3", color=0)
    return panel.line(time, mean, "samples: mean", color="k")


Table(
    "The three stand-ins",
    {
        "": STUDIES,
        "DOFs": [len(model.dofs) for model, *_ in STUDIES.values()],
        "lowest (Hz)": [", ".join(f"{f:.1f}" for f in setting(n)[3].hertz[:3]) for n in STUDIES],
        "variables R": [setting(name)[0].terms for name in STUDIES],
        "terms V": [setting(name)[0].truncated(share=0.95).terms for name in STUDIES],
    },
)

# %% [markdown]
# ### The cantilever (Figs. 4 and 5)

# %%
kinds = {4: motion_of, 5: sensitivity_of}
figure([mean_panel("cantilever", zeta, kinds[fig], fig) for fig in kinds for zeta in (0, 0.05)])

# %% [markdown]
# Without damping, the true mean (black) **dies away**, although no casting loses any energy: they
# drift out of phase, and cancel. The grey band shows that the motion is still there. The narrow
# filter follows the truth for a while, passes through zero, and then grows without bound. The wide
# one never decays at all. With damping, all agree on the large early swings of the displacement.
#
# The sensitivity is harder, since $g$ holds the square of the motion, which swings twice as fast
# and whose phase scatters twice as much. Even with damping, the narrow filter shows a second burst
# around 0.6 s, about ten times the true mean. No casting has it: it is the secular term, before the
# damping catches up.
#
# ### The plane frame (Figs. 6 to 11)
#
# The left column is the displacement, and the right one the sensitivity. The two lower rows have
# damping 0.05 and $r = 0.01$, as in the paper. The bands there are Monte Carlo's variances, within
# two standard errors; one that you can't see lies under its line. The two upper rows show the node
# that is not loaded; pass `k=1` for the loaded one.


# %%
def scatter_panels(name, result, number):
    unit = "10⁻⁶/in⁴" if result is sensitivity_of else "10⁻⁶ in²"
    each, both = (
        Panel("t (s)", f"{kind} ({unit})", title=f"Fig. {number}: {kind}", xlim=(0, 0.6))
        for kind in ("variance", "covariance")
    )
    ours, drawn = result(name, 0.05, 0.01), result(name, 0.05, None)
    low, high = (1e6 * (drawn.std + side * 2 * drawn.std_error) ** 2 for side in (-1, 1))
    for k, (node, _) in enumerate(STUDIES[name][2]):
        each.line(time, 1e6 * ours.variance[:, k], f"node {node}", color=2 + k)
        each.band(time, low[:, k], high[:, k], f"samples at {node}", color=2 + k)
    both.line(time, 1e6 * ours.covariance[:, 0, 1], "r = 0.01", color=1)
    return [each, both.line(time, 1e6 * drawn.covariance[:, 0, 1], "samples", color="k")]


def frame_figures(name, first, k=0):
    columns = [
        [mean_panel(name, zeta, result, number + (zeta > 0), k) for zeta in (0, 0.05)]
        + scatter_panels(name, result, number + 2)
        for number, result in [(first, motion_of), (first + 3, sensitivity_of)]
    ]
    panels = [panel for row in zip(*columns, strict=True) for panel in row]
    return figure(panels, columns=2, size=(9, 14))


frame_figures("plane frame", 6)

# %% [markdown]
# The sway's phase scatters less than the cantilever's, so the series lasts longer. With damping,
# its variance follows the samples' through the first swings, and then its humps are too high. The
# sway's variance has a second peak long after the blow: the phases need time to part, while the
# amplitude decays. The two nodes move in different modes, so once the load has gone they hardly
# covary. Without damping the true mean sensitivity fades, and both filters make it grow.
#
# ### The space frame (Figs. 12 to 17)

# %%
frame_figures("space frame", 12)

# %% [markdown]
# Here the sway along x (10.4 Hz) and the twist (13.5 Hz) beat against each other. Both nodes take
# part in both, so their covariance is large. The frame has 560 in of members, over which the field
# averages out, and so the narrow filter's mean displacement stays near the truth to the end. The
# wide filter's does not. Again the undamped sensitivity goes wrong first.
#
# ### The paper's observations
#
# The paper describes its figures in seven numbered remarks. We turn their main statements into
# tests, and leave most of the single instants to the course's ledger. The marks come from its
# wording: *alike* is within 5 % of the peak, *far apart* is over 25 %, and *near zero* is under
# 10 %. *About* allows a quarter more or less. Both watched nodes must pass, unless one is named.
#
# Every one of these depends on what was lost: the geometry, the load, and how the correlation
# length of 0.5 compares with the structure. So **a remark that does not hold here is no evidence
# against the paper's figure**. To show how much hangs on that, we also run them with a length of
# 0.5 in, where the elements are nearly independent.


# %%
def peak(values, start=0, stop=2):
    return abs(values[(time >= start) & (time <= stop)]).max(axis=0)


def gap(result, name, zeta, *span):
    """Return each node's largest gap between the two widths' means, over the wide one's peak."""
    narrow, wide = (result(name, zeta, r).mean for r in (0.01, 0.3))
    return peak(narrow - wide, *span) / peak(wide)


def left(values, start):
    return (peak(values, start) / peak(values)).max()


def about(ours, printed):
    return bool(np.all(abs(np.divide(ours, printed) - 1) <= 0.25))


def on_motion(of):
    """Yield each remark's number, statement, outcome and evidence."""
    one, plane, space = STUDIES
    g = gap(of, one, 0, 0.7).max()
    yield 1, "cantilever, ζ = 0: the two r end far apart", g > 0.25, f"{g:.0%}"
    g, late = gap(of, plane, 0, 0, 0.3).max(), gap(of, plane, 0).max()
    yield 1, "plane, ζ = 0: about 3 % apart at 0.3 s", about(g, 0.03), f"{g:.1%}"
    yield 1, "plane, ζ = 0: the gap then grows", late > 1.25 * g, f"to {late:.0%}"
    g = gap(of, space, 0).max()
    yield 1, "space, ζ = 0: the two r are alike", g < 0.05, f"{g:.0%}"
    for name in STUDIES:
        g = gap(of, name, 0.05).max()
        yield 2, f"{name}: the two r are alike", g < 0.05, f"{g:.1%}"
    for name, printed in (plane, 0.17), (space, 0.2):
        at = time[of(name, 0.05, 0.01).variance.argmax(axis=0)]
        found = "{:.2f}, {:.2f} s".format(*at)
        yield 3, f"{name}: variance peaks near {printed} s", about(at, printed), found
    g = left(of(plane, 0.05, 0.01).variance, 0.9)
    yield 3, "plane: variance ends near zero", g < 0.1, f"{g:.0%}"


def on_sensitivity(of):
    one, plane, space = STUDIES
    narrow, wide = (of(one, 0, r).mean[:, 0] for r in (0.01, 0.3))
    humps = np.array([peak(narrow, t, t + 0.045) for t in np.arange(0.2, 0.98, 0.01)])
    low, high = humps.min() / humps[0], humps[-1] / humps[0]  # each hump spans one period
    yield (
        4,
        "cantilever, ζ = 0, r = 0.01: dips to near zero (at 0.36 s)",
        low < 0.1,
        f"to {low:.0%}",
    )
    yield 4, "cantilever, ζ = 0, r = 0.01: far larger at the end", high > 2, f"× {high:.0f}"
    g = peak(wide, 0.9) / peak(wide, 0.5, 0.6)
    yield 4, "cantilever, ζ = 0, r = 0.3: steady from 0.5 s", about(g, 1), f"× {g:.1f}"
    for number, name, start in (4, one, 0.4), (5, plane, 0.5):
        g = max(left(of(name, 0.05, r).mean, start) for r in (0.01, 0.3))
        yield number, f"{name}: near zero from {start} s", g < 0.1, f"{g:.0%}"
    g = np.divide(*(peak(of(plane, 0, r).mean, 0.38) for r in (0.3, 0.01)))[1]
    yield 5, "plane, ζ = 0: r = 0.3 is later far smaller at node 50", g < 0.75, f"× {g:.2f}"
    g = np.divide(*peak(of(plane, 0.05, 0.01).mean))
    yield 5, "plane: 2 to 3 times larger at node 25", 2 <= g <= 3, f"× {g:.1f}"
    g = gap(of, space, 0, 0, 0.38)[0]
    yield 6, "space, ζ = 0: r alike at node 30 until 0.38 s", g < 0.05, f"{g:.1%}"
    g = 1 - np.divide(*(peak(of(space, zeta, 0.01).mean) for zeta in (0.05, 0)))
    yield 6, "space: damping takes about 20 % off the peaks", about(g, 0.2), f"{g.min():.0%}"
    for number, name in (4, one), (5, plane), (6, space):
        g = gap(of, name, 0.05).max()
        yield number, f"{name}: the two r are alike", g < 0.05, f"{g:.0%}"
    flat, tall = (of(name, 0.05, 0.01).variance for name in (plane, space))
    g = np.divide(*peak(flat)), left(flat, 0.42), np.divide(*peak(tall))
    yield 7, "plane: variance is larger at node 25", g[0] > 1, f"× {g[0]:.0f}"
    yield 7, "plane: variance is near zero from 0.42 s", g[1] < 0.1, f"{g[1]:.0%}"
    yield 7, "space: variance about 2.5 times larger at 30", about(g[2], 2.5), f"× {g[2]:.1f}"


def verdicts(title, remarks, result):
    columns = {}
    for heading, of in ("ℓ = half the size", result), ("ℓ = 0.5 in", partial(result, length=0.5)):
        rows = sorted(remarks(of), key=lambda row: row[0])
        columns |= {"remark": [row[0] for row in rows], "the paper saw": [row[1] for row in rows]}
        judged = [claim(text, holds, found, stand_in=True) for _, text, holds, found in rows]
        columns[heading] = [f"{each.evidence}: {each.verdict}" for each in judged]
    return Table(title, columns, note="The damping is 0.05 unless it says ζ = 0.")


verdicts("Remarks on the displacement", on_motion, motion_of)

# %%
verdicts("Remarks on the sensitivity", on_sensitivity, sensitivity_of)

# %% [markdown]
# With the short length the field averages out, the phases scatter less, and the remarks that the
# two widths are alike mostly hold. With the long one it is the remarks that they part. The paper
# saw some of each, so its structures may well lie between ours. Most instants and ratios come back
# with neither. And two filters that agree need not be right: the paper has no reference to tell.
#
# ### The paper's conclusions
#
# Three claims are more general. The first is that the largest terms suffice, and that the method
# then costs far less than sampling. We ask for fewer than 200 solves, a tenth of Monte Carlo's
# 2,000, and for a deviation within 5 % of what all the terms give.

# %%
problems, moves = [], []
for name in STUDIES:
    (structure, *arguments), options = way(name, 0.05, None, 2000)
    options |= {"dofs": setting(name)[2], "method": "perturbation"}
    short = structure.truncated(share=0.95)
    every, few = (response_moments(each, *arguments, **options).std for each in (structure, short))
    problems.append(short.terms + 2), moves.append(abs(few - every).max() / every.max())
claim(
    "The largest terms are enough, and cost far less than sampling",
    max(problems) < 2000 / 10 and max(moves) < 0.05,
    "{}, {} and {} problems, not 2,000; ".format(*problems)
    + f"the other terms move the deviation by at most {max(moves):.1%}",
    stand_in=True,
)

# %% [markdown]
# The second is that the FFT makes the filter about 100 times faster. A plain Fourier sum over $N$
# points takes $N^2$ products, and the FFT about $N\log_2 N$. The verdicts come from counting. Here
# is the clock for both claims, with the samples that section 6 will recommend. Today a plain sum is
# one very efficient matrix product, so expect the FFT's lead to be much less than its count.

# %% tags=["nbval-ignore-output"]
(frame, *frame_run), frame_options = way("plane frame", 0.05, None, 2000)
on_frame = partial(response_moments, **frame_options, dofs=setting("plane frame")[2])
fourier = np.exp(-2j * np.pi * np.outer(range(513), range(1024)) / 1024)  # ready made
signal, seventeen = swing(held) + 0j, frame.truncated(17)
seconds = timings(
    {
        "perturbation, 17 terms": partial(on_frame, seventeen, *frame_run, method="perturbation"),
        "256 quasi-random samples": partial(on_frame, frame, *frame_run, method="quasi-random"),
        "2,000 random samples": partial(on_frame, frame, *frame_run),
        "one plain Fourier sum": lambda: [fourier @ signal for _ in range(100)],
        "one FFT": lambda: [np.fft.rfft(signal.real) for _ in range(100)],
    },
    repeats=3,
)
milliseconds = [1000 * value / (100 if "one" in key else 1) for key, value in seconds.items()]
Table("The plane frame, on this machine", {"way": seconds, "ms": milliseconds}, digits=3)

# %%
saved = 1024**2 / (1024 * np.log2(1024))
claim("The FFT saves a factor of about 100", about(saved, 100), f"{saved:.0f} in counted products")

# %% [markdown]
# The third is a limit: the variation may reach about 20 %, and no more. We test the cantilever's
# static deflection there, and ask for both moments within 10 %. The paper doesn't say how $I$ goes
# with the area, so we try two laws. A normal area could be negative, so we sample a *lognormal* one
# of the same mean and variance: its logarithm is normal.

# %%
even, stub = QuasiRandom(4096, distribution="lognormal"), sd.structures.slender_cantilever(16)
limits = {"the area changes by": [], "error of the mean": [], "of the deviation": [], "verdict": []}
for text, varied in ("width alone: I ∝ A", "width"), ("both sides: I ∝ A²", "section"):
    wide = RandomStructure.from_model(stub, RandomField(varied, 0.2, correlation_length=40))
    series, sampled = (
        static_moments(wide, np.eye(48)[46], dofs=46, method=m) for m in ("perturbation", even)
    )
    off = abs(series.mean[0] / sampled.mean[0] - 1), abs(series.std[0] / sampled.std[0] - 1)
    verdict = claim(text, max(off) < 0.1, "", stand_in=True).verdict
    for column, entry in zip(
        limits.values(), [text, f"{off[0]:.1%}", f"{off[1]:.0%}", verdict], strict=True
    ):
        column.append(entry)
Table("A variation of about 20 % is the limit", limits)

# %% [markdown]
# What counts is the variation of the *stiffness*, which with $I \propto A^2$ is 40 %. sdlib warns
# above a variation of 20 %, but that is a ceiling, and no promise.
#
# ## 5. Predict, then move the sliders
#
# All three explorers use the cantilever with eight modes. The *samples* in the first and the last
# are 256 evenly spread ones, which section 6 explains. They are lognormal, so that no area is
# negative.
#
# ### For how long is the series right?
#
# **Predict:** if you halve the variation, how much longer does the series last? How much damping
# rescues it at $\alpha = 0.05$?

# %%
beam_modes = setting("cantilever")[3]


@cache
def random_beam(variation, length, terms):
    return random_area(beam, variation, length).truncated(terms)


@cache
def tip_moments(variation, zeta, method="perturbation", length=40, terms=32):
    structure = random_beam(variation, length, terms)
    options = {"damping": sd.ModalDamping(zeta), "basis": beam_modes, "method": method}
    return quietly(response_moments, structure, blow, pulse(time), DT, dofs=tip, **options)


SPREAD = QuasiRandom(distribution="lognormal", progress=False)


def draw_pair(data, title, label):
    ours, drawn = data["ours"], data["drawn"]
    mean = Panel("t (s)", "mean (in)", title=title, ylim=(-0.012, 0.012))
    ratio = f"Its peak is {ours.std.max() / drawn.std.max():.2f} × the samples'"
    std = Panel("t (s)", "standard deviation (in)", title=ratio, ylim=(0, 0.008))
    for panel, name in (mean, "mean"), (std, "std"):
        panel.line(time, getattr(ours, name), label, color=1)
        panel.line(time, getattr(drawn, name), "samples", color="k")
    return [mean, std]


def lasting(variation, zeta):
    ours, drawn = tip_moments(variation, zeta), tip_moments(variation, zeta, SPREAD)
    off = np.flatnonzero(abs(ours.mean - drawn.mean) > 0.05 * abs(drawn.mean).max())
    return {"ours": ours, "drawn": drawn, "until": time[off[0]] if off.size else np.inf}


def draw_lasting(data):
    span = f"until {data['until']:.2f} s" if data["until"] < 2 else "throughout"
    return draw_pair(data, f"The mean is within 5 % {span}", "perturbation")


ZETA = Slider("damping ratio ζ", [0, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2])
sliders = {
    "variation": Slider("variation α", [0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2], start=0.05),
    "zeta": ZETA,
}
for variation in sliders["variation"].values:  # draw the samples now, and not while a slider moves
    for ratio in ZETA.values:
        tip_moments(variation, ratio, SPREAD)
lasting_explorer = Explorer(lasting, draw_lasting, sliders)
lasting_explorer

# %% [markdown]
# Half the variation lasts nearly twice as long, 0.69 s against 0.37, as $\alpha\,\omega t$ says.
# Damping helps only if the motion dies before the phases part. It decays as $e^{-\zeta\omega t}$,
# and the phase parts as $\omega t$ times the frequency's variation, so $\zeta$ must be well above
# that variation. At $\zeta = 0.05$ the peak deviation is still a fifth too large, and at 0.1 all is
# well.
#
# ### How many terms does a rough field need?
#
# **Predict:** as the correlation length shrinks, the area gets rougher and needs more terms. Does
# the tip's motion need more as well? Does it scatter more, or less? The damping is 0.05.

# %%
dice = np.random.default_rng(1).standard_normal(32)


def rough(length, terms):
    every = sd.stochastic.decorrelate(sd.stochastic.exponential_covariance(x, 0.5, length))
    parts = every.shapes * np.sqrt(every.variances) * dice
    return {
        "areas": (10 + parts.sum(axis=1), 10 + parts[:, :terms].sum(axis=1)),
        "share": every.variances[:terms].sum() / every.variances.sum(),
        "stds": [tip_moments(0.05, 0.05, length=length, terms=count).std for count in (32, terms)],
    }


def draw_rough(data):
    kept = (data["stds"][1].max() / data["stds"][0].max()) ** 2
    title = "Kept: {:.0%} of the {} variance"
    area = Panel("x (in)", "area (in²)", title=title.format(data["share"], "area's"), ylim=(8, 12))
    box = {"title": title.format(kept, "tip's peak"), "ylim": (0, 0.002)}
    std = Panel("t (s)", "standard deviation (in)", **box)
    for k, (label, color) in enumerate([("all 32 terms", "0.5"), ("those kept", 0)]):
        area.line(x, data["areas"][k], label, color=color)
        std.line(time, data["stds"][k], label, color=color)
    return [area, std]


sliders = {
    "length": Slider("correlation length (in)", [1, 2, 5, 10, 20, 40, 80, 200, 1000], start=10),
    "terms": Slider("terms kept", [1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32], start=3),
}
rough_explorer = Explorer(rough, draw_rough, sliders)
rough_explorer

# %% [markdown]
# The structure averages the area, and doesn't feel fine wiggles. At a length of 1 in, eight terms
# keep under a third of the area's variance, but 94 % of the tip's. Yet the share is no safe guide:
# at 40 in, the first term keeps 58 % of the area's variance, and only 23 % of the tip's. It is the
# second term, the taper, that moves the frequency most. That is also why the scatter is largest at
# a middling length, where the root and the tip can differ but neither averages out.
#
# ### Is there a right window?
#
# **Predict:** a narrow window overshoots, and a wide one falls short. Does some width in between
# give the true mean *and* the true deviation?


# %%
def windowing(window, width, zeta):
    ours = tip_moments(0.05, zeta, Filtered(window, width), terms=9)
    return {"ours": ours, "drawn": tip_moments(0.05, zeta, SPREAD)}


def draw_windowing(data):
    ours, drawn = data["ours"].mean, data["drawn"].mean
    title = f"The mean is off by {abs(ours - drawn).max() / abs(drawn).max():.0%} of its peak"
    return draw_pair(data, title, "filtered")


WIDTHS = [0.01, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.1, 0.15, 0.2, 0.3, 0.5, 1]
WINDOWS = ["triangular", "cosine", "cosine-squared"]
sliders = {
    "window": Slider("window", WINDOWS, start="cosine"),
    "width": Slider("width r", WIDTHS, start=0.1),
    "zeta": ZETA,
}
window_explorer = Explorer(windowing, draw_windowing, sliders)
window_explorer

# %% [markdown]
# No. With the cosine, $r = 0.07$ gives the best mean, which is still off by a third, and nearly
# twice the true deviation. The deviation's peak is right between 0.1 and 0.15, where the mean is
# off by more than half. And you could find neither width without knowing the answer.
#
# ## 6. Where the method fails
#
# ### The filter bounds the answer, but doesn't make it right
#
# Go back to the one oscillator, where quadrature gives the truth.

# %%
peaks = {"": ["true", "no filter", "r = 0.01", "r = 0.3"]}
for zeta in 0, 0.05:
    call = partial(quietly, response_moments, oscillator, [omega**2], held, DT)
    methods = "perturbation", Filtered("cosine", 0.01), Filtered("cosine", 0.3)
    stds = [call(damping=sd.ModalDamping(zeta), method=method).std for method in methods]
    truth = by_quadrature(partial(swing, held, zeta=zeta), 0.05, 31)[1]
    peaks[f"ζ = {zeta}"] = [f"{std.max():.2f}" for std in [truth, *stds]]
Table("The oscillator's largest standard deviation (in)", peaks)

# %%
sampled_tip = motion_of("cantilever", 0, None).mean
every_filter = [Filtered(window, width) for window in WINDOWS for width in WIDTHS]
best = min(
    abs(tip_moments(0.05, 0, each, terms=9).mean - sampled_tip).max() for each in every_filter
)
share = best / abs(sampled_tip).max()
print(f"Of {len(every_filter)} filters, the best misses the undamped tip's mean by {share:.0%}.")

# %% [markdown]
# The width 0.01 falls between two of the FFT's frequencies, and does nothing. The width 0.3 stops
# the growth, but reports about a fifth of the true scatter. With damping it spoils an answer that
# was good. That error is on the **unsafe** side.
#
# The reason is that the resonance is no artefact. It is how the series says that the frequency is
# random, and the filter deletes that news. What remains is about the scatter of the *amplitude*
# alone. So sdlib filters only if you ask, and it warns when the growth has spoilt an answer:

# %%
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    response_moments(oscillator, [omega**2], held, DT)
print("sdlib warns:", caught[0].message)

# %% [markdown]
# ### The repair: don't expand the phase
#
# The *matrices* are gentle functions of $b$. Only $\cos\omega(b)\,t$ is not. So keep the two
# superpositions, which make a solve cheap, and solve the small model exactly for several $b$.
#
# Random samples clump and leave gaps, which is why it takes thousands. Spread them evenly instead:
# cut the distribution into slices of equal probability, and take the middle of each.

# %%
slices = special.ndtri((np.arange(32) + 0.5) / 32)  # the inverse of the normal distribution
picks = {"32 at random": np.random.default_rng(0).standard_normal(32), "32 spread evenly": slices}
misses = [
    abs(np.std([swing(held, 0.05 * b) for b in bs], axis=0) - true_swing).max() / true_swing.max()
    for bs in picks.values()
]
columns = {"samples": picks, "worst error ÷ peak": [f"{miss:.0%}" for miss in misses]}
Table("The undamped oscillator's standard deviation", columns)

# %% [markdown]
# For many variables, Sobol's **quasi-random** points do the same. They are most even in their first
# few coordinates, so those should be the ones that matter. Normal terms of unit variance stay so
# under any rotation, and sdlib picks the one whose first axes follow the gradients of the
# frequencies. Here are all three structures without damping, over all 1,024 steps. The reference
# has an error of a few per cent itself.

# %%
worst = {"perturbation": [], "filtered, r = 0.3": [], "256 quasi-random": []}
for name in STUDIES:
    arguments, options = way(name, 0, None, 2000)
    reference = motion_of(name, 0, None).std
    methods = "perturbation", Filtered("cosine", 0.3), QuasiRandom()
    for errors_of, method in zip(worst.values(), methods, strict=True):
        options |= {"dofs": setting(name)[2], "method": method}
        std = quietly(response_moments, *arguments, **options).std
        errors_of.append((peak(std - reference) / peak(reference)).max())
assert max(worst["256 quasi-random"]) < 0.1
columns = {method: [f"{error:.0%}" for error in each] for method, each in worst.items()}
Table("The deviation's worst gap from 2,000 samples, over their peak", {"": STUDIES} | columns)

# %% [markdown]
# ### The mean structure's modes are too smooth for stresses
#
# A cantilever is statically determinate. Load it slowly, and its stress follows from the bending
# moment and the section, whatever $E$ may be: a soft element simply strains more. So a random $E$
# gives **no** scatter of stress. But eight smooth modes can't strain one element more than its
# neighbours. On them, $E$ scatters, the strain doesn't, and the stress seems to. The rougher the
# field, the worse this is, so here we take $\ell = 2$ in.

# %%
patchy = RandomStructure.from_model(beam, RandomField("E", 0.05, correlation_length=2))
slowly = patchy, blow, np.minimum(np.arange(100) / 10, 1), 0.1
gauge = {"gauges": Gauges(beam, "stress", elements=[4], offset=-(10**0.5) / 2), "damping": damped}
ways = {
    "the paper's: 8 modes alone": quietly(response_moments, *slowly, basis=beam_modes, **gauge),
    "8 shapes that follow the casting": quietly(response_moments, *slowly, count=8, **gauge),
}
columns = {
    "shapes": [*ways, "beam theory"],
    "mean (psi)": [*(found.mean[-1, 0] for found in ways.values()), 6 * (80 - x[4]) * 6 / 10**1.5],
    "std (psi)": [*(round(found.std[-1, 0], 2) for found in ways.values()), 0],
}
Table("The outer fibre's stress in element 4, once the motion has died", columns, digits=3)

# %% [markdown]
# The repair is to let the shapes be random too. A mode is the static deflection under its own
# inertia forces, $K^0\phi_a$. Put those same forces on a casting, and it deflects by
# $K(b)^{-1} K^0\phi_a$: nearly its own mode, with every soft element straining as it should. That
# is one more static problem, whose series our `hierarchy` would give. sdlib uses these shapes
# unless you pass a `basis`, and adds the static response to the load that they leave out.
#
# ### The mesh changes the covariance
#
# The paper closes with a warning: the covariance of the elements' averages depends on the mesh, so
# one must try several. (Its eq. 20 would interpolate the field between nodes.) So far, each of our
# elements takes the field's value at its centre, and holds it all along. If the element is longer
# than $\ell$, the true field would have gone up and down within it, and partly cancelled. So a
# coarse mesh **overstates** the scatter, even though one element gives the *mean* beam's deflection
# exactly.
#
# It is better to give each element the *average* of the field. Its covariance is the mean of $S$
# over both elements, which we take on a fine grid. For the true answer, the tip's deflection is
# $\int P(L - x)^2/EI\,dx$, and $I \propto A^2$. So to first order it changes by the share
# $-2\int a(x)\,b(x)/A\,dx$, with the weight $a = 3(L - x)^2/L^3$. Square that and take the mean,
# and its variation is
#
# $$\frac{2}{A}\sqrt{\iint a(x)\,S(x, x')\,a(x')\,dx\,dx'}.$$

# %%
grid, meshes = (np.arange(1024) + 0.5) * 80 / 1024, [1, 2, 4, 8, 16, 32, 64, 128]
weights, panels = (80 - grid) ** 2 / ((80 - grid) ** 2).sum(), []
for length in 40, 2:
    fine = sd.stochastic.exponential_covariance(grid, 0.5, length)
    found = []
    for count in meshes:
        model = sd.structures.slender_cantilever(count)
        averaged = fine.reshape(count, -1, count, 1024 // count).mean(axis=(1, 3))
        by_average = RandomStructure.from_model(model, RandomField("section", covariance=averaged))
        for structure in random_area(model, length=length), by_average:
            ends = static_moments(structure, point_load(model, count, "uy"), dofs=3 * count - 2)
            found.append(100 * ends.std[0] / ends.nominal[0])
    limit = 100 * 2 / 10 * np.sqrt(weights @ fine @ weights)
    agree(f"For ℓ = {length}, the finest mesh and the integral", found[-1], limit, tolerance=1e-3)
    panel = Panel(
        "elements", "the tip's variation (%)", title=f"ℓ = {length} in", log="x", ylim=(0, 11)
    )
    panel.line(meshes, [limit] * len(meshes), "true", color="k", dashed=True)
    for k, label in enumerate(["centre values", "averages"]):
        panel.line(meshes, found[k::2], color=1 - k).points(meshes, found[k::2], label, color=1 - k)
    panels.append(panel)
figure(panels)

# %% [markdown]
# Centre values need elements no longer than about $\ell$, and a few of them in any case. With
# $\ell = 2$ in, four elements give more than twice the true scatter. Averages are close from four
# elements on, at either length.
#
# ## 7. Exercises
#
# Replace each `None`, and run that cell and the check below it. The check says what is off without
# giving the answer away.
#
# **Exercise 4.1 (by hand).** Two independent springs, each of mean stiffness 1 and variation 0.1,
# stand *side by side* under a unit force. Find the second-order mean and the first-order standard
# deviation of their stretch.
#
# <details><summary>Hint</summary>
#
# Side by side, stiffnesses add. So do the variances of independent variables.
#
# </details>

# %%
side_by_side = None  # (mean, standard deviation)

# %% nbgrader={"grade": true, "grade_id": "check-4-1", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("4.1", side_by_side)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-4-1", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 4.1</summary>
#
# They are one spring of mean 2 and variance 0.02, so its variation is $0.1/\sqrt2$. Section 2 then
# gives $0.5\,(1 + 0.005)$ and $0.5 \times 0.0707$.
#
# ```python
# side_by_side = 0.5025, 0.05 / np.sqrt(2)
# check("4.1", side_by_side)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 4.2.** Three bars hang from a ceiling and meet under a load of 1,000 lbf. Each bar's
# $E$ varies by 10 %, independently. What is the standard deviation of the middle bar's stress?
# Would it scatter if there were only the two outer bars? (A `correlation_length` of 0 makes
# elements independent, and `Gauges(hanger, "stress")` reads every bar.)
#
# <details><summary>Hint</summary>
#
# Section 6's `patchy` has a random $E$, and `static_moments` takes `gauges=`. With two bars, count
# the unknown forces and the equations of equilibrium.
#
# </details>

# %%
bars = sd.fem.PlaneTruss([(0, 3), (1, 3), (2, 3)], E=2e7, density=0.001, area=2)
hanger = sd.fem.Model([(-50, 0), (0, 0), (50, 0), (0, -50)], bars).with_support([0, 1, 2])
weight = point_load(hanger, 3, "uy", size=-1000)

middle_bar = None  # psi

# %% nbgrader={"grade": true, "grade_id": "check-4-2", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("4.2", middle_bar)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-4-2", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 4.2</summary>
#
# It is 14.9 psi, on a mean of about 293. A stiffer bar draws load from the others. With two bars,
# statics alone would fix the forces, and the stresses would not scatter at all.
#
# ```python
# moduli = RandomStructure.from_model(hanger, RandomField("E", 0.1, correlation_length=0))
# middle_bar = static_moments(moduli, weight, gauges=Gauges(hanger, "stress")).std[1]
# check("4.2", middle_bar)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 4.3.** Give the cantilever's area a correlation length of 5 in. How many terms keep
# 99 % of the variance of the tip's static deflection under `blow`? Answer with that number, and
# then compare it with what the area's own variance needs.
#
# <details><summary>Hint</summary>
#
# `random_area(beam, length=5).truncated(v)` keeps the largest $v$ terms. Compare the tip's variance
# from `static_moments` with that from all 32.
#
# </details>

# %%
enough = None  # terms, for the tip

# %% nbgrader={"grade": true, "grade_id": "check-4-3", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("4.3", enough)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-4-3", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 4.3</summary>
#
# Seven do for the tip, where the area needs 31 of its 32. The deflection is an integral of the
# flexibility, and terms that wiggle fast cancel in it.
#
# ```python
# grainy = random_area(beam, length=5)
# parts = [static_moments(grainy.truncated(v), blow, dofs=tip).variance[0] for v in range(1, 33)]
# enough = np.argmax(np.array(parts) >= 0.99 * parts[-1]) + 1
# check("4.3", enough)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 4.4.** Let the whole cantilever have *one* random area, with a variation of 0.05. Once
# the first mode's phase scatters by 0.7 rad, the series' deviation is a quarter too large, and
# sdlib warns. When is that? Predict it from the frequency alone, `beam_modes.omega[0]`.
#
# <details><summary>Hint</summary>
#
# With which power of the area does $\omega$ go? The phase is $\omega t$.
#
# </details>

# %%
horizon = None  # s

# %% nbgrader={"grade": true, "grade_id": "check-4-4", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("4.4", horizon)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-4-4", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 4.4</summary>
#
# Stiffness goes with $A^2$ and mass with $A$, so $\omega \propto \sqrt A$, and $\omega$ varies by
# 2.5 %. The phase scatters by $0.025\,\omega t$, which reaches 0.7 at 0.39 s: under five cycles.
# (Section 1's field does worse. There the root can be thin while the tip is heavy.)
#
# ```python
# horizon = 0.7 / (0.025 * beam_modes.omega[0])
# check("4.4", horizon)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 4.5 (open-ended).** The cantilever must carry 10 lbf at its tip, statically. The mean
# deflection plus three standard deviations may not pass 0.012 in, with $\alpha = 0.05$ and
# $\ell = 40$ in. The uniform beam just fails. Choose 32 areas that pass, with at most 90 % of its
# material. `with_areas` and `static_design_sensitivity` may help.
#
# <details><summary>Hint</summary>
#
# Where is the bending moment large? First choose a shape for the areas, and then scale it until it
# just passes.
#
# </details>

# %%
tapered = None  # 32 areas, from the root to the tip

# %% nbgrader={"grade": true, "grade_id": "check-4-5", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("4.5", tapered)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-4-5", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 4.5</summary>
#
# In the best design, a little more material helps equally wherever it goes. So thicken the elements
# whose sensitivity is large. As that goes with $1/A^3$, the cube root makes them all equal in one
# step. Then scale the whole to the limit. It takes 83 % of the material.
#
# ```python
# ten = point_load(beam, 32, "uy", size=10)
# gains = -static_design_sensitivity(random_area(beam), ten, tip, ALLOWED).mean
# shape = gains ** (1 / 3)
# trial = static_moments(random_area(with_areas(beam, shape)), ten, dofs=tip)
# tapered = shape * np.sqrt((trial.mean + 3 * trial.std) / ALLOWED)
# check("4.5", tapered)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 8. Summary
#
# - Expand the equations in the random variables. Every order has the mean structure on its left,
#   and $R + 2$ solves give the mean to second order and the covariance to first.
# - A few uncorrelated terms replace the variables, and a few modes the DOFs. For stresses, those
#   shapes must change with the casting.
# - One adjoint gives the sensitivity to every element at every instant. The rule for products gives
#   its moments.
# - In dynamics the small quantity is the scatter of the *phase*. Trust the series for statics, for
#   the first swings, and for the peak under enough damping.
# - The filter hides the growth, and understates the scatter. For a long record, sample evenly.
# - The mesh must resolve the field as well as the structure.
#
# ### On your own matrices
#
# Give the covariance of your variables, and a derivative for each. Here two Matrix Market files
# stand in for yours. All the stiffness varies by 5 %, and the damping by 20 %. A machine of 500 kg,
# with a standard deviation of 100 kg, sits on the portal's corner.

# %%
mine = sd.io.read_pair(data_file("portal_K.mtx"), data_file("portal_M.mtx"))
corner = np.eye(mine.K.shape[0])[9]  # in these files, the sway of the top left corner
uncertain = RandomStructure(
    mine.K,
    mine.M + 500 * np.diag(corner),
    np.diag([0.05, 100]) ** 2,
    dK=[mine.K, None],
    dM=[None, np.diag(corner)],
    damping_variation=0.2,
)
response_moments(uncertain, 1000 * corner, pulse(time), DT, damping=damped, dofs=[9])

# %% [markdown]
# Before you rely on a series, check it with a few samples. Here the mean is right, and the
# deviation about a tenth too large.

# %%
response_moments(
    uncertain,
    1000 * corner,
    pulse(time),
    DT,
    damping=damped,
    dofs=[9],
    method=QuasiRandom(),
)

# %% [markdown]
# **Next:** [lesson 5, condensation](05_condensation.ipynb).
