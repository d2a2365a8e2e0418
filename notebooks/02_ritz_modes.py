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
# # Lesson 2. Ritz modes in the frequency domain
#
# ## 1. The question
#
# A machine on the fourth floor of a ten-storey frame pushes sideways with 10 kN, at any speed up to
# 20 Hz. You need the motion at every speed. That is 150 equations for each, and a real model may
# have a million. **How few shapes can describe the whole response, and which shapes?**
#
# The usual answer is the lowest modes. But modes know nothing of the load. This lesson builds the
# shapes *from* the load, with no eigensolver, and needs far fewer of them.
#
# **You will learn to**
#
# - shrink a model onto any set of shapes, by the method of Rayleigh and Ritz;
# - generate Ritz vectors, and see why they work;
# - find a response in time by the FFT, and stop it from wrapping round;
# - handle a damper, which ties the modes together.
#
# **You need** the steady response of one oscillator, complex amplitudes and modes, as in [lesson
# 0](00_primer.ipynb), and the idea of a Fourier series. Lesson 1 is not needed. Allow 90 minutes
# for sections 1 to 6. Choose *Run → Run All Cells* to wake the sliders.
#
# **The paper** is K. J. Joo, *Ritz Mode Superposition Method in Frequency Domain* (in Korean).
# "Eq.", "Fig." and "Table" refer to it. Our copy is a scan, so a misprint may not be the author's.
#
# The frame has five nodes on each floor, counted from the left and from the ground up: the machine
# is at node 20, and the roof begins at node 50. A node has three DOFs, `ux`, `uy` and `rz`.
#
# | symbol | meaning | in the code |
# | --- | --- | --- |
# | $f\,g(t)$ | the load: a pattern in space, times a history | `f`, `history` |
# | $\omega$ | the load's frequency in rad/s; plots show $\omega/2\pi$ in Hz | `omega`, `hertz` |
# | $\hat u$ | complex amplitude of a motion $\hat u\,e^{i\omega t}$ | `u` |
# | $X$ | the basis: $L$ shapes of $n$ DOFs, one in each column | `X`, `count` |
# | $\lambda$, $\phi$ | eigenvalue (a natural $\omega^2$) and mode | `lam`, `shapes` |

# %%
from functools import cache, partial

import numpy as np
from scipy import linalg

import sdlib as sd
from sdlib.course import Table, agree, check, claim, data_file, printed_table, timings
from sdlib.fem import damper, point_load
from sdlib.ritz import ritz_vectors
from sdlib.viz import Explorer, Panel, Slider, draw, figure

frame = sd.structures.storey_frame(10)  # concrete, in N, m and kg
K, M = frame.K.toarray(), frame.M.toarray()
f, machine = point_load(frame, 20, "ux", size=10e3), frame.dof(20, "ux")
modes = sd.modes(K, M, 150)
damping = sd.Rayleigh.from_ratio(0.02, modes.omega[[0, 3]])  # 2 % in modes 1 and 4
C = damping.alpha * M + damping.beta * K

hertz = np.linspace(0, 20, 401)
omega = 2 * np.pi * hertz
steady = sd.frequency_response(K, M, f, omega, damping=damping)

response_panel = partial(
    Panel, "frequency (Hz)", "amplitude (mm)", log="y", xlim=(0, 20), ylim=(1e-3, 30)
)
curve = response_panel(title="Motion of the machine").line(hertz, 1000 * abs(steady[:, machine]))
figure([draw(frame, unit="m", title="The machine (dot)").points(0, 16, color=1), curve])

# %% [markdown]
# ## 2. Two masses, by hand
#
# Two unit masses hang from a wall in a chain of two unit springs. A unit force shakes the outer
# one, and there is no damping:
#
# $$K = \begin{bmatrix} 2 & -1 \\ -1 & 1 \end{bmatrix}, \qquad M = I, \qquad
# f = \begin{bmatrix} 0 \\ 1 \end{bmatrix}.$$
#
# Solving $(K - \omega^2 M)\,\hat u = f$ gives the outer mass the amplitude
#
# $$\hat u_2 = \frac{2 - \omega^2}{1 - 3\omega^2 + \omega^4} = 2 + 5\omega^2 + 13\omega^4 + \dots$$
#
# Now allow the chain just one shape $x$, so that $\hat u = x z$. It becomes a single oscillator,
# with stiffness $x^T K x$, mass $x^T M x$ and load $x^T f$.
#
# **The first mode**, $x = (1, 1.618)$, gives these as 1.382, 3.618 and 1.618:
#
# $$\hat u_2 \approx \frac{1.618^2}{1.382 - 3.618\,\omega^2} = 1.894 + 4.96\,\omega^2 + \dots$$
#
# Its resonance is exact, but it is 5 % wrong when nothing moves at all.
#
# **The static deflection**, $x = K^{-1} f = (1, 2)$, gives them as 2, 5 and 2:
#
# $$\hat u_2 \approx \frac{2^2}{2 - 5\,\omega^2} = 2 + 5\omega^2 + 12.5\,\omega^4 + \dots$$
#
# Two terms are exact, and the resonance, $\sqrt{2/5} = 0.632$, is only 2 % above the true 0.618.
# This shape is the first **Ritz vector**. It cost one static solution.
#
# Below, `agree` stops the notebook if two results differ by more than the stated fraction of their
# largest entry. Later, `claim` judges the paper, but reports a verdict and carries on.

# %%
chain, w = ([[2, -1], [-1, 1]], np.eye(2), [0, 1]), np.array([0, 0.2, 0.4, 0.6])
bases = {"exact": None, "first mode": sd.modes(*chain[:2], 1), "static": ritz_vectors(*chain, 1)}
outer = {name: sd.frequency_response(*chain, w, basis=X)[:, 1].real for name, X in bases.items()}

agree(
    "sdlib and the exact formula",
    outer["exact"],
    (2 - w**2) / (1 - 3 * w**2 + w**4),
    tolerance=1e-12,
)
agree("sdlib and the one-shape formula", outer["static"], 4 / (2 - 5 * w**2), tolerance=1e-12)
Table("Amplitude of the outer mass", {"ω (rad/s)": w} | outer, digits=4)

# %% [markdown]
# The static shape wins at low frequency, and the mode wins beside its own resonance. More Ritz
# vectors will give us both.
#
# ## 3. The derivation
#
# ### One solve for each frequency
#
# From here on $K$, $M$, $C$ and $f$ are the frame's. Under the load $f e^{i\omega t}$ it settles
# into $u = \hat u\,e^{i\omega t}$. Each time derivative brings down $i\omega$, so
# $M\ddot u + C\dot u + Ku = f e^{i\omega t}$ becomes (eqs. 2.7 and 2.8)
#
# $$(K + i\omega C - \omega^2 M)\,\hat u = f. \tag{I}$$
#
# The matrix changes with $\omega$ and must be factored afresh each time. That is slow but exact, so
# it will be our judge. We measure an error $\epsilon$ over the whole frame by its size
# $\sqrt{\bar\epsilon^T M \epsilon}$, relative to the size of the exact response at the same
# frequency. Weighting by mass lets metres and radians be added.


# %%
def solve_each(K, C, M, f, omega):
    """Return a row of amplitudes for each frequency."""
    return np.array([np.linalg.solve(K + 1j * w * C - w**2 * M, f) for w in omega])


def errors(u, exact):
    """Return the relative error at each frequency."""
    gap, size = ((v.conj() * (v @ M)).sum(axis=1).real for v in (u - exact, exact))
    return np.sqrt(gap / size)


exact = solve_each(K, C, M, f, omega)
agree("sdlib and our own solves", steady, exact, tolerance=1e-9)

