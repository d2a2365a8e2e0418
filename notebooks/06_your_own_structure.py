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
# # Lesson 6. Your own structure
#
# ## 1. The question
#
# The fourth storey of an office block is a tall hall, and in an earthquake it would sway far more
# than the others. You have the two matrices that a finite element program wrote, and money for one
# brace. **Where should it go, and how stiff must it be, to raise the main frequency by 10 %? What
# does it do in an earthquake, how sure is that, and what can you hand to a colleague?**
#
# Each part of that question is one of the five lessons. Here they work together, on files.
#
# **You will learn to**
#
# - read what a finite element program exports, and check it before you trust it;
# - design a change from $K$ and $M$ alone, with no elements and no drawing;
# - pick the right one of the five methods for a question.
#
# **You need** the summaries of lessons 1 to 5; each result is recalled where it is used. Allow 90
# minutes for sections 1 to 6. Choose *Run → Run All Cells* to wake the sliders.
#
# **The text describes the sample files,** which were made with sdlib. So was the ground motion,
# which is filtered noise. In section 3 you can pick your own files. All the code then runs on them,
# and the conclusions are yours to draw.
#
# | symbol | meaning | in the code |
# | --- | --- | --- |
# | $\lambda$, $\phi$ | a mode's eigenvalue ($\omega^2$) and shape, with $\phi^TM\phi = 1$ | |
# | $r$ | 1 for each DOF along the ground's motion, else 0 | `r` |
# | $b$ | +1 and −1 at a brace's two ends, so that $b^Tu$ is its **stretch** | `b` |
# | $k$ | the brace's stiffness | `size` |
# | $X$ | a few shapes that stand for all DOFs | `X` |

# %%
import warnings
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

import sdlib as sd
from sdlib.condensation import condense, select_masters
from sdlib.course import Table, agree, check, data_file, pick_files
from sdlib.stochastic import QuasiRandom, RandomStructure, response_moments
from sdlib.viz import Explorer, Panel, Slider, draw, figure

office = sd.structures.office_frame()  # only for this picture
swaying = sd.modes(office.K, office.M, 2)
titles = [f"Mode {j + 1}: {hertz:.2f} Hz" for j, hertz in enumerate(swaying.hertz)]
figure(
    [draw(office, title="The hall is at 10 to 15 m", unit="m")]
    + [draw(office, shape=swaying.shapes[:, j], title=titles[j]) for j in (0, 1)]
)

# %% [markdown]
# Each ring is a mass on a joint. In mode 1, the tall storey takes the largest share of the sway.
#
# ## 2. Two storeys, by hand
#
# ### The file
#
# Two unit masses stand on storeys of stiffness 3 and 2. This is how Abaqus would write their
# stiffness. A line gives a row's node and direction, a column's node and direction, and a value.
#
# ```
# 1,1, 1,1,  1.0e+36
# 2,1, 1,1, -3.0
# 2,1, 2,1,  5.0
# 3,1, 2,1, -2.0
# 3,1, 3,1,  2.0
# ```
#
# Taken as it stands, that is not our $K$. It holds only the lower triangle. It still has the
# ground, node 1, which the huge number marks as fixed. And the mass file has two DOFs where this
# has three, as the ground has no mass. Mirror, align and drop, and you have
#
# $$K = \begin{bmatrix} 5 & -2 \\ -2 & 2 \end{bmatrix}, \qquad M = I, \qquad \lambda = 1, \qquad
# \phi = \frac{1}{\sqrt5}\begin{bmatrix} 1 \\ 2 \end{bmatrix}.$$
#
# sdlib makes such repairs for you, and lists each one. Below, `agree` stops the notebook if two
# results differ by more than the stated fraction of their largest entry.

# %%
STIFFNESS = "1,1, 1,1, 1.0e+36\n2,1, 1,1, -3.0\n2,1, 2,1, 5.0\n3,1, 2,1, -2.0\n3,1, 3,1, 2.0\n"
MASS = "2,1, 2,1, 1.0\n3,1, 3,1, 1.0\n"


def read_texts(stiffness, mass):
    with TemporaryDirectory() as scratch:
        paths = Path(scratch, "K.mtx"), Path(scratch, "M.mtx")
        for path, text in zip(paths, (stiffness, mass), strict=True):
            path.write_text(text)
        return sd.io.read_pair(*paths)


two = read_texts(STIFFNESS, MASS)
agree("The file and the hand result", two.K.toarray(), [[5, -2], [-2, 2]], tolerance=1e-12)
two

# %% [markdown]
# ### The brace
#
# We model a brace as a spring of stiffness $k$ on the sway between two floors. Its strain energy is
# $\tfrac12 k\,(b^Tu)^2$, so it adds $k\,bb^T$ to $K$. In the lower storey $b = (1, 0)$, and in the
# upper one $b = (-1, 1)$. Lesson 1 gave the slope of an eigenvalue as $\phi^TK'\phi$, so
#
# $$\frac{d\lambda}{dk} = (b^T\phi)^2. \tag{I}$$
#
# **Brace where the mode stretches most.** Here both storeys stretch by $1/\sqrt5$, so it is a tie.
# Either slope is $\tfrac15$, and to reach $\lambda_* = 1.2$ it suggests $k = 1$.
#
# For the exact size, write the braced problem as $(K - \lambda_*M)\,x = -k\,b\,(b^Tx)$. Solve that
# for $x$, multiply by $b^T$, and cancel the stretch $b^Tx$. What is left is lesson 3's small
# determinant, which for one spring is one number:
#
# $$k = -\frac{1}{b^T(K - \lambda_*M)^{-1}\,b}. \tag{II}$$
#
# Here $(K - 1.2\,M)^{-1} = -\dfrac{1}{0.96}\begin{bmatrix} 0.8 & 2 \\ 2 & 3.8 \end{bmatrix}$. So
# the lower storey needs $k = 0.96/0.8 = 1.2$, and the upper one $0.96/0.6 = 1.6$. The slope
# promised too much, and it could not see which place is better.