# %% [markdown]
# ### Rayleigh and Ritz: allow only a few shapes
#
# Choose $L$ shapes, and let the frame move only in combinations of them: $\hat u = Xz$ (eq. 2.9).
# With $L$ unknowns we can't satisfy $n$ equations, so some force is left out of balance:
#
# $$p = f - (K + i\omega C - \omega^2 M)\,Xz.$$
#
# Think of $p$ as the reaction of the constraints that forbid all other motions. Ideal constraints
# do no work in the motions that they allow, so $X^T p = 0$. That makes $L$ equations (eq. 2.10):
#
# $$(X^T K X + i\omega\,X^T C X - \omega^2 X^T M X)\,z = X^T f. \tag{II}$$
#
# Two facts follow. If the exact response is a combination of the shapes, it has $p = 0$, and (II)
# finds it. And only the *span* of the shapes matters, since mixing the columns of $X$ merely
# renames $z$. Try the 20 lowest modes, although only 11 lie below 20 Hz.


# %%
def projected(X, C, f, omega):
    """Return the response when only the columns of X may move."""
    return solve_each(X.T @ K @ X, X.T @ C @ X, X.T @ M @ X, X.T @ f, omega) @ X.T


by_modes = projected(modes.shapes[:, :20], C, f, omega)
print(f"{(modes.hertz < 20).sum()} modes lie below 20 Hz.")
print(f"20 modes leave an error of up to {errors(by_modes, exact).max():.1%}.")

# %% [markdown]
# ### Which shapes does the load call for?
#
# Leave out damping for a moment, and move the inertia in (I) to the right:
#
# $$\hat u = K^{-1} f + \omega^2 K^{-1} M\hat u.$$
#
# Put this equation into its own right side, again and again:
#
# $$\hat u = r_0 + \omega^2 r_1 + \omega^4 r_2 + \dots, \qquad
# r_0 = K^{-1} f, \quad r_j = K^{-1} M r_{j-1}. \tag{III}$$
#
# The static deflection $r_0$ neglects inertia. The next vector, $r_1$, is the static deflection
# under that neglected inertia, and so on. **The vectors don't depend on $\omega$**, and one
# factorisation of $K$ gives them all.
#
# Rayleigh damping, $C = \alpha M + \beta K$, changes nothing in them. The matrix in (I) is then
#
# $$(1 + i\omega\beta)(K - \theta M), \qquad
# \theta = \frac{\omega^2 - i\omega\alpha}{1 + i\omega\beta},$$
#
# so the series has the same $r_j$, with powers of $\theta$ in place of $\omega^2$.
#
# The series itself diverges above the first resonance. So we keep its vectors, throw away its
# coefficients, and let (II) find better ones. One obstacle remains. Each multiplication by
# $K^{-1}M$ scales mode $j$ by $1/\lambda_j$, which favours the first mode, until all the vectors
# point the same way:

# %%
factored = linalg.cho_factor(K)
static = partial(linalg.cho_solve, factored)  # static(f) is K⁻¹f


def unit(x):
    return x / np.sqrt(x @ M @ x)


raw = [unit(static(f))]
for _ in range(5):
    raw.append(unit(static(M @ raw[-1])))
# With M = RᵀR, the diagonal of a QR factorisation holds the size of each column's new part.
new = abs(np.linalg.qr(linalg.cholesky(M) @ np.transpose(raw))[1].diagonal())
Table("The part of rⱼ that no earlier vector has", {"j": range(6), "part": new}, digits=1)

# %% [markdown]
# Each step loses more digits than the last, so from $r_7$ on nothing but rounding is new. The cure
# is Gram–Schmidt: strip from each vector what the earlier ones already hold, *before* making the
# next. If the $x_j$ have $x_j^T M x_j = 1$ and $x_j^T M x_k = 0$, the part of a vector $x$ along
# $x_j$ is $(x_j^T M x)\,x_j$. So
#
# $$K x^* = M x_{l-1}, \qquad x^{**} = x^* - \sum_{j < l} (x_j^T M x^*)\,x_j, \qquad
# x_l = \frac{x^{**}}{\sqrt{x^{**T} M x^{**}}}.$$
#
# Each $x_l$ is $r_{l-1}$ plus earlier vectors, apart from scale, so the span is unchanged. These
# are the **Ritz vectors**. We subtract twice, because the first pass leaves its own rounding.


# %%
def new_part(x, X):
    for _ in range(2):
        x = x - X @ (X.T @ M @ x)
    return unit(x)


def ritz(f, count):
    X = unit(static(f))[:, None]
    for _ in range(count - 1):
        X = np.column_stack([X, new_part(static(M @ X[:, -1]), X)])
    return X


vectors = ritz(f, 30)
agree("XᵀMX and I", vectors.T @ M @ vectors, np.eye(30), tolerance=1e-12)
agree("sdlib's vectors and ours", ritz_vectors(K, M, f, 30), vectors, tolerance=1e-6)

by_ritz = projected(vectors[:, :20], C, f, omega)
print(f"20 Ritz vectors leave an error of up to {errors(by_ritz, exact).max():.3%}.")

# %% [markdown]
# Here are the first five beside the first five modes, as in the paper's Fig. 1.

# %%
top = [draw(frame, shape=vectors[:, j], title=f"Ritz vector {j + 1}") for j in range(5)]
bottom = [draw(frame, shape=modes.shapes[:, j], title=f"Mode {j + 1}") for j in range(5)]
figure(top + bottom, columns=5)

# %% [markdown]
# The first Ritz vector bends up to the fourth floor and rides along above it: it knows where the
# load is. Mode 5 bounces vertically, and the sideways machine hardly excites it. A basis of
# modes pays for such shapes in full, while the Ritz vectors put them off until they matter.
#
# ### The paper's Table 1
#
# The paper has a variant. It keeps a *residual* $u_l$, the part of the static deflection that the
# vectors don't yet cover, and makes each new vector from the inertia of that:
#
# 1. Solve $K u_1 = f$, and scale $u_1$ to get $x_1$.
# 2. For $l = 2, 3, \dots$, update $u_l = u_{l-1} - (x_{l-1}^T M u_{l-1})\,x_{l-1}$.
# 3. Solve $K x^* = M u_l$, and get $x_l$ by Gram–Schmidt.
#
# Run it as printed.

# %%
u1 = static(f)
x1 = unit(u1)
u2 = u1 - (x1 @ M @ u1) * x1

left = linalg.norm(u2) / linalg.norm(u1)
claim("Table 1 gives a second vector", left > 1e-12, f"u₂ is {left:.10f} times the size of u₁")

# %% [markdown]
# It stops at once. Since $x_1$ *is* $u_1$, nothing is left over, and $x_2$ would be $0/0$. (A
# program may carry on with the rounding errors in $u_2$, and make vectors that have nothing to do
# with the load.)
#
# The plain recurrence above is one repair. To keep the residual, change two lines: make even the
# first vector from inertia, $K x^* = M u_1$, and add the final residual as the *last* vector. The
# first $L - 1$ vectors then span $r_1 \dots r_{L-1}$, and the last one brings back $r_0$. That is
# the same span in another order, so it must give the same response.


# %%
def mended_table1(f, count):
    u, X = static(f), np.empty((len(f), 0))
    for _ in range(count - 1):
        x = new_part(static(M @ u), X)
        u, X = u - (x @ M @ u) * x, np.column_stack([X, x])
    return np.column_stack([X, new_part(u, X)])


X = mended_table1(f, 8)
agree("sdlib's and ours", ritz_vectors(K, M, f, 8, method="residual"), X, tolerance=1e-8)
agree(
    "The responses on the mended Table 1 and on the plain vectors",
    projected(X, C, f, omega),
    projected(vectors[:, :8], C, f, omega),
    tolerance=1e-8,
)