# %%
reached = [
    sd.modes(two.K + k * np.outer(stretch, stretch), two.M, 1).eigenvalues[0]
    for k, stretch in [(1.2, [1, 0]), (1.6, [-1, 1])]
]
agree("Full solves and the target", reached, [1.2, 1.2], tolerance=1e-12)

# %% [markdown]
# ## 3. Pick and check the files
#
# To use your own, press *Upload*, choose them in the three lists, and run all cells again. The
# choice is kept until the kernel restarts. Files of more than a few MB go into JupyterLab's file
# browser instead; put them beside this notebook, and run this cell again to list them.
#
# The matrices may come from Abaqus, ANSYS, CalculiX, Nastran, MATLAB, NumPy or a spreadsheet.
# CalculiX's `.dof` or ANSYS's `.mapping` file should come along, as it says what each row means.

# %%
files = pick_files()
files

# %% [markdown]
# If a file can be read in two ways, the error names a keyword to add to the call below.

# %%
exported = sd.io.read_pair(files.stiffness, files.mass)
exported

# %% [markdown]
# These are the repairs of section 2. The 12 fixed DOFs are the four feet. Now check the model, and
# compare each line with what you expect of your structure.

# %%
report = exported.check(6)
report

# %% [markdown]
# | the check says | if you did not expect it |
# | --- | --- |
# | rigid-body modes | supports were left out of the export, or a part is loose |
# | massless DOFs | usual for rotations with lumped mass, as in the sample's 40 joints |
# | repeated frequencies | usual if the structure is symmetric; else look for twin parts |
# | a total mass | weight was taken for mass, or the units are not what you think |
#
# The sample has 675 tonnes, and a first period of 1.2 s. Both suit a frame of ten storeys.
#
# ### What the files don't say
#
# No file of matrices states its units, and some don't say what their rows mean. So you must. All
# results below are in the units of your model, and the sample's are N, m and kg.

# %%
UNIT, SCALE = "g", 9.81  # the record's unit, and its size in your model's units: 9810 with mm
LENGTH, FORCE = "m", "N"  # only for the labels
DIRECTION = "ux"  # of the ground's motion
ALONG = None  # without labels: the rows along it, such as slice(0, None, 3) for x in a solid
HELD = []  # rows to hold, if the export has no supports: see exported.dofs and exported.dof
GAIN, RATIO = 0.10, 0.05  # the wanted rise of the frequency, and the damping ratio

held = [*HELD, *report.idle]  # the idle DOFs, if any, have neither stiffness nor mass
pair = exported.without(held) if held else exported
state = pair.check() if held else report
if state.rigid:
    raise sd.InputError(f"No ground can shake a model with {state.rigid} rigid modes. Set HELD.")
K, M, n = pair.K, pair.M, pair.K.shape[0]
if ALONG is not None:
    r = np.isin(pair.rows, exported.rows[ALONG]).astype(float)
elif pair.dofs:
    r = pair.along(DIRECTION)
else:
    r = (M.diagonal() > 0).astype(float)
    print("No labels, so EVERY DOF with mass moves with the ground. Unless that is so, set ALONG.")

record = sd.io.read_record(files.record)
if record.unit not in ("", UNIT):
    raise sd.InputError(f"The record is in {record.unit}, not {UNIT}. Set UNIT and SCALE.")
shaking, times = SCALE * record.values, record.times
print(record)
Panel("time (s)", f"ground acceleration ({LENGTH}/s²)").line(times, shaking)

# %% [markdown]
# Call this acceleration $a(t)$, and the motion relative to the ground $u$. Inertia acts on the
# total acceleration $\ddot u + r\,a$, but only $u$ strains the structure, so
# $M\ddot u + Ku = -Mr\,a$. It feels the load $f = -Mr$. (Exercise 2.3 called this vector $b$.) Mode
# $j$ carries the **effective mass** $(\phi_j^TMr)^2$, and those of all modes add up to $r^TMr$. We
# call the mode with the most the *main* one. It need not be the lowest, so we find modes until the
# mass that is left can't beat it. Damping is Rayleigh's, $C = \alpha M + \beta K$, with the ratio
# set above at the main frequency and at five times that. A brace adds to $K$, and so brings a
# little damping of its own.

# %%
load = -M @ r
for count in 20, 40, 80, 160:
    found = sd.modes(K, M, min(count, state.mass_rank))
    shares = (found.shapes.T @ load) ** 2 / (r @ M @ r)
    if 1 - shares.sum() < shares.max() and shares.argmax() < 0.6 * count:
        break
if shares.max() < 0.1:
    raise sd.InputError("No low mode carries a tenth of the mass. Check DIRECTION or ALONG.")