# %% [markdown]
# ### Uncouple the small system
#
# Equation (II) still needs a small solve at each frequency. We can remove that too. Since
# $X^T M X = I$, the reduced structure has the eigenproblem
#
# $$(X^T K X)\,Y = Y\Lambda, \qquad Y^T Y = I,$$
#
# which is only $L \times L$. The columns $\psi_j$ of $\Psi = XY$ are the **Ritz modes**. They span
# the same space as $X$, and have $\Psi^T M\Psi = I$ and $\Psi^T K\Psi = \Lambda$. So they make
# Rayleigh damping diagonal too, and with $\hat u = \Psi y$ each line of (II) stands alone
# (eqs. 2.16 to 2.19):
#
# $$\left[\lambda_j + i\omega(\alpha + \beta\lambda_j) - \omega^2\right] y_j = \psi_j^T f.$$
#
# A frequency now costs $L$ divisions. We write the code for $s = i\omega$, which section 6 will
# put to use.


# %%
def ritz_modes(X):
    lam, Y = linalg.eigh(X.T @ K @ X)
    return lam, X @ Y


def modal_amplitudes(lam, loads, damping, s):
    """Return y, with a row for each s and a column for each mode."""
    s = s[:, None]
    return loads / (lam + s * (damping.alpha + damping.beta * lam) + s**2)


lam, Psi = ritz_modes(vectors[:, :20])
uncoupled = modal_amplitudes(lam, Psi.T @ f, damping, 1j * omega) @ Psi.T
ours = sd.frequency_response(K, M, f, omega, damping=damping, basis=vectors[:, :20])
agree("The divisions and (II)", uncoupled, by_ritz, tolerance=1e-9)
agree("sdlib and the divisions", ours, uncoupled, tolerance=1e-9)

columns = {"mode": range(1, 7), "true": modes.hertz[:6]}
for count in 2, 4, 6:
    found = np.sqrt(ritz_modes(vectors[:, :count])[0]) / (2 * np.pi)
    columns[f"{count} vectors"] = [*found, *[""] * (6 - count)]
Table("Natural frequencies (Hz)", columns, digits=4)

# %% [markdown]
# Constraints can only stiffen a structure, so each frequency comes down to a true one from above,
# the lowest first. The highest Ritz mode is no true mode. It stands in for all those left out.
#
# ### From frequency to time: the eight steps
#
# Take $N$ samples $g_k$ of any history, $\Delta t$ apart. The fast Fourier transform (FFT) writes
# them as a sum of harmonics, with $\omega_m = 2\pi m / (N\Delta t)$:
#
# $$\hat g_m = \sum_k g_k\,e^{-i\omega_m t_k}, \qquad
# g_k = \frac1N \sum_m \hat g_m\,e^{+i\omega_m t_k}.$$
#
# We know the response to each harmonic $e^{+i\omega_m t}$, and the structure is linear. So multiply
# each $\hat g_m$ by its response, and add them up with the inverse FFT. (For a real history, half
# of the harmonics are the conjugates of the rest, and `rfft` leaves them out.) That completes the
# paper's method, which it lists as eight steps. Step 1 is to build $K$, $M$, $C$ and $f$.


# %%
def eight_steps(history, dt, count, damping):
    X = ritz(f, count)  # 2. the Ritz vectors
    small = X.T @ K @ X  # 3. reduce
    lam, Y = linalg.eigh(small)  # 4. the small eigenproblem
    Psi = X @ Y  # 5. go over to the Ritz modes
    loads = Psi.T @ f  # 6. one equation for each
    s = 2j * np.pi * np.fft.rfftfreq(len(history), dt)  # 7. transform, divide, transform back
    spectrum = np.fft.rfft(history)[:, None] * modal_amplitudes(lam, loads, damping, s)
    y = np.fft.irfft(spectrum, len(history), axis=0)
    return y @ Psi.T  # 8. add up the modes


# %% [markdown]
# The judge should know nothing of Ritz or Fourier, so we step the full model through time. Let
# $u$ and the velocity $v$ change by $\Delta u$ and $\Delta v$ in one step. Integrate $\dot u = v$
# and the equation of motion over that step, by the trapezoidal rule:
#
# $$\Delta u = \frac{\Delta t}{2}(2v + \Delta v), \qquad
# M\Delta v + C\Delta u + \frac{\Delta t}{2} K(2u + \Delta u) = \frac{\Delta t}{2} f\,(g_k +
# g_{k+1}).$$
#
# The first gives $\Delta v = 2\Delta u/\Delta t - 2v$. Put that into the second:
#
# $$\left(K + \frac{2}{\Delta t} C + \frac{4}{\Delta t^2} M\right)\Delta u
# = f\,(g_k + g_{k+1}) - 2Ku + \frac{4}{\Delta t} Mv.$$
#
# This is **Newmark's** method of average acceleration. It lengthens each period a little, by
# $\lambda\Delta t^2/12$ of itself, so the step must be short. The load is a blow of 0.3 s, and the
# damping is raised to 20 %, for a reason that section 6 reveals.


# %%
def newmark(history, dt, C):
    step = linalg.inv(K + 2 / dt * C + 4 / dt**2 * M)
    u, v = np.zeros((len(history), len(K))), np.zeros(len(K))
    for k in range(len(history) - 1):
        change = step @ (f * (history[k] + history[k + 1]) - 2 * K @ u[k] + 4 / dt * M @ v)
        u[k + 1], v = u[k] + change, 2 / dt * change - v
    return u


dt = 0.002
t = dt * np.arange(4000)
blow = np.sin(np.pi * np.clip((t - 2) / 0.3, 0, 1)) ** 2
heavy = sd.Rayleigh.from_ratio(0.2, modes.omega[[0, 3]])

by_fft = eight_steps(blow, dt, 10, heavy)
stepped = newmark(blow, dt, heavy.alpha * M + heavy.beta * K)
agree("The eight steps and Newmark", by_fft, stepped, tolerance=1e-3)

respond = partial(sd.time_response, K, M, f, blow, dt, damping=heavy)
agree("sdlib's Newmark and ours", respond(method="newmark"), stepped, tolerance=1e-9)
for method in "fft", "exact":
    ours = respond(method=method, basis=vectors[:, :10])
    agree(f"sdlib's {method} and the eight steps", ours, by_fft, tolerance=1e-3)

# %% [markdown]
# sdlib's third method, `"exact"`, solves each mode's equation in closed form over each step, for a
# load that is straight between its samples. It is the default.
#
# **Mind the signs.** Our copy prints $e^{+i\omega t}$ both in the transform (eq. 2.5) and in its
# inverse (eq. 2.28), so one doesn't undo the other. Their discrete forms, eqs. 2.6b and 2.29b, are
# a true pair, but they build the load from $e^{-i\omega t}$, while eq. 2.8 was derived for
# $e^{+i\omega t}$. Now $\omega \to -\omega$ alters only the term $i\omega C$. So the damping
# changes its sign, and the frame rings *before* it is hit:

# %%
lam, Psi = ritz_modes(vectors[:, :10])
s = 2j * np.pi * np.fft.fftfreq(len(t), dt)
gain = modal_amplitudes(lam, Psi.T @ f, heavy, s) @ Psi[machine]
as_printed = np.fft.fft(gain * np.fft.ifft(blow)).real  # e^(+iωt) first, then e^(−iωt)

motion = Panel("t (s)", "motion of the machine (mm)", title="The blow lasts from 2 to 2.3 s")
motion.line(t, 1000 * by_fft[:, machine], "eight steps").line(t, 1000 * as_printed, "printed signs")
motion.line(t, 1000 * stepped[:, machine], "Newmark", color="black", dashed=True)