# A symmetric structure has twin modes of one frequency. A spring lifts only the last of them.
twins = np.flatnonzero(np.isclose(found.omega, found.omega[shares.argmax()], rtol=1e-9, atol=0))
main = twins[-1]
hertz, moving = found.hertz[main], np.flatnonzero(r * M.diagonal())
top = moving[abs(found.shapes[moving, shares.argmax()]).round(9).argmax()]
damping = sd.Rayleigh.from_ratio(RATIO, found.omega[main] * np.array([1, 5]))


def name(row):
    return f"node {pair.dofs[row][0]}" if pair.dofs else f"row {pair.rows[row]} (from 0)"


print(f"The main mode is number {main + 1}, at {hertz:.3f} Hz.")
print(f"Its effective mass is {shares[twins].sum():.0%} of the total.")
print(f"We watch {name(top)}, which moves most in it.")

# %% [markdown]
# The sample's nodes are numbered 100 × floor + column, so 1001 is the left corner of the roof.
#
# ## 4. One question, five methods
#
# ### Where? Derivatives (lesson 1)
#
# Without a drawing, where *can* a brace go? $K$ tells. Two DOFs are neighbours if it couples them.
# And $Kr$ holds the forces that move the whole structure rigidly, which vanish except next to a
# support. So the candidates are all pairs of neighbours along the motion, and a spring to the
# ground wherever $Kr \ne 0$. With each $b$ as a column of $B$, one product gives (I) for them all.
#
# A large model has thousands. So we put them in the order of the rows, cut that list into ten
# parts, and keep the best of each as a **place**. The sample is numbered floor by floor, so place 1
# is in storey 1, and so on.

# %%
unit = sparse.eye_array(n, format="csc")
# Each entry below K's diagonal is one pair of neighbours.
upper, lower = (moving[ends] for ends in sparse.tril(K[moving][:, moving], -1).nonzero())
anchored = moving[abs(K @ r)[moving] > 1e-6 * K.diagonal()[moving]]
B = sparse.hstack([unit[:, anchored], unit[:, upper] - unit[:, lower]], format="csc")
slopes = ((B.T @ found.shapes[:, twins]) ** 2).sum(axis=1)  # (I)

order = np.argsort(np.append(anchored, upper), kind="stable")  # by the row of the upper end
ranks = (slopes / slopes.max()).round(6)  # so that ties don't depend on rounding
kept = [part[ranks[part].argmax()] for part in np.array_split(order, min(10, len(order)))]
places, numbers = B[:, kept].toarray().T, np.arange(1, len(kept) + 1)
best = int(ranks[kept].argmax())
b, slope = places[best], slopes[kept[best]]


def spring(b):
    """Return b bᵀ."""
    return sparse.csr_array(b[:, None]) @ sparse.csr_array(b[None])


rates = sd.sensitivity.eigen_derivatives(K, M, spring(b), 0, found, d2K=0).d_eigenvalues
factor = sd.factorize(K)
own = 1 / (b @ factor.solve(b))  # the structure's own stiffness between the brace's ends
step = min(1e-3 * own, 1e-5 * found.eigenvalues[main] / slope)
nudged = sd.modes(K + step * spring(b), M, main + 1).eigenvalues[main]
agree("(I) and sdlib", slope, rates[main], tolerance=1e-6)
agree(
    "(I) and a finite difference", slope, (nudged - found.eigenvalues[main]) / step, tolerance=0.02
)

ends = " and ".join([*map(name, np.flatnonzero(b)), "the ground"][:2])
print(f"The best of {len(slopes)} candidates is place {best + 1}, between {ends}.")
picture = Panel("place", "dλ/dk, relative to the best", ylim=(0, 1.05))
picture.points(numbers, slopes[kept] / slope)

# %% [markdown]
# The hall wins by nearly five to one, and one eigenproblem has ranked all the candidates.
#
# ### How much? Reanalysis (lesson 3)
#
# `Reanalysis` is set up once for the brace's two DOFs, and then gives the modes for any size. Its
# `size_for` searches for the target. On its way there, the main mode may overtake others, so we ask
# for the last mode below the target, and make sure by its shape that it is still ours. One spring
# can do only so much, and on a fine mesh next to nothing. If the target is out of reach, we halve
# the gain until it isn't. Then (II) sizes a brace at every place, from one factorisation. Where it
# gives a negative $k$, no brace can do it.


# %%
@cache
def study(place):
    """Return the reanalysis for one place, and its change as a function of k."""
    rows = np.flatnonzero(places[place])
    block = np.outer(places[place][rows], places[place][rows])
    count = min(np.searchsorted(found.hertz, (1.2 + GAIN) * hertz) + 1, len(found.hertz))
    return sd.reanalysis.Reanalysis(K, M, rows, count), lambda k: (k * block, None)


def followed(place, k):
    """Return the modes with a brace, and the column of the one most like the main mode."""
    solver, blocks = study(place)
    result, Phi = solver.solve(*blocks(k)), found.shapes[:, twins]
    shape = Phi @ (places[place] @ Phi) if len(twins) > 1 else Phi[:, 0]
    return result, abs(result.shapes.T @ (M @ shape)).argmax()


reanalysis, change = study(best)
for gain in GAIN / 2.0 ** np.arange(20):
    goal = (1 + gain) * hertz
    mode = np.searchsorted(found.hertz, goal)  # counted from 1
    size = reanalysis.size_for(change, mode, hertz=goal, within=(0, 100 * own)).size
    if size and followed(best, size)[1] == mode - 1:
        break
else:
    raise sd.InputError("No spring between neighbours moves this mode.")
if gain < GAIN:
    print(f"One brace at this place can't gain {GAIN:.0%}. We settle for {100 * gain:.2g}%.")
target, braced = (2 * np.pi * goal) ** 2, K + size * spring(b)

sizes = -1 / np.sum(places.T * splu((K - target * M).tocsc()).solve(places.T), axis=0)  # (II)
agree("(II) and sdlib", sizes[best], size, tolerance=1e-3)
after = sd.modes(braced, M, mode)
agree("A full solve and the target", after.hertz[-1], goal, tolerance=1e-5)
if ((sizes > 0) & (sizes < 0.99 * size)).any():
    print("Another place needs less than the one with the best slope. Compare them below.")

tangent = (target - found.eigenvalues[main]) / slopes[kept]
columns = {"place": numbers, "by the slope (I)": tangent}
columns["exactly (II)"] = [k if k > 0 else "never" for k in sizes]
Table(f"The stiffness ({FORCE}/{LENGTH}) that gives {goal:.3f} Hz", columns, digits=3)

# %% [markdown]
# The hall needs 53.5 MN/m. The slope says 33.1, because it assumes that the storey keeps its
# stretch while the brace takes that stretch away. At eight places, the slope names a size though
# not even a rigid brace would do. **Make a shortlist with derivatives, and decide with
# reanalysis.** Here the best slope also needs the least, but section 2 showed that the slope can't
# promise that.
#
# ### What does it do? Ritz vectors (lesson 2)
#
# We will shake many versions of this structure, so we want one small basis $X$ for them all. The
# brace acts on the bare structure as a pair of forces, $-b$ times its tension. So every version is
# the *bare* structure under two loads, $f$ and $b$, and the Ritz vectors of those two serve for any
# $k$. With $u = Xq$ and $X^TMX = I$, the problem shrinks to
#
# $$\ddot q + \big(X^TKX + k\,(X^Tb)(X^Tb)^T\big)\,q = X^Tf\,a(t),$$
#
# plus damping, where $a(t)$ is the ground's acceleration. Rayleigh damping projects like $K$ and
# $M$. The stretch at a place is the sway of that storey, or its **drift**. We start with 24
# vectors, and double them until a sweep in frequency matches the full model's.

# %%
omega = np.linspace(0, 5, 40) * found.omega[main]


@cache
def ritz(place, count):
    X = sd.ritz.ritz_vectors(K, M, np.column_stack([load, places[place]]), count, factor=factor)
    # If M is singular, the brace can also cause a motion without mass, which those vectors lack.
    # We then add it with a token mass, which puts its frequency 1,000 times above the main one.
    static = factor.solve(places[place])
    rest = static - X @ (X.T @ (M @ static))
    if (energy := rest @ K @ rest) > 1e-8 * static @ K @ static:
        return np.column_stack([X, 1000 * np.sqrt(target / energy) * rest])
    return X


def swept(basis):
    options = {"damping": damping, "basis": basis, "dofs": top}
    return np.array([sd.frequency_response(A, M, load, omega, **options) for A in (K, braced)])


everything = swept(None)
for vectors in 24, 48, 96, 192, 384:
    few = swept(ritz(best, vectors))
    if abs(few - everything).max() <= 1e-3 * abs(everything).max():
        break
agree("The vectors and all DOFs, bare and braced,", few, everything, tolerance=1e-3)


@cache
def projected(place):
    """Return X, and K, b bᵀ, M and f in its coordinates."""
    X = ritz(place, vectors)
    stretch = X.T @ places[place]
    return X, X.T @ (K @ X), np.outer(stretch, stretch), np.eye(len(stretch)), X.T @ load


def shaken(place, k):
    """Return the histories of the watched DOF, and of the stretch at every place."""
    X, K_small, brace, M_small, f_small = projected(place)
    q = sd.time_response(K_small + k * brace, M_small, f_small, shaking, record.dt, damping=damping)
    return q @ X[top], q @ (places @ X).T


runs = {"bare": shaken(best, 0), "braced": shaken(best, size)}
if n <= 1000:  # beyond that, all DOFs take long
    full = sd.time_response(braced, M, load, shaking, record.dt, damping=damping, dofs=top)
    agree("Their motions in time", runs["braced"][0], full[:, 0], tolerance=1e-2)

panels = [
    Panel("time (s)", f"motion of {name(top)} ({LENGTH})"),
    Panel("place", f"largest stretch ({LENGTH})", ylim=(0, None)),
]
for color, (title, (motion, stretches)) in zip(["0.6", 0], runs.items(), strict=True):
    peaks = abs(stretches).max(axis=0)
    panels[0].line(times, motion, title, color=color)
    panels[1].line(numbers, peaks, color=color).points(numbers, peaks, title, color=color)
    print(f"{title}: motion {abs(motion).max():.3g}, stretch {peaks[best]:.3g} {LENGTH}")
print(f"The brace carries up to {size * abs(runs['braced'][1][:, best]).max():.3g} {FORCE}.")
figure(panels)