# %%
early = abs(as_printed[t < 2]).max() / abs(stepped[:, machine]).max()
claim(
    "Eqs. 2.6b, 2.8 and 2.29b fit together",
    early < 0.01,
    f"{early:.0%} of the peak before the blow",
)

# %% [markdown]
# ### A damper ties the modes together
#
# Brace the right bay of the first storey with a viscous damper. It acts on one DOF, so $C$ is no
# longer a sum of $M$ and $K$, and $\Psi^T C\Psi$ is a full matrix. No real shapes make all three
# matrices diagonal.
#
# The paper's way out is to double the unknowns. It doubles those of the full model, and then needs
# special vectors to reduce it (section 6). We reduce first, which keeps the model small and real.
# With $\tilde C = \Psi^T C\Psi$, take the state $w = (\dot y, y)$. The equation of motion, together
# with $\dot y - \dot y = 0$, is then of first order (eqs. 2.20 and 2.21, with $M = I$):
#
# $$\dot w + Aw = d\,g(t), \qquad
# A = \begin{bmatrix} \tilde C & \Lambda \\ -I & 0 \end{bmatrix}, \qquad
# d = \begin{bmatrix} \Psi^T f \\ 0 \end{bmatrix}.$$
#
# Now there is only one matrix to make diagonal. If $A = V D V^{-1}$, with complex eigenvalues $D_j$
# and eigenvectors in $V$, then $\hat w = Vq$ turns $(i\omega I + A)\,\hat w = d$ into
# (eqs. 2.24b and 2.25)
#
# $$(i\omega + D_j)\,q_j = (V^{-1} d)_j.$$
#
# (Eq. 2.25 multiplies by a transposed eigenvector. Since $A$ is not symmetric, that has to be a
# *left* eigenvector, which is a row of $V^{-1}$.)


# %%
def first_order(lam, small_C, loads):
    one = np.eye(len(lam))
    return np.block([[small_C, np.diag(lam)], [-one, 0 * one]]), np.append(loads, 0 * loads)


def by_eigenvectors(A, d, omega):
    """Return y, the lower half of the state, with a row for each frequency."""
    D, V = np.linalg.eig(A)
    return (np.linalg.solve(V, d) / (1j * omega[:, None] + D)) @ V[len(A) // 2 :].T


brace = damper(frame, 9, "ux", 1.0).toarray()  # 1 N·s/m, from the first floor to the ground
braced = C + 5e7 * brace
lam, Psi = ritz_modes(vectors[:, :20])
A, d = first_order(lam, Psi.T @ braced @ Psi, Psi.T @ f)

reference = projected(Psi, braced, f, omega)
ours = sd.frequency_response(K, M, f, omega, damping=braced, basis=Psi)
agree(
    "The first-order route and (II)",
    by_eigenvectors(A, d, omega) @ Psi.T,
    reference,
    tolerance=1e-9,
)
agree("sdlib and (II)", ours, reference, tolerance=1e-9)

# %% [markdown]
# So we can solve the *reduced* model with any damping. Whether these 20 vectors are still a good
# basis is another matter, which section 6 takes up.
#
# ## 4. The paper's example and claims
#
# From here on sdlib does the work. Read this section for its tables and pictures.
#
# ### Table 2: Ritz vectors against modes
#
# The paper shakes a sheet of six plane-stress quadrilaterals with a harmonic load, and lists the
# first peak of one vertical displacement. It gives $E = 10^5$, $\nu = 0.25$, $\rho = 10$, the
# thickness 0.01 and a lumped mass, and its table ends at 18 DOFs. The shape, load, frequency and
# damping were in a drawing that our copy has lost. **So its numbers can't be reproduced.** We test
# its conclusions on a stand-in, with nothing fitted:
#
# - a cantilever of 3 × 2 squares, each of side 10 (we call the units SI);
# - a vertical force $\sin\omega t$ at the top free corner, from rest, and that corner's motion;
# - $\omega$ halfway between the first two natural frequencies;
# - Rayleigh damping, 2 % in modes 1 and 3.
#
# Plain modes are a weak rival. The usual mend is a **static correction**: let the modes left out
# respond as if they had no inertia. That adds a part of $K^{-1}f$. So we also try $L - 1$ modes
# together with $K^{-1}f$, which is the correction at its best: (II) gives it inertia as well.

# %%
sheet = sd.structures.cantilever_sheet()
sheet_modes = sd.modes(sheet.K, sheet.M, 18)
sheet_damping = sd.Rayleigh.from_ratio(0.02, sheet_modes.omega[[0, 2]])
push, corner = point_load(sheet, 11, "uy"), sheet.dof(11, "uy")
seconds = 0.005 * np.arange(600)
NAMES = "Ritz vectors", "modes", "modes + static"


def three_bases(model, found, load, most):
    """Return the rivals. The first L columns of each are its basis of size L."""
    corrected = np.column_stack([sd.factorize(model.K).solve(load), found.shapes])
    rivals = ritz_vectors(model.K, model.M, load, most), found.shapes, corrected
    return {name: X[:, :most] for name, X in zip(NAMES, rivals, strict=True)}


def corner_motion(w, basis, method="fft"):
    options = {"damping": sheet_damping, "basis": basis, "dofs": corner, "method": method}
    return sd.time_response(sheet.K, sheet.M, push, np.sin(w * seconds), 0.005, **options)[:, 0]


def first_peak(u):
    k = np.argmax(np.diff(u) < 0)
    return u[k], seconds[k]


sheet_bases, shake = three_bases(sheet, sheet_modes, push, 18), sheet_modes.omega[:2].mean()
full = corner_motion(shake, None, "exact")
for name, X in sheet_bases.items():
    agree(f"18 {name} by FFT and the full model", corner_motion(shake, X), full, tolerance=1e-4)

traces = Panel("t (s)", "motion of the corner (mm)", title="Three vectors of each kind")
for name, X in sheet_bases.items():
    traces.line(seconds, 1000 * corner_motion(shake, X[:, :3]), name)
traces.line(seconds, 1000 * full, "full model", color="black", dashed=True)
figure(
    [
        draw(sheet, unit="m", title="The stand-in, loaded at the dot").points(30, 20, color=1),
        traces,
    ]
)


# %%
@cache
def peaks(w, name):
    """Return the first peak and its time, for 1 to 18 vectors."""
    X = sheet_bases[name]
    return np.array([first_peak(corner_motion(w, X[:, :count])) for count in range(1, 19)]).T


table2 = printed_table("ritz", 2)
columns = {"vectors": range(1, 19), "paper: ritz": [""] * 18, "paper: modes": [""] * 18}
for kind, count, peak, at in zip(*table2.values(), strict=True):
    columns[f"paper: {kind}"][count - 1] = f"{1000 * peak:.2f} at {at:.2f}"
for name in NAMES:
    columns[f"ours: {name}"] = [f"{1000 * u:.2f} at {at:.3f}" for u, at in peaks(shake, name).T]
Table("Table 2: the first peak (mm) and its time (s)", columns)

# %% [markdown]
# The structures differ, so compare each column with its own last row.


# %%
def peak_errors(w, name):
    return abs(peaks(w, name)[0] / first_peak(corner_motion(w, None, "exact"))[0] - 1)


box = {"xlabel": "vectors", "ylabel": "error of the peak (%)", "log": "y", "ylim": (1e-3, 100)}
theirs = Panel(title="The paper", xlim=(0, 18), **box)
ours = Panel(title="The stand-in", xlim=(0, 18), **box)
printed_errors = {}
for name, key in zip(NAMES, ["ritz", "modes"], strict=False):
    peak = table2["peak"][table2["basis"] == key]
    printed_errors[name] = abs(peak[:-1] / peak[-1] - 1)
    theirs.line(range(1, len(peak)), 100 * printed_errors[name], name)
for name in NAMES:
    ours.line(range(1, 18), 100 * peak_errors(shake, name)[:-1], name)
figure([theirs, ours])


# %%
def enough(misses):
    """Return the least count from which on all `misses` are under 1 %. They begin at 1 vector."""
    return max((count + 1 for count, miss in enumerate(misses, 1) if miss >= 0.01), default=1)


cases = {"the paper": printed_errors}
speeds = {
    "ours, at half of mode 1": sheet_modes.omega[0] / 2,
    "ours, between modes 1 and 2": shake,
    "ours, between modes 3 and 4": sheet_modes.omega[2:4].mean(),
}
for case, w in speeds.items():
    cases[case] = {name: peak_errors(w, name) for name in NAMES}

columns = {"load": cases}
for name in NAMES:
    columns[name] = [enough(misses[name]) if name in misses else "" for misses in cases.values()]
columns["error on 4 Ritz vectors"] = [f"{c['Ritz vectors'][3]:.1%}" for c in cases.values()]
columns["error on 16 modes"] = [f"{c['modes'][15]:.1%}" for c in cases.values()]
Table("Vectors from which on the peak is within 1 %", columns)

# %%
few, many = ([enough(cases[case][name]) for case in speeds] for name in NAMES[:2])
claim(
    "Five Ritz vectors do what takes most of the modes",
    max(few) <= 5 and min(many) > 9,
    f"1 % takes {min(few)} to {max(few)} Ritz vectors, or {min(many)} to {max(many)} of 18 modes",
    stand_in=True,
)

# %% [markdown]
# The paper's conclusion holds at our three frequencies, though five is no magic number: other loads
# need a vector or two more. The *time* of the peak also settles sooner with Ritz vectors, as it
# says. Its single rows don't carry over. Ours is not always within 1 % at four vectors, and never
# 24 % off at 16 modes. That needs two top modes that carry a quarter of the response, which is a
# trait of the lost model.
#
# But look at the green curve: **with a static correction, modes do about as well here.** Most of
# what Ritz vectors gain over plain modes, they gain by holding the static deflection. They pull
# ahead of the fair rival for a faster load, or for more digits. And they cost one solve each, while
# modes need an eigensolver.
#
# ### The closing claim: damping and narrow spectra
#
# The paper ends by saying that its method gets more efficient as the damping grows, up to
# overdamped structures, and as the load has fewer frequencies. It gives no evidence, so we test it
# on the frame. The work has two parts: $L$ solves for the basis, and then $L$ divisions for each
# frequency. Here is the $L$ that keeps the error under 1 %.

# %%
ratios = [0.005, 0.02, 0.1, 0.3, 1, 3]
rivals = three_bases(frame, modes, f, 30)


def rayleigh(ratio):
    return sd.Rayleigh.from_ratio(ratio, modes.omega[[0, 3]])


@cache
def study(ratio, name):
    """Return the machine's motion and the frame's error, with a row for each of 1 to 30 vectors."""
    solve = partial(sd.frequency_response, frame.K, frame.M, f, omega, damping=rayleigh(ratio))
    truth = solve(basis=modes)
    responses = [solve(basis=rivals[name][:, :count]) for count in range(1, 31)]
    return {
        "exact": truth[:, machine],
        "motion": np.array([u[:, machine] for u in responses]),
        "error": np.array([errors(u, truth) for u in responses]),
    }


def worst_errors(ratio, name, band):
    return study(ratio, name)["error"][:, band].max(axis=1)


bands = {
    "0 to 2 Hz": hertz <= 2,
    "0 to 20 Hz": hertz <= 20,
    "2 Hz alone": hertz == 2,
    "20 Hz alone": hertz == 20,
}
needed = {
    name: [enough(worst_errors(ratio, "Ritz vectors", band)) for ratio in ratios]
    for name, band in bands.items()
}
Table("Ritz vectors for an error under 1 %", {"damping (%)": 100 * np.array(ratios)} | needed)

# %%
wide = needed["0 to 20 Hz"]
claim(
    "More damping makes the method more efficient",
    (np.diff(wide) <= 0).all() and wide[-1] < wide[0],
    f"up to 20 Hz, the vectors fall from {wide[0]} to {wide[-1]}",
    stand_in=True,
)

# %%
one_line, whole_band = needed["20 Hz alone"][1], needed["0 to 20 Hz"][1]
claim(
    "A load of fewer frequencies makes the method more efficient",
    one_line < whole_band,
    f"20 Hz alone needs {one_line} vectors, and all of 0 to 20 Hz needs {whole_band}",
    stand_in=True,
)

# %% [markdown]
# Damping flattens the resonances, so there is less detail to match. But the few per cent of a real
# building save little, and at low frequency there is nothing to save.
#
# Fewer frequencies mean fewer divisions too. But divisions are cheap, and on the costly part a
# narrow spectrum saves little: 20 Hz alone takes far more vectors than all of 0 to 2 Hz. **The
# highest frequency sets the size of the basis.** The vectors find the modes from the lowest up, and
# must take in each one that the load excites on the way. Exercise 2.4 gets round that.
#
# Beside solving (I) directly, the method even gains most with *many* frequencies, since the basis
# must be paid for first. Here is a frame of 100 storeys, up to 5 Hz. These figures change from run
# to run, so they get no verdict.

# %% tags=["nbval-ignore-output"]
tower = sd.structures.storey_frame(100)
on_tower = tower.K, tower.M, point_load(tower, 500, "ux")
roof_row = tower.dof(500, "ux")


def tower_sweep(lines, reduce):
    basis = ritz_vectors(*on_tower, 48) if reduce else None
    w = np.linspace(10 * np.pi, 0, lines)
    return sd.frequency_response(*on_tower, w, damping=damping, basis=basis, dofs=[roof_row])


agree("48 vectors and 1,500 DOFs", tower_sweep(100, True), tower_sweep(100, False), tolerance=1e-6)
lines, direct, reduced = [1, 10, 100, 1000], [], []
for count in lines:
    calls = {way: partial(tower_sweep, count, way == "Ritz") for way in ("direct", "Ritz")}
    for column, time in zip((direct, reduced), timings(calls, repeats=1).values(), strict=True):
        column.append(round(1000 * time))
Table(
    "Time (ms)", {"frequencies": lines, "direct, banded": direct, "Ritz, basis included": reduced}
)

# %% [markdown]
# ## 5. Predict, then move the sliders
#
# ### How many vectors does a range of frequencies need?
#
# The left picture shows the machine's motion, on Ritz vectors and exact (dashed). The middle one
# shows the frame's error on each kind of basis, with a line at the top of your range. The right one
# shows the worst error below that line. Errors below $10^{-8}$ or above 10 are out of sight, and
# for $L = 1$ the Ritz curve lies under the green one, which is then the same.
#
# **Predict:** as you add Ritz vectors, does the error shrink everywhere alike? Which basis wins if
# you need 1 %, and which if you need six digits?

# %%
for ratio in ratios:  # computed once, so that the sliders only have to look things up
    for name in NAMES:
        study(ratio, name)
error_panel = partial(Panel, ylabel="relative error", log="y", ylim=(1e-8, 10))


def accuracy(count, top, percent):
    ratio = percent / 100
    return {
        "motion": study(ratio, "Ritz vectors")["motion"][count - 1],
        "exact": study(ratio, "Ritz vectors")["exact"],
        "errors": np.array([study(ratio, name)["error"][count - 1] for name in NAMES]),
        "worst": np.array([worst_errors(ratio, name, hertz <= top) for name in NAMES]),
    }


def draw_accuracy(data):
    count, top = data["count"], data["top"]
    motion = response_panel(title="The machine").rule(top)
    motion.line(hertz, 1000 * abs(data["motion"]))
    motion.line(hertz, 1000 * abs(data["exact"]), color="black", dashed=True)
    error = error_panel("frequency (Hz)", title=f"L = {count}", xlim=(0, 20)).rule(top)
    worst = error_panel("vectors", title=f"Worst up to {top} Hz", xlim=(0, 30)).rule(count)
    for k, name in enumerate(NAMES):
        error.line(hertz, data["errors"][k], name)
        worst.line(range(1, 31), data["worst"][k])
    return [motion, error, worst]


sliders = {
    "count": Slider("vectors", range(1, 31), start=8),
    "top": Slider("top of the range (Hz)", range(1, 21), start=10),
    "percent": Slider("damping (%)", [100 * ratio for ratio in ratios], start=2),
}
convergence = Explorer(accuracy, draw_accuracy, sliders)
convergence

# %% [markdown]
# The accurate range grows from the left, by about one resonance for every two Ritz vectors. Inside
# it the error falls steeply, since each vector matches one more term of (III). At the loaded DOF
# it matches *two* more, as we saw by hand in section 2. That is why the machine's curve looks exact
# well before the rest of the frame is.
#
# For 1 % up to 10 Hz, the corrected modes nearly keep up. But they match only the first term, and
# gain further digits slowly. Plain modes are wrong even at 0 Hz.
#
# You needn't guess the count. Give sdlib a range and a tolerance, and it adds vectors until a
# larger basis no longer changes the answer.

# %%
basis = ritz_vectors(K, M, f, omega_range=2 * np.pi * 20, tolerance=1e-6, damping=damping)
ours = sd.frequency_response(K, M, f, omega, damping=damping, basis=basis)
print("The true error is below the estimate:", errors(ours, exact).max() < basis.error)
basis

# %% [markdown]
# ### What if the load moves?
#
# Modes serve every load alike. Ritz vectors were made for one. Move the machine to another floor,
# and either keep the vectors made for floor 4, or make new ones.
#
# **Predict:** once the machine has moved, do the vectors made for floor 4 still find the
# resonances? Do they find what lies between?


# %%
@cache
def on_floor(floor):
    load = point_load(frame, 5 * floor, "ux", size=10e3)
    truth = sd.frequency_response(frame.K, frame.M, load, omega, damping=damping, basis=modes)
    return load, truth, ritz_vectors(frame.K, frame.M, load, 30)


def moved(floor, count):
    load, truth, fresh = on_floor(floor)
    results = {"exact": truth[:, load.argmax()]}
    for name, X in ("new", fresh), ("old", on_floor(4)[2]), ("modes", modes.shapes):
        lam, Psi = ritz_modes(X[:, :count])
        u = modal_amplitudes(lam, Psi.T @ load, damping, 1j * omega) @ Psi.T
        results |= {name: u[:, load.argmax()], f"{name} error": errors(u, truth)}
    return results


def draw_moved(data):
    motion = response_panel(title=f"The machine on floor {data['floor']}")
    error = error_panel("frequency (Hz)", title=f"L = {data['count']}", xlim=(0, 20))
    for name, label in ("new", "made for this floor"), ("old", "made for floor 4"):
        motion.line(hertz, 1000 * abs(data[name]))
        error.line(hertz, data[f"{name} error"], label)
    error.line(hertz, data["modes error"], "modes", color="0.6")
    return [motion.line(hertz, 1000 * abs(data["exact"]), "exact", color="k", dashed=True), error]


for floor in range(1, 11):
    on_floor(floor)
sliders = {
    "floor": Slider("the machine's floor", range(1, 11), start=8),
    "count": Slider("vectors", range(1, 31), start=12),
}
position = Explorer(moved, draw_moved, sliders)
position

# %% [markdown]
# The old vectors hold the low modes, so they find the resonances. But they lack the new static
# deflection, and are now often worse than modes. If a load can take several forms, pass them all as
# columns: `ritz_vectors(K, M, loads, count)` starts from each.
#
# ## 6. Where the method fails
#
# ### The FFT wraps round
#
# A sum of the harmonics $\omega_m$ repeats itself every $T = N\Delta t$. So the eight steps don't
# answer one blow, but an endless train of them. What we get is the true response plus the tails of
# all the earlier blows:
#
# $$u(t) + u(t + T) + u(t + 2T) + \dots$$
#
# With 20 % damping those tails had died out. With 2 % they have not, and the frame is already
# moving before it is hit. There are two cures.
#
# **Padding** adds zeros to the history, to make $T$ longer. It needs damping, and patience.
#
# **A window** works without damping. Write $u = e^{\eta t} u_\eta$. Then
# $\dot u = e^{\eta t}(\eta + d/dt)\,u_\eta$, so $u_\eta$ obeys the same equation with the load
# $e^{-\eta t} g$, and with $s = \eta + i\omega$ in place of $i\omega$. Solve for $u_\eta$ by the
# FFT, and multiply by $e^{\eta t}$ afterwards. The tails are now
#
# $$u(t) + e^{-\eta T} u(t + T) + e^{-2\eta T} u(t + 2T) + \dots$$
#
# **Predict:** does more damping always shorten the tails that wrap round? Is a stronger window
# always better?

# %%
clock = 0.01 * np.arange(400)
knock = np.sin(np.pi * np.clip((clock - 1) / 0.3, 0, 1))
ten_lam, ten = ritz_modes(vectors[:, :10])


@cache
def from_rest(percent):
    options = {"damping": rayleigh(percent / 100), "basis": ten, "dofs": machine}
    return sd.time_response(K, M, f, knock, 0.01, method="exact", **options)[:, 0]


def wrapped(percent, lengths, tail):
    size = lengths * len(clock)
    eta = -np.log(tail) / (size * 0.01)
    s = eta + 2j * np.pi * np.fft.rfftfreq(size, 0.01)
    gain = modal_amplitudes(ten_lam, ten.T @ f, rayleigh(percent / 100), s) @ ten[machine]
    spectrum = np.fft.rfft(knock * np.exp(-eta * clock), size)  # rfft pads with zeros
    u = np.fft.irfft(gain * spectrum, size)[: len(clock)] * np.exp(eta * clock)
    return {"motion": u, "error": abs(u - from_rest(percent)) / abs(from_rest(percent)).max()}


def draw_wrapped(data):
    box = {"xlabel": "t (s)", "xlim": (0, 4)}
    motion = Panel(ylabel="motion (mm)", title="A blow at 1 s", ylim=(-0.4, 0.4), **box)
    motion.line(clock, 1000 * data["motion"], "FFT")
    motion.line(clock, 1000 * from_rest(data["percent"]), "from rest", color="k", dashed=True)
    title = f"Largest error: {data['error'].max():.1%}"
    error = Panel(ylabel="error / peak", title=title, log="y", ylim=(1e-5, 10), **box)
    return [motion, error.line(clock, data["error"])]


sliders = {
    "percent": Slider("damping (%)", [0, 0.5, 2, 5, 20, 100, 300, 1000], start=2),
    "lengths": Slider("T / length of the record", [1, 2, 4, 8, 16]),
    "tail": Slider("window: exp(−ηT)", [1, 0.1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8]),
}
wrap = Explorer(wrapped, draw_wrapped, sliders)
wrap

# %%
cures = {
    "plain FFT": (1, 1),
    "16 × padding": (16, 1),
    "window 1e-3": (1, 1e-3),
    "window 1e-8": (1, 1e-8),
    "4 × and 1e-8": (4, 1e-8),
}
columns = {"damping (%)": [0, 2, 20, 100, 1000]}
for name, cure in cures.items():
    worst = [wrapped(percent, *cure)["error"].max() for percent in columns["damping (%)"]]
    columns[name] = [f"{error:.1%}" if error < 10 else "over 1000%" for error in worst]

undamped = sd.time_response(K, M, f, knock, 0.01, basis=ten, dofs=machine, method="fft")[:, 0]
agree(
    "With no damping, sdlib's FFT and the motion from rest", undamped, from_rest(0), tolerance=1e-5
)
Table("Largest error ÷ peak", columns)

# %% [markdown]
# Padding alone never cures the undamped frame. Far beyond critical damping the tails grow again,
# because the frame only creeps back; so overdamping is not all gain. A moderate window is enough
# for plotting. A strong one fails, since $e^{\eta t}$ magnifies every small error towards the end
# of $T$. For more digits, pad as well, and throw that end away.
#
# The little error that remains is a difference of opinion about the load between its samples:
# smooth for the FFT, straight for the judge. sdlib's `"fft"` pads four times, uses the window
# $10^{-8}$, and also adds the higher harmonics of the straight lines.
#
# ### The vectors don't know about the damper
#
# A damper pushes on the frame at a place of its own, and our vectors hold no static response to
# that push. To see what is missing, put a series $\hat u = a_0 + s\,a_1 + s^2 a_2 + \dots$ into
# $(K + sC + s^2 M)\,\hat u = f$, and collect the powers of $s$:
#
# $$K a_0 = f, \qquad K a_1 = -C a_0, \qquad K a_j = -C a_{j-1} - M a_{j-2}.$$
#
# These are the Ritz vectors of the first-order equation, for which the paper only gives a
# reference. sdlib builds them when `damping` is a matrix. The series now has every power of
# $\omega$, and not only the even ones, so it takes more vectors to get as far.

# %%
terms = [static(f), static(-braced @ static(f))]
for _ in range(3):
    terms.append(static(-braced @ terms[-1] - M @ terms[-2]))
terms = np.transpose([unit(term) for term in terms])

X = ritz_vectors(K, M, f, 5, damping=braced)
agree(
    "Five terms and their parts within sdlib's five vectors",
    X @ (X.T @ M @ terms),
    terms,
    tolerance=1e-9,
)

# %% [markdown]
# **Predict:** can vectors made without $C$ follow a damper, if you take enough of them? And does a
# stronger damper always lower the first peak?


# %%
@cache
def with_damper(size):
    total = C + 1e6 * size * brace
    truth = sd.frequency_response(frame.K, frame.M, f, omega, damping=total)
    near = 2 * np.pi * np.linspace(1.1, 1.35, 126)  # the first peak is too sharp for `omega`
    peak = abs(sd.frequency_response(K, M, f, near, damping=total, dofs=[machine])).max()
    return total, truth, peak, ritz_vectors(K, M, f, 30, damping=total)


def damped(size, count):
    total, truth, peak, aware = with_damper(size)
    results = {"exact": truth[:, machine], "peak": peak}
    for name, X in ("aware", aware[:, :count]), ("plain", vectors[:, :count]):
        lam, Psi = ritz_modes(X)
        u = by_eigenvectors(*first_order(lam, Psi.T @ total @ Psi, Psi.T @ f), omega) @ Psi.T
        results |= {name: u[:, machine], f"{name} error": errors(u, truth)}
    return results


def draw_damped(data):
    motion = response_panel(title=f"First peak: {1000 * data['peak']:.2f} mm")
    error = error_panel("frequency (Hz)", title=f"L = {data['count']}", xlim=(0, 20))
    for name, label in ("aware", "made with C"), ("plain", "made without C"):
        motion.line(hertz, 1000 * abs(data[name]))
        error.line(hertz, data[f"{name} error"], label)
    return [motion.line(hertz, 1000 * abs(data["exact"]), "exact", color="k", dashed=True), error]


sizes = [1, 3, 10, 30, 50, 100, 300, 1000]
for size in sizes:
    with_damper(size)
sliders = {
    "size": Slider("damper (MN·s/m)", sizes, start=50),
    "count": Slider("vectors", range(1, 31), start=16),
}
braces = Explorer(damped, draw_damped, sliders)
braces

# %% [markdown]
# Unless the damper is weak, even 30 plain vectors leave an error of tens of per cent. With $C$ the
# error falls steeply again. As for the damper, there is a best size: a very strong one
# hardly moves, so it acts as a support and takes little energy out.
#
# ### Critical damping has too few eigenvectors
#
# One oscillator with $\lambda = 1$ and the damping ratio $\zeta$ has
#
# $$A = \begin{bmatrix} 2\zeta & 1 \\ -1 & 0 \end{bmatrix}, \qquad
# D_{1,2} = \zeta \pm \sqrt{\zeta^2 - 1}.$$
#
# At $\zeta = 1$ the eigenvalues meet, and so do the eigenvectors. Then $V$ has no inverse. The
# paper provides for this with Jordan's form (eqs. 2.22 to 2.24a), which allows ones just above the
# diagonal of $D$. That is right on paper. But the slightest change of $A$, even rounding, parts the
# eigenvalues again, so a computer can't tell which form it has. It finds a nearly singular $V$, and
# loses digits.
#
# The repair is to ask for less. **Schur's form** $A = Q U Q^H$ always exists. Here $Q^H$ is the
# conjugate transpose, $U$ is upper triangular and $Q^H Q = I$, so nothing is magnified. Then
# $(i\omega I + U)\,q = Q^H d$ is solved from the last row upward, just as the paper solves a Jordan
# block.


# %%
def by_schur(A, d, omega):
    U, Q = linalg.schur(A, output="complex")
    q = np.tile(Q.conj().T @ d, (len(omega), 1))
    for j in reversed(range(len(A))):
        q[:, j] = (q[:, j] - q[:, j + 1 :] @ U[j, j + 1 :]) / (1j * omega + U[j, j])
    return q @ Q[len(A) // 2 :].T


# Two DOFs and one damper, chosen so that det(K + sC + s²M) = (s + 1)⁴: all four eigenvalues meet.
pair_K, pair_C, w = np.array([[5.0, -2], [-2, 1]]), np.diag([4.0, 0]), np.linspace(0, 3, 31)
lam, Y = linalg.eigh(pair_K)
A, d = first_order(lam, Y.T @ pair_C @ Y, Y[0])
truth = solve_each(pair_K, pair_C, np.eye(2), [1, 0], w)

lost = abs(by_eigenvectors(A, d, w) @ Y.T - truth).max() / abs(truth).max()
print("The eigenvectors lose more than six of sixteen digits:", lost > 1e-10)
agree("Schur's form and (I)", by_schur(A, d, w) @ Y.T, truth, tolerance=1e-13)
ours = sd.frequency_response(pair_K, np.eye(2), [1, 0], w, damping=pair_C, basis=Y)
agree("sdlib and (I)", ours, truth, tolerance=1e-13)

# %% [markdown]
# ## 7. Exercises
#
# Replace each `None`, and run that cell and the check below it. The check says what is off without
# giving the answer away.
#
# **Exercise 2.1 (by hand).** In section 2, move the force to the *inner* mass. Find the first Ritz
# vector, and the natural frequency in rad/s of the chain when it may move only in that shape. Is it
# as good an estimate of 0.618 as before?
#
# <details><summary>Hint</summary>
#
# Which of the two springs does this force stretch? Then take the stiffness and the mass of that one
# shape.
#
# </details>

# %%
one_shape = None  # rad/s

# %% nbgrader={"grade": true, "grade_id": "check-2-1", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("2.1", one_shape)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-2-1", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 2.1</summary>
#
# The outer spring carries no force, so $x = (1, 1)$. Then $x^T K x = 1$ and $x^T M x = 2$. The
# estimate is 14 % high, since this load deflects the chain less like its first mode.
#
# ```python
# one_shape = np.sqrt(1 / 2)
# check("2.1", one_shape)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 2.2.** After a blow, the frame rings on in its first mode, with 2 % damping. How many
# seconds of zeros must follow the blow, so that a plain FFT wraps round only 1 % of that ringing?
#
# <details><summary>Hint</summary>
#
# Free motion decays as $e^{-\zeta\omega_1 t}$. Mind the unit of $\omega_1$.
#
# </details>

# %%
padding = None  # seconds; the frame's natural frequencies are in `modes`

# %% nbgrader={"grade": true, "grade_id": "check-2-2", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("2.2", padding)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-2-2", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 2.2</summary>
#
# The ringing dies as $e^{-\zeta\omega_1 t}$, with $\omega_1$ in rad/s. That takes about 37 cycles,
# and a hundred times as long as the blow of section 3.
#
# ```python
# padding = np.log(100) / (0.02 * modes.omega[0])
# check("2.2", padding)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 2.3 (an earthquake).** Let the ground move by $u_g(t)$, and write the frame's motion as
# a rigid shift $b\,u_g$ plus a relative motion $u$. Only $u$ strains the frame or its dampers. Show
# that the load is then $-Mb\,\ddot u_g$; `sd.fem.ground_load` gives this $-Mb$. For the
# acceleration below, and the lesson's `damping`, find the largest relative sway of node 50, on the
# roof. How few Ritz vectors give it within 1 %?
#
# <details><summary>Hint</summary>
#
# Inertia acts on the whole motion, $u + b\,u_g$. With `load = sd.fem.ground_load(frame, "ux")`, get
# the full model's answer from `sd.time_response`. Then pass
# `basis=ritz_vectors(K, M, load, count)`, for one count after another.
#
# </details>

# %%
quake = 2 * np.sin(2 * np.pi * clock) * (clock < 2)  # m/s², at steps of 0.01 s
sway = None  # (metres, the number of vectors)

# %% nbgrader={"grade": true, "grade_id": "check-2-3", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("2.3", sway)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-2-3", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 2.3</summary>
#
# Inertia acts on the whole motion, so $M(\ddot u + b\,\ddot u_g) + C\dot u + Ku = 0$. One vector
# is nearly enough, because a load that is spread like the mass deflects the frame much like its
# first mode. Two are within 1 %.
#
# ```python
# load, roof = sd.fem.ground_load(frame, "ux"), frame.dof(50, "ux")
# X = ritz_vectors(K, M, load, 2)
# u = sd.time_response(K, M, load, quake, 0.01, damping=damping, basis=X, dofs=[roof])
# sway = abs(u).max(), 2
# check("2.3", sway)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 2.4 (a narrow band).** The machine is changed for one that runs between 19 and 20 Hz
# only. Section 4 found that this saves few vectors. Derive a series like (III) about the
# middle of the band, and build at most 6 real vectors that keep the error under 1 % there.
#
# <details><summary>Hint</summary>
#
# (III) is a series about $\omega = 0$. Add and subtract $\omega_0^2 M$ in (I), with $\omega_0$ in
# the middle of the band. The matrix that then takes the place of $K$ is not positive definite, so
# use `np.linalg.solve` and `new_part`.
#
# </details>

# %%
narrow = None  # 150 × at most 6

# %% nbgrader={"grade": true, "grade_id": "check-2-4", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("2.4", narrow)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-2-4", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 2.4</summary>
#
# Write $K - \omega^2 M = (K - \omega_0^2 M) - (\omega^2 - \omega_0^2) M$. Everything then goes as
# before, with $K - \omega_0^2 M$ in place of $K$. That matrix is indefinite, so it needs an LU
# factorisation, and $\omega_0$ must not be a natural frequency. With this shift, a narrow spectrum
# does save vectors.
#
# ```python
# shifted = linalg.lu_factor(K - (2 * np.pi * 19.5) ** 2 * M)
# narrow = unit(linalg.lu_solve(shifted, f))[:, None]
# for _ in range(5):
#     x = linalg.lu_solve(shifted, M @ narrow[:, -1])
#     narrow = np.column_stack([narrow, new_part(x, narrow)])
# check("2.4", narrow)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 2.5 (open-ended).** Put one damper between two neighbouring floors, on the right-hand
# columns: `damper(frame, 5 * storey + 4, "ux", size, to=5 * storey - 1)`. Choose the storey (1 to
# 10) and the size so that the machine's largest amplitude up to 5 Hz falls to a quarter. How low
# can you get? Can one basis serve every size of damper?
#
# <details><summary>Hint</summary>
#
# A damper works only if its ends move against each other, and two peaks lie below 5 Hz. Try a dozen
# sizes from $10^6$ to $10^9$ with `np.geomspace`; whole powers of ten are too coarse.
#
# </details>

# %%
design = None  # (storey, size in N·s/m)

# %% nbgrader={"grade": true, "grade_id": "check-2-5", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("2.5", design)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-2-5", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 2.5</summary>
#
# Whatever its size, the damper only applies a pair of opposite forces at its ends. So treat that
# pair as a second load: plain Ritz vectors for both loads serve every size. The best is storey 2,
# with about 30 MN·s/m. The damper must work on both peaks, so it needs a storey that drifts in
# modes 1 *and* 2. Storey 4 drifts well in mode 1 but hardly in mode 2, and fails.
#
# ```python
# w, results = 2 * np.pi * np.linspace(0, 5, 501), {}
# for storey in range(1, 11):
#     one = damper(frame, 5 * storey + 4, "ux", 1.0, to=5 * storey - 1).toarray()
#     X = ritz_vectors(K, M, np.column_stack([f, one[one.diagonal().argmax()]]), 12)
#     for size in np.geomspace(1e6, 1e9, 13):
#         u = sd.frequency_response(K, M, f, w, damping=C + size * one, basis=X, dofs=[machine])
#         results[storey, size] = abs(u).max()
# design = min(results, key=results.get)
# check("2.5", design)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 8. Summary
#
# - On any basis, Rayleigh–Ritz gives a small model. Only the span of the basis matters.
# - Ritz vectors are the static deflection, then the deflection under its inertia, and so on. They
#   take one factorisation and no eigensolver. The paper's Table 1 needs mending to make them.
# - They beat plain modes by far. Against modes with a static correction they win when the load is
#   fast or many digits are wanted. They serve only the loads and dampers that they were made for.
# - The top frequency sets their number. Heavy damping lowers it.
# - An FFT gives a periodic response. For a start from rest, pad it and use a window.
# - Dampers couple the modes. The first-order form handles that, safely so in Schur's form.
#
# ### On your own matrices
#
# Any symmetric NumPy or SciPy matrices will do, in any consistent units. Here two Matrix Market
# files stand in for yours.

# %%
mine = sd.io.read_pair(data_file("portal_K.mtx"), data_file("portal_M.mtx"))
load = np.zeros(33)
load[9] = 1000  # in these files, the sway of a portal frame's top left corner
light, w = sd.Rayleigh.from_ratio(0.02, [60, 600]), np.linspace(0, 600, 601)

basis = ritz_vectors(mine.K, mine.M, load, omega_range=w, tolerance=1e-6, damping=light)
options = {"damping": light, "basis": basis, "dofs": [9]}
harmonic = sd.frequency_response(mine.K, mine.M, load, w, **options)
sudden = sd.time_response(mine.K, mine.M, load, np.ones(500), 0.001, **options)

swept = Panel("ω (rad/s)", "amplitude (mm)", title="A harmonic force", log="y")
struck = Panel("t (s)", "motion (mm)", title="A sudden, steady force")
figure([swept.line(w, 1000 * abs(harmonic)), struck.line(0.001 * np.arange(500), 1000 * sudden)])

# %% [markdown]
# **Next:** [lesson 3, reanalysis](03_reanalysis.ipynb).