# %% [markdown]
# The hall's drift falls from 22 to 12 mm, and is now like that of the other storeys. But the roof
# moves nearly as far as before, and the upper storeys drift *more*. The soft hall had shielded
# them. A higher frequency is a means and not an end, so always compute the response.
#
# ### How sure? Stochastic finite elements (lesson 4)
#
# Nobody knows these matrices exactly. With no elements, we can still put a random factor with a
# mean of 1 on each whole matrix: $c_K K + c_b\,k\,bb^T$ and $c_M M$. The load $-c_M Mr$
# follows the mass. We assume independent deviations of 10, 15 and 5 %, and of 30 % in the damping.
# The factors are lognormal, so none can be negative.
#
# The frequency takes no sampling. Let $s = k\,(b^T\phi)^2/\lambda$ be the brace's share of the
# strain energy in the braced mode. To first order, lesson 1 gives
# $\delta\lambda/\lambda = (1 - s)\,\delta c_K + s\,\delta c_b - \delta c_M$. Independent terms
# add their variances, and a frequency changes by half as much as its $\lambda$:
#
# $$\frac{\sigma_\omega}{\omega} = \frac12\sqrt{(1 - s)^2\sigma_K^2 + s^2\sigma_b^2 +
# \sigma_M^2}. \tag{III}$$
#
# Over a long record, lesson 4 advised evenly spread samples. On the small basis they cost little.
# We check both against a plain loop over random structures, which also gives each one's peak. That
# takes about three seconds for each 1,000 steps of the record.

# %%
SCATTER, DAMPING_SCATTER = np.array([0.10, 0.15, 0.05]), 0.3  # of the frame, the brace and the mass

X, K_small, brace, M_small, f_small = projected(best)
uncertain = RandomStructure(
    K_small + size * brace,
    M_small,
    np.diag(SCATTER**2),
    dK=[K_small, size * brace, None],
    dM=[None, None, M_small],
    dload=[None, None, f_small],
    mean=1,
    damping_variation=DAMPING_SCATTER,
)
# The gauge reads the stretch of the brace from q.
run = {"history": shaking, "dt": record.dt, "damping": damping, "gauges": [b @ X]}
even = QuasiRandom(distribution="lognormal")
moments = response_moments(uncertain, f_small, **run, method=even)


def one_sample(c_K, c_b, c_M, lossy):
    pencil = c_K * K_small + c_b * size * brace, c_M * M_small
    damper = sd.Rayleigh(lossy * damping.alpha, lossy * damping.beta)
    q = sd.time_response(*pencil, c_M * f_small, shaking, record.dt, damping=damper)
    return linalg.eigvalsh(*pencil)[nearest] ** 0.5, q @ (b @ X)


# The basis lacks the modes that neither load reaches, so the main one may have another number.
nearest = abs(linalg.eigvalsh(K_small + size * brace) - target).argmin()
spread = np.sqrt(np.log1p(np.append(SCATTER, DAMPING_SCATTER) ** 2))
draws = np.random.default_rng(0).lognormal(-(spread**2) / 2, spread, (500, 4))
solved = sd.parameter_sweep(lambda row: one_sample(*row), draws)  # a loop that shows its progress
omegas, histories = map(np.array, zip(*solved, strict=True))

s = size * (b @ after.shapes[:, -1]) ** 2 / target
variation = linalg.norm([1 - s, s, 1] * SCATTER) / 2  # (III)
agree("(III) and 500 samples", variation, omegas.std() / omegas.mean(), tolerance=0.15)
agree("sdlib's deviation and theirs", moments.std[:, 0], histories.std(axis=0), tolerance=0.15)
print(f"The frequency scatters by {variation:.1%}.")
print(f"{np.mean(omegas**2 >= target):.0%} of the samples reach the target.")

mean, std, peaks = moments.mean[:, 0], moments.std[:, 0], np.sort(abs(histories).max(axis=1))
nominal = abs(moments.nominal).max()
print(f"Peak stretch: {nominal:.3g} nominal; 5 % exceed {np.quantile(peaks, 0.95):.3g} {LENGTH}.")
panels = [
    Panel("time (s)", f"stretch of the brace ({LENGTH})"),
    Panel(f"largest stretch ({LENGTH})", "samples that stay below (%)"),
]
panels[0].band(times, mean - 2 * std, mean + 2 * std, "± 2 deviations", color=0)
panels[0].line(times, mean, "mean", color=0)
panels[1].line(peaks, np.linspace(0, 100, len(peaks)), "500 samples")
panels[1].points(nominal, 100 * np.mean(peaks < nominal), "nominal")
figure(panels)

# %% [markdown]
# Only half of the structures reach the target, since we aimed the mean at it. More than half pass
# the nominal peak of 12 mm, and one in twenty passes 17 mm. That is still well below the bare
# hall's 22. Don't read a peak from the mean history: the samples drift out of phase, and partly
# cancel there. And all this is for one record. Another earthquake may change more than the
# structure's scatter does.
#
# ### What to hand on? Condensation (lesson 5)
#
# Whoever designs the brace's connections, or places sensors, needs DOFs that mean something. Ritz
# coordinates don't. So we condense the braced structure, and keep the brace's ends and the watched
# DOF among the masters. With $u = Tu_m$, the load becomes $T^Tf$. We start with 12 masters, and
# double them until the brace's stretch is right within 2 %. On a fine mesh even 192 may not do, as
# the stretch is then a local dent (lesson 5). The notebook stops there, and saves no poor model.

# %%
needed = np.union1d(np.flatnonzero(b), top)


@cache
def handed_on(count, method="iterated"):
    """Return the condensed model, and the stretch of the brace in it."""
    masters = select_masters(braced, M, min(count, n), keep=needed)
    model = condense(braced, M, masters, method=method)
    u = sd.time_response(model.K, model.M, model.T.T @ load, shaking, record.dt, damping=damping)
    return model, u @ b[model.masters]


reference = runs["braced"][1][:, best]
for count in 12, 24, 48, 96, 192:
    small, stretch = handed_on(count)
    if abs(stretch - reference).max() <= 0.02 * abs(reference).max():
        break
agree("Its stretch in the earthquake and the Ritz vectors'", stretch, reference, tolerance=0.02)
lowest = sd.modes(braced, M, min(6, len(small.hertz))).hertz
columns = {"mode": range(1, len(lowest) + 1), f"all {n} DOFs": lowest}
columns[f"{len(small.masters)} masters"] = small.hertz[: len(lowest)]
Table("Frequencies of the braced structure (Hz)", columns, digits=4)

# %% [markdown]
# Last, save the small model for MATLAB, and a sweep over the brace's size for a spreadsheet. End
# the name in `.mtx` to get Matrix Market files. Unless you name a folder, the files are thrown away
# again. sdlib never overwrites one, so each run needs a new folder.

# %%
FOLDER = None  # such as "results"

sweep = reanalysis.sweep(change, np.linspace(0, 3 * size, 31))
labels = pair.dofs and [pair.dofs[row] for row in small.masters]
matrices = {"K": small.K, "M": small.M, "T": small.T, "f": small.T.T @ load}
matrices["masters"] = pair.rows[small.masters] + 1  # as rows of the export, counted from 1
with TemporaryDirectory() as scratch:
    folder = Path(FOLDER or scratch)
    folder.mkdir(exist_ok=True)
    written = sd.io.write_matrices(folder / "small.mat", matrices, labels=labels)
    written.append(sd.io.write_csv(folder / "sweep.csv", sweep))
    back = sd.io.read_pair(written[0])
agree("The file and the model", back.K.toarray(), small.K, tolerance=1e-12)
print("Wrote", ", ".join(path.name for path in written))

# %% [markdown]
# ## 5. Predict, then move the sliders
#
# ### Is a stiffer brace always better?
#
# **Predict:** make the hall's brace ten times as stiff as designed. Does the frequency gain ten
# times as much? Does the largest drift of all storeys fall further? And can a brace in storey 3
# cure the hall?

# %%
MULTIPLES = np.array([0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 30, 100])
bare = abs(runs["bare"][1]).max(axis=0)


@cache
def curve(place):
    steps = (followed(place, k) for k in size * MULTIPLES)
    return np.array([result.hertz[column] for result, column in steps])


def try_brace(place, multiple):
    drifts = abs(shaken(place - 1, multiple * size)[1]).max(axis=0)
    return {"hertz": np.interp(multiple, MULTIPLES, curve(place - 1)), "drifts": drifts}


highest = max(curve(place).max() for place in range(len(places)))


def draw_brace(data):
    limits = hertz - 0.05 * (highest - hertz), highest + 0.1 * (highest - hertz)
    title = f"{data['hertz'] / hertz - 1:.1%} higher"
    left = Panel(
        "stiffness / the design's", "main frequency (Hz)", log="x", ylim=limits, title=title
    )
    rise = slopes[kept[data["place"] - 1]] * size * MULTIPLES
    left.line(MULTIPLES, curve(data["place"] - 1), "exact")
    left.line(
        MULTIPLES, np.sqrt(found.eigenvalues[main] + rise) / (2 * np.pi), "slope", dashed=True
    )
    left.points(data["multiple"], data["hertz"], color=0)
    title = f"The largest is {data['drifts'].max():.3g} {LENGTH}"
    right = Panel("place", f"largest stretch ({LENGTH})", ylim=(0, 1.3 * bare.max()), title=title)
    right.line(numbers, bare, "bare", color="0.6").line(numbers, data["drifts"], color=0)
    return [left, right.points(numbers, data["drifts"], "braced", color=0)]


brace_explorer = Explorer(
    try_brace,
    draw_brace,
    {
        "place": Slider("place", numbers, start=best + 1),
        "multiple": Slider("stiffness / the design's", MULTIPLES, start=1),
    },
)
brace_explorer

# %% [markdown]
# No to all three. Ten times the stiffness gains 21 % where the design gains 10, and a rigid brace
# only 24. The largest drift is least at 1.5 times the design. Beyond that it rises again, in other
# storeys. And whatever you put into storey 3, the hall still drifts by more than 17 mm.
#
# To keep such numbers, call `sd.io.write_csv("drifts.csv", brace_explorer.sweep("multiple"))`.
#
# ### How small can the small model be?
#
# **Predict:** with only the three DOFs that we need as masters, will the brace's stretch be
# recognisable? Does Guyan's method need many more masters than the iterated one?


# %%
def try_masters(count, method):
    return {"error": 100 * (handed_on(count, method)[1] - reference) / abs(reference).max()}


def draw_masters(data):
    limit = 1.3 * abs(reference).max()
    left = Panel("time (s)", f"stretch of the brace ({LENGTH})", ylim=(-limit, limit))
    left.line(times, reference, "Ritz vectors", color="0.6")
    left.line(times, handed_on(data["count"], data["method"])[1], "condensed", color=0)
    title = f"Up to {abs(data['error']).max():.2g} %"
    right = Panel("time (s)", "difference (% of the peak)", ylim=(-35, 35), title=title)
    return [left, right.line(times, data["error"])]


masters_explorer = Explorer(
    try_masters,
    draw_masters,
    {
        "count": Slider("masters", [3, 4, 5, 6, 8, 12, 16, 24]),
        "method": Slider("method", ["guyan", "irs", "iterated"]),
    },
)
masters_explorer

# %% [markdown]
# Three masters give the right picture by any method, but Guyan's is 32 % off where the iterated one
# is 5 % off. To get within 1 %, Guyan's method takes 16 masters and the others take 6. More masters
# don't always help, as they are chosen afresh for each count.
#
# ## 6. Where it goes wrong
#
# ### A file that is cut short
#
# A copy or an upload that breaks off may leave a file that looks whole, since a list of entries has
# no count and no end mark. Here is section 2's stiffness without its last line.

# %%
try:
    read_texts(STIFFNESS.removesuffix("3,1, 3,1, 2.0\n"), MASS)
except sd.InputError as error:
    print(str(error).partition("K.mtx: ")[2])

# %% [markdown]
# That was caught, because a DOF with a spring must have a term on the diagonal. But a lumped mass
# file without its last line just describes a lighter structure. sdlib can only add a note. **Your
# defence is the total mass,** which here should be 2.

# %%
lighter = read_texts(STIFFNESS, MASS.removesuffix("3,1, 3,1, 1.0\n"))
print(lighter)
print("Total mass:", lighter.check().total_mass)

# %% [markdown]
# ### Units
#
# Two slips give no error. One is a record in g that is taken for m/s², and the
# response is then 9.81 times too small. The other is a model in N and mm with its masses in kg,
# where they must be in tonnes. Every frequency is then $\sqrt{1000} \approx 32$ times too low.
# Against the first, look at the peak that you feed in: a strong earthquake has a few m/s². Against
# the second, estimate the first period before you compute it. For a concrete frame, a tenth of a
# second per storey is close enough.
#
# ### The series in place of samples
#
# Perturbation needs no samples, so it is tempting. But a frequency that scatters by 5 % gives a
# phase that scatters by a radian after three cycles, and a first-order series can't follow that.

# %%
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    series = response_moments(uncertain, f_small, **run)
for warning in caught:
    print("sdlib warns:", warning.message)
print(f"The series' largest deviation is {series.std.max() / std.max():.2f} times the sampled one.")
picture = Panel("time (s)", f"deviation of the stretch ({LENGTH})")
picture.line(times, series.std[:, 0], "perturbation", color=1).line(times, std, "samples", color=0)

# %% [markdown]
# Here the largest deviation comes out well, because 5 % damping makes the frame forget all but its
# last few cycles. At any one instant the series may still be far off. After 12 s it swings from
# under a third to twice the sampled value. The warning is about the damping's wide scatter, and not
# about the phase, so compare with samples once.
#
# ### What the matrices can't tell you
#
# Our spring joins two sways, and nothing else. A real diagonal at an angle $\theta$ to the floor
# gives only $\cos^2\theta$ of its stiffness $EA/L$ to the sway, which in the hall is 61 %. It also
# pushes on the columns, which give a little. And no matrix knows whether the hall may be blocked,
# or whether the brace buckles. Take the design back to the finite element program.
#
# ## 7. Exercises
#
# These are about the sample, whichever files you chose above. Replace each `None`, and run that
# cell and the check below it. The check says what is off without giving the answer away.
#
# **Exercise 6.1 (by hand).** In section 2, which $\lambda$ does a rigid brace give in the lower
# storey, and which in the upper one?
#
# <details><summary>Hint</summary>
#
# A rigid storey either ties a floor to the ground, or makes one mass of two floors.
#
# </details>

# %%
limits = None  # [lower, upper]

# %% nbgrader={"grade": true, "grade_id": "check-6-1", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("6.1", limits)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-6-1", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 6.1</summary>
#
# With the lower storey rigid, one mass rides on the spring of 2. With the upper one rigid, both
# ride on the spring of 3. These are the $\lambda_*$ at which the denominator of (II) vanishes.
#
# ```python
# limits = [2, 3 / 2]
# check("6.1", limits)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 6.2.** Read the sample files, and shake the bare frame along `"ux"` by the sample
# record, with 2 % damping in every mode. How far does node 1001 move relative to the ground?
#
# <details><summary>Hint</summary>
#
# `sample.along("ux")` gives $r$, and `sample.dof(1001, "ux")` a row. Look at `quake.unit`.
#
# </details>

# %%
sample = sd.io.read_pair(data_file("office_STIF1.mtx"), data_file("office_MASS1.mtx"))
quake = sd.io.read_record(data_file("ground_motion.csv"))
roof_peak = None  # m

# %% nbgrader={"grade": true, "grade_id": "check-6-2", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("6.2", roof_peak)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-6-2", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 6.2</summary>
#
# The record is in g. The load is $-Mr$, and not the force $r$.
#
# ```python
# inertia, light = -sample.M @ sample.along("ux"), sd.ModalDamping(0.02)
# u = sd.time_response(sample.K, sample.M, inertia, 9.81 * quake.values, quake.dt, damping=light)
# roof_peak = abs(u[:, sample.dof(1001, "ux")]).max()
# check("6.2", roof_peak)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 6.3.** The hall must stay open. Put the brace between the sways of nodes 202 and 302
# instead. How stiff must it be to raise the first frequency by 5 %?
#
# <details><summary>Hint</summary>
#
# Build $b$ with `sample.dof`, and use (II). A frequency 5 % higher is more than 5 % in $\lambda$.
#
# </details>

# %%
third_storey = None  # N/m

# %% nbgrader={"grade": true, "grade_id": "check-6-3", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("6.3", third_storey)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-6-3", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 6.3</summary>
#
# By (II), with $\lambda_* = 1.05^2\,\lambda$. It takes more than twice the hall's brace, for half
# the gain.
#
# ```python
# across = np.zeros(120)
# across[[sample.dof(202, "ux"), sample.dof(302, "ux")]] = -1, 1
# wanted = 1.05**2 * sd.modes(sample.K, sample.M, 1).eigenvalues[0]
# third_storey = -1 / (across @ np.linalg.solve((sample.K - wanted * sample.M).toarray(), across))
# check("6.3", third_storey)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 6.4.** Half of the structures miss the target. Take the frequency as normally
# distributed, with a deviation of 5 % of its mean. Which mean must you design for, so that 95 % of
# them reach 0.942 Hz? Then look at section 5: can the hall's brace do that?
#
# <details><summary>Hint</summary>
#
# How many deviations below the mean do the lowest 5 % begin? The deviation grows with the mean that
# you choose.
#
# </details>

# %%
design_hertz = None  # Hz

# %% nbgrader={"grade": true, "grade_id": "check-6-4", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("6.4", design_hertz)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-6-4", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 6.4</summary>
#
# The lowest 5 % lie more than 1.645 deviations below the mean. The answer is 20 % above the bare
# frame's frequency. The hall's brace can do that, but at five to ten times the stiffness. A margin
# can cost far more than the design itself.
#
# ```python
# design_hertz = 0.942 / (1 - 1.645 * 0.05)
# check("6.4", design_hertz)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 6.5 (open-ended).** Now aim at the real goal. Share at most 100 MN/m among the ten
# storeys, with each brace on the second column (nodes 102, 202, …). No storey may then drift by
# more than 10.8 mm under the sample record, with 5 % damping in every mode.
#
# <details><summary>Hint</summary>
#
# Bracing one storey moves the worst drift to another, so spend the budget piece by piece. The limit
# is tight: use pieces of about 2 MN/m.
#
# </details>

# %%
braces = None  # ten stiffnesses in N/m, from the ground up

# %% nbgrader={"grade": true, "grade_id": "check-6-5", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("6.5", braces)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-6-5", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 6.5</summary>
#
# The hall's brace alone can't do it, since it moves the trouble to other storeys. So spend the
# budget in small steps, each on the storey that drifts most. One basis serves every trial, if it
# starts from the load and from all ten $b$.
#
# ```python
# sways = np.eye(120)[[sample.dof(100 * floor + 2, "ux") for floor in range(1, 11)]]
# storeys, inertia = np.diff(sways, axis=0, prepend=0), -sample.M @ sample.along("ux")
# shapes = sd.ritz.ritz_vectors(sample.K, sample.M, np.column_stack([inertia, storeys.T]), 30)
# motion = {"history": 9.81 * quake.values, "dt": quake.dt, "damping": sd.ModalDamping(0.05)}
#
# braces = np.zeros(10)
# for _ in range(50):
#     stiffened = sample.K + storeys.T * braces @ storeys
#     u = sd.time_response(stiffened, sample.M, inertia, basis=shapes, **motion)
#     braces[abs(u @ storeys.T).max(axis=0).argmax()] += 2e6
# check("6.5", braces)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 8. Summary
#
# - An export is not yet a model. Read the notes, and compare the check with what you expect: rigid
#   modes, total mass and the first period. The units are up to you.
# - $K$ and $M$ are enough to design a change that you can write as a matrix.
# - Check each method once against a full solve on *your* model. Then use it a thousand times.
#
# ### On your own files
#
# It takes three lines to reach any of the methods. Put your paths in place of the sample's. To
# begin with a mesh, see `sd.io.read_mesh`. In a terminal, `sdlib modes K_FILE M_FILE` prints the
# model check.

# %%
mine = sd.io.read_pair(data_file("office_STIF1.mtx"), data_file("office_MASS1.mtx"))
its_modes = sd.modes(mine.K, mine.M, 3)
sd.sensitivity.eigen_derivatives(mine.K, mine.M, 0, mine.M, its_modes)  # by a factor on the mass

# %% [markdown]
# ### Which method, when
#
# | your question | use | lesson | but not for |
# | --- | --- | --- | --- |
# | Where should I change it? | `eigen_derivatives` | 1 | the size of a large change |
# | By how much? | `Reanalysis` | 3 | a change on many DOFs |
# | How does it move under this load? | `ritz_vectors` | 2 | other loads, or all the modes |
# | How sure is that, at rest or briefly? | perturbation | 4 | phases that scatter |
# | And over a long record? | quasi-random samples | 4 | rare events |
# | What can I hand on, or measure? | `condense` | 5 | just one response |
# | Any of these, only once? | a full solve | | a loop, or a slider |
