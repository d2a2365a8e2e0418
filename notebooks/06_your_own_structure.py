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
# # Lesson 6. Your own structure
#
# ## 1. The question
#
# The fourth storey of an office block is a tall hall, and in an earthquake it would drift far more
# than the others. You have the stiffness and mass matrices that a finite element program wrote, and
# money for one brace. **Where should the brace go, and how stiff must it be to raise the main
# frequency by 10 %? What does it do in an earthquake, how sure is that, and what model can you give
# to a colleague?**
#
# Each part of this question belongs to one of the five lessons, and takes one call of `sdlib`. You
# derived those methods before. Here you will learn to read and check exported files, to choose the
# method for a question, and to interpret its result.
#
# Choose *Run → Run All Cells* now, to start the sliders. Folded cells draw pictures or check
# results, and a click opens them.

# %%
import numpy as np
from scipy import sparse

import sdlib as sd
from sdlib.course import Table, agree, check, data_file, pick_files, sketch
from sdlib.viz import Explorer, Panel, Slider, draw, figure

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the office block and its brace.
sketch("office_with_brace")

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: the first mode of the sample building, without the brace and with it.
unbraced_office = sd.structures.office_frame()
office_with_brace = unbraced_office.with_spring(13, "ux", 53e6, to=17)
panels = []
for title, model in ("Without the brace", unbraced_office), ("With the brace", office_with_brace):
    first = model.modes(1)
    panels.append(draw(model, shape=first.shapes[:, 0], title=f"{title}: {first.hertz[0]:.2f} Hz"))
figure(panels, size=(8, 4))

# %% [markdown]
# The pictures show the design that we shall reach in section 4, with a ring for each lumped mass.
# We model the diagonal brace as a horizontal spring between the nodes 302 and 402. Without it, the
# first mode bends sharply at the hall, and with it the shape is almost straight.
#
# You need participation factors, as in [lesson 0](00_primer.ipynb), and the summaries of lessons 1
# to 5. Allow 90 minutes, and further time for the exercises. Terms in bold are collected in the
# [glossary](glossary.ipynb). The text describes the sample files, which were made with sdlib, as
# was the artificial ground motion.
#
# | symbol | meaning | in the code |
# | --- | --- | --- |
# | $\lambda$, $\phi$ | the eigenvalue $\omega^2$ and the mass-normalised shape | `modes` |
# | $r$ | the influence vector: 1 for each DOF along the ground's motion | `r` |
# | $b$ | +1 and −1 at the two ends of the brace, so that $b^T u$ is its drift | `b` |
# | $k$ | the horizontal stiffness of the brace | `k` |
#
# ## 2. A brace in two storeys, by hand
#
# We try the design first on the two storeys of lesson 0, with unit masses and the stiffnesses 3
# and 2. Their first mode has $\lambda = 1$ and $\phi = (1, 2)/\sqrt5$, and we want to raise it to
# $\lambda_* = 1.2$.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the two places for a brace.
sketch("two_braces")

# %% [markdown]
# A brace acts as a spring on the **drift** $b^T u$ of its storey. Its strain energy is
# $\tfrac12 k\,(b^T u)^2$, so it adds $k\,bb^T$ to the stiffness matrix. To compare places, we use
# the derivative of lesson 1, $\lambda' = \phi^T K'\phi$, with $K' = bb^T$:
#
# $$\frac{d\lambda}{dk} = (b^T\phi)^2. \tag{1}$$
#
# A weak brace therefore does most where the mode drifts most. Here both storeys drift by
# $1/\sqrt5$, so both slopes are $1/5$, and they suggest $k = 1$ in either place.
#
# A derivative holds only for small changes. For the exact stiffness, we follow lesson 3 and treat
# the brace as a force on the unbraced building: $(K - \lambda_* M)\,x = -k\,b\,(b^T x)$. Solve this
# for the new shape $x$, multiply by $b^T$, and cancel the drift $b^T x$. What remains is
#
# $$k = -\frac{1}{b^T(K - \lambda_* M)^{-1}\,b}. \tag{2}$$
#
# For our building the inverse is $-\frac{1}{0.96}\begin{bmatrix} 0.8 & 2 \\ 2 & 3.8 \end{bmatrix}$.
# The lower storey thus needs $k = 0.96/0.8 = 1.2$, and the upper one needs $k = 0.96/0.6 = 1.6$.
# The slope promised too much, and it could not tell which place is better. We shall use derivatives
# to find promising places, and reanalysis to decide.

# %%
for stiffnesses in [3 + 1.2, 2], [3, 2 + 1.6]:
    eigenvalue = sd.structures.shear_building([1, 1], stiffnesses).modes(1).eigenvalues[0]
    agree("A full solution and the target", eigenvalue, 1.2, tolerance=1e-12)

# %% [markdown]
# **Exercise 6.1 (by hand).** Which $\lambda$ does a *rigid* brace give in the lower storey, and
# which in the upper one? In each exercise, replace `None` by your answer, and then run that cell
# and the check below it.
#
# <details><summary>Hint</summary>
#
# A rigid storey either fixes a floor to the ground, or makes one mass of two floors.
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
# With the lower storey rigid, one mass rides on the spring of stiffness 2. With the upper storey
# rigid, both masses ride on the spring of stiffness 3. At these values of $\lambda_*$ the
# denominator of equation (2) vanishes, and no brace can go beyond them.
#
# ```python
# limits = [2, 3 / 2]
# check("6.1", limits)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 3. From exported files to a checked model
#
# An exported matrix is seldom ready for use. Abaqus, for example, writes only one triangle of it,
# and keeps each supported DOF with a huge **penalty stiffness** on the diagonal. The sketch shows
# what must be done to the file of our two storeys.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the repairs of an exported stiffness matrix.
sketch("export_to_matrix")

# %% [markdown]
# The function `read_pair` makes such repairs, and lists each one. It reads matrices from Abaqus,
# ANSYS, CalculiX, Nastran, MATLAB, NumPy and spreadsheets. Stay with the sample files on your first
# reading. Section 7 explains how to use the lists below for your own.

# %%
files = pick_files()
files

# %%
pair = sd.io.read_pair(files.stiffness, files.mass)
pair

# %% [markdown]
# The 12 dropped DOFs belong to the four clamped feet. A file that reads without an error may still
# describe the wrong structure, so the next step is a **model check**. Compare each of its lines
# with what you expect.

# %%
pair.check(4)

# %% [markdown]
# | the check reports | if you did not expect it |
# | --- | --- |
# | a **rigid-body mode**, which has no strain | The supports are missing, or a part is loose. |
# | massless DOFs | This is usual for rotations when the mass is lumped, as it is here. |
# | repeated frequencies | A symmetric structure has them. Otherwise a part may be duplicated. |
# | a surprising total mass | A weight was taken for a mass, or the units are inconsistent. |
#
# The sample has 675 tonnes and a first period of 1.2 s. Both are plausible, since a concrete frame
# has a period of roughly a tenth of a second per storey.
#
# Matrices do not state their units, and they do not say which DOFs make up a storey. You must
# supply both, and the next cell is the only one that knows the sample. Its units are N, m and kg,
# and its nodes are numbered 100 × floor + column.

# %%
K, M = pair.K, pair.M
r = pair.along("ux")  # the ground moves along x
floors = [pair.dof(100 * floor + 2, "ux") for floor in range(1, 11)]  # from the ground up
gain = 0.10  # the wanted rise of the main frequency

record = sd.io.read_record(files.record)
ground = 9.81 * record.values  # from g to the model's units
record

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Check: stop if the settings above do not suit the files.
if pair.check().rigid:
    raise ValueError("The model has no supports. Hold some DOFs with pair = pair.without(rows).")
if record.unit not in ("", "g") and np.array_equal(ground, 9.81 * record.values):
    raise ValueError(f"The record is in {record.unit}, not in g. Change the factor 9.81 above.")

# %% [markdown]
# The *main mode* is the one with the largest effective mass, which need not be the lowest. We give
# the building Rayleigh damping, with 5 % at the main frequency and at five times that frequency.

# %%
modes = pair.check(10).modes  # the ten lowest
shares = sd.participation(M, modes, r).mass_fractions
main = shares.argmax()  # counted from 0
remainder = 1 - shares.sum()  # what all the higher modes carry together
assert shares[main] > remainder, "The main mode may be a higher one. Ask for more modes."
damping = sd.Rayleigh.from_ratio(0.05, [modes.omega[main], 5 * modes.omega[main]])
print(f"Mode {main + 1}, at {modes.hertz[main]:.3f} Hz, carries {shares[main]:.0%} of the mass.")

# %% [markdown]
# **Exercise 6.2.** The cell below reads the sample files again, so that the exercises do not depend
# on the files that you chose. Apply the sample record along `"ux"` to the unbraced building, with
# 2 % damping in every mode. How far does node 1001 move relative to the ground?
#
# <details><summary>Hint</summary>
#
# The load is $-Mr$, as in lesson 0. Use `sample.along`, `sample.dof` and `sd.time_response`, and
# look at `quake.unit`.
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
# The record is in g, so it must be multiplied by 9.81.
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
# ## 4. Five questions, five calls

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the five steps of the design.
sketch("five_questions")

# %% [markdown]
# After each call, a folded cell shows the result and checks it against a plain solution of the full
# model. Make such a check once on every new model, before you rely on a fast method.
#
# ### Where should the brace go?
#
# The function `eigenvalue_gradient` evaluates equation (1) for many candidates at once, from the
# modes that we already have. It needs each candidate's matrix for a unit stiffness, and the rows of
# its two ends. The row −1 stands for the ground, and the 0 in the call says that a brace adds no
# mass.

# %%
ends = np.column_stack([[-1, *floors[:-1]], floors])  # the lower and upper row of each storey
unit_springs = [[[1, -1], [-1, 1]]] * len(floors)
slopes = sd.sensitivity.eigenvalue_gradient(K, M, unit_springs, 0, ends, modes)[main]
best = slopes.argmax()
print(f"The largest slope is in storey {best + 1}.")

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: the slope of each storey. Check: equation (1), evaluated directly.
storeys = np.arange(1, len(floors) + 1)
mode_drifts = np.diff(modes.shapes[floors, main], prepend=0)
agree("The slopes and the squared drifts of the mode", slopes, mode_drifts**2, tolerance=1e-9)
Panel("storey", "dλ/dk, relative to the largest", ylim=(0, 1.05)).points(
    storeys, slopes / slopes[best]
)

# %% [markdown]
# The hall's slope is nearly five times the next largest. One eigenproblem has ranked all the
# storeys, and it would rank ten thousand candidates just as easily.
#
# ### How stiff must it be?
#
# A `Reanalysis` is prepared once for the DOFs that the brace touches. It then gives the exact modes
# for any stiffness, and `size_for` searches for the stiffness that meets a target. We describe the
# change by a function that returns the matrices added to $K$ and $M$ at those DOFs. We must also
# say which mode is meant. On its way up, the main mode overtakes any other mode below the target,
# so its new number is the count of the modes that are now below the target. Here that is 1.

# %%
lower, upper = ends[best]
b = np.zeros(len(r))
b[upper] = 1
if lower != -1:  # the ground has no row
    b[lower] = -1
touched = np.flatnonzero(b)
unit_brace = np.outer(b[touched], b[touched])

target = (1 + gain) * modes.hertz[main]
number = np.sum(modes.hertz < target)
study = sd.reanalysis.Reanalysis(K, M, touched, count=number)
sizing = study.size_for(lambda k: (k * unit_brace, 0), mode=number, hertz=target, within=(0, 1e10))
sizing

# %% [markdown]
# The *size* is the stiffness $k$ in N/m. The range beside it shows which frequencies a brace in
# this storey can reach at all. We keep the matrix $k\,bb^T$ of the brace for the next steps.

# %%
k = sizing.size
assert k is not None, "No brace in this storey reaches the target. Ask for a smaller gain."
brace = k * sparse.csr_array(b[:, None]) @ sparse.csr_array(b[None, :])

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Check: solve the braced model in full. Table: the stiffness that the slope would suggest.
braced = sd.modes(K + brace, M, number)
agree("A full solution and the target", braced.hertz[-1], target, tolerance=1e-6)
if sd.mac(braced.shapes[:, -1], modes.shapes, M=M).argmax() != main:
    raise ValueError("Another mode has taken the main mode's place. Ask for a smaller gain.")
by_slope = ((2 * np.pi * target) ** 2 - modes.eigenvalues[main]) / slopes[best]
columns = {"found by": ["the slope", "reanalysis"], "stiffness (N/m)": [by_slope, k]}
Table(f"The brace for {target:.3f} Hz", columns, digits=3)

# %% [markdown]
# The hall needs 53.5 MN/m, whereas the slope suggests only 33.1 MN/m. The slope assumes that the
# storey keeps its drift, but a stiff brace removes most of that drift, and each further N/m
# achieves less.

# %% [markdown]
# **Exercise 6.3.** Suppose that no brace is allowed in the hall. Put the brace between the sways of
# nodes 202 and 302 instead. How stiff must it be to raise the first frequency of `sample` by 5 %?
#
# <details><summary>Hint</summary>
#
# Build $b$ with `sample.dof`, and use equation (2), or the `.size` that `size_for` finds. A
# frequency that is 5 % higher means more than 5 % in $\lambda$.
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
# We use equation (2) with $\lambda_* = 1.05^2\,\lambda$. This brace must be more than twice as
# stiff as the hall's, for half the gain.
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
# ### What does it do in an earthquake?
#
# We shall analyse many versions of this building, so we want one small basis that serves them all.
# The brace acts on the unbraced building as a pair of forces with the pattern $b$. Every version is
# therefore the *same* building under two load patterns, $-Mr$ and $b$, and the Ritz vectors of
# those two patterns serve for any $k$.

# %%
load = -M @ r
basis = sd.ritz.ritz_vectors(K, M, np.column_stack([load, b]), 24)


def drift_histories(stiffness, basis):
    """Return the drifts, with a row for each time and a column for each storey."""
    options = {"damping": damping, "basis": basis, "dofs": floors}
    sways = sd.time_response(stiffness, M, load, ground, record.dt, **options)
    return np.diff(sways, prepend=0)


unbraced_drifts, braced_drifts = drift_histories(K, basis), drift_histories(K + brace, basis)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: the drifts with and without the brace. Check: the same analysis with all the DOFs.
in_full = drift_histories(K + brace, None)
agree("The Ritz vectors and the full model", braced_drifts, in_full, tolerance=0.01)
history = Panel("time (s)", "drift (m)", title=f"The drift of storey {best + 1}")
envelope = Panel("storey", "largest drift (m)", title="All storeys", ylim=(0, None))
for label, drifts, color in ("unbraced", unbraced_drifts, "0.6"), ("braced", braced_drifts, 0):
    largest = abs(drifts).max(axis=0)
    history.line(record.times, drifts[:, best], label, color=color)
    envelope.line(storeys, largest, color=color).points(storeys, largest, label, color=color)
figure([history, envelope])

# %% [markdown]
# The hall's drift falls from 22 to 12 mm, which is like that of the other storeys. However, the
# upper storeys now drift *more*, because the soft hall had isolated them from the ground. A higher
# frequency is not the real goal, so always compute the response as well.
#
# **Predict:** make the hall's brace ten times as stiff as designed. Does the frequency gain ten
# times as much? Does the largest drift of all storeys fall further?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: the main frequency and the drifts, for other stiffnesses of the brace.
multiples = [0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 30, 100]
frequencies = {}
for multiple in multiples:
    changed = sd.modes(K + multiple * brace, M, len(modes.hertz))
    frequencies[multiple] = changed.hertz[
        sd.mac(modes.shapes[:, main], changed.shapes, M=M).argmax()
    ]
unbraced_peaks = abs(unbraced_drifts).max(axis=0)


def try_brace(multiple):
    peaks = abs(drift_histories(K + multiple * brace, basis)).max(axis=0)
    return {"gain": frequencies[multiple] / modes.hertz[main] - 1, "peaks": peaks}


def draw_brace(data):
    title = f"The frequency gains {data['gain']:.1%}"
    left = Panel("stiffness / designed stiffness", "main frequency (Hz)", log="x", title=title)
    left.line(multiples, list(frequencies.values()))
    left.points(data["multiple"], frequencies[data["multiple"]], color=0)
    title, top = f"The largest drift is {data['peaks'].max():.3g} m", 1.3 * unbraced_peaks.max()
    right = Panel("storey", "largest drift (m)", ylim=(0, top), title=title)
    right.line(storeys, unbraced_peaks, "unbraced", color="0.6")
    right.line(storeys, data["peaks"], color=0).points(storeys, data["peaks"], "braced", color=0)
    return [left, right]


sliders = {"multiple": Slider("stiffness / designed stiffness", multiples, start=1)}
brace_explorer = Explorer(try_brace, draw_brace, sliders)
brace_explorer

# %% [markdown]
# Both answers are no. Ten times the stiffness gains 21 % where the design gains 10 %, and even a
# rigid brace gains only 24 %. The largest drift is least at about 1.5 times the designed stiffness.
# Beyond that it rises again, in the other storeys.
#
# ### How sure is that?
#
# Nobody knows these matrices exactly. Without elements we cannot describe a random field, but we
# can put a random factor on each whole matrix. We assume independent factors with a mean of 1, and
# with coefficients of variation of 10 % for the frame, 15 % for the brace and 5 % for the mass. The
# load $-Mr$ varies with the mass.
#
# A perturbation series is doubtful over a record of many cycles, so we follow lesson 4 and use
# quasi-random sampling. On the Ritz vectors, each realisation is cheap.

# %%
uncertain = sd.stochastic.RandomStructure(
    K + brace,
    M,
    np.diag([0.10, 0.15, 0.05]) ** 2,  # the covariance matrix of the three factors
    dK=[K, brace, None],  # the derivatives with respect to each factor
    dM=[None, None, M],
    dload=[None, None, load],
)
options = {"damping": damping, "basis": basis, "gauges": [b], "method": "quasi-random"}
moments = sd.stochastic.response_moments(uncertain, load, ground, record.dt, **options)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: the scatter of the drift. Check: a plain loop over 200 random structures.
small_K, small_brace, small_M = basis.T @ K @ basis, basis.T @ brace @ basis, basis.T @ M @ basis
realisations = []
for of_frame, of_brace, of_mass in np.random.default_rng(0).normal(1, [0.1, 0.15, 0.05], (200, 3)):
    matrices = of_frame * small_K + of_brace * small_brace, of_mass * small_M
    z = sd.time_response(*matrices, of_mass * basis.T @ load, ground, record.dt, damping=damping)
    realisations.append(z @ (b @ basis))
mean, std = moments.mean[:, 0], moments.std[:, 0]
agree("The standard deviations by sdlib and the loop", std, np.std(realisations, 0), tolerance=0.2)

scatter = Panel("time (s)", "drift (m)", title=f"The drift of storey {best + 1}")
scatter.band(record.times, mean - 2 * std, mean + 2 * std, "± 2 standard deviations", color=0)
scatter.line(record.times, mean, "mean", color=0)
peaks = np.sort(np.abs(realisations).max(axis=1))
title = f"One in twenty exceeds {np.quantile(peaks, 0.95):.2g} m"
distribution = Panel("largest drift (m)", "realisations below it (%)", title=title)
distribution.line(peaks, np.linspace(0, 100, len(peaks)), "the plain loop")
nominal = abs(moments.nominal).max()
distribution.points(nominal, 100 * np.mean(peaks < nominal), "nominal", color=1)
figure([scatter, distribution])

# %% [markdown]
# The argument `gauges=[b]` asked for the drift $b^T u$ of the hall. On the left, the band is narrow
# at first and widens after a few cycles, because realisations with different frequencies move out
# of phase. They then partly cancel in the mean, which can understate their peaks. The right picture
# therefore takes the peak of each realisation. One in twenty exceeds 15 mm, which is a quarter more
# than the nominal 12 mm, but still well below the 22 mm of the unbraced hall.

# %% [markdown]
# **Exercise 6.4.** We designed the *mean* structure for the target, so half of the realisations
# miss it. Take the frequency as normally distributed, with a standard deviation of 5 % of its mean.
# For which mean must you design, so that 95 % of the realisations reach 0.942 Hz? Then look at the
# explorer: can the hall's brace do that?
#
# <details><summary>Hint</summary>
#
# How many standard deviations below the mean do the lowest 5 % begin? The standard deviation grows
# with the mean that you choose.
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
# The lowest 5 % lie more than 1.645 standard deviations below the mean. The answer is 20 % above
# the frequency of the unbraced frame. The hall's brace can do that, but it needs five to ten times
# the stiffness. A safety margin can cost far more than the design itself.
#
# ```python
# design_hertz = 0.942 / (1 - 1.645 * 0.05)
# check("6.4", design_hertz)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ### What can you give to a colleague?
#
# A colleague who designs the connections, or places sensors, needs a small model whose DOFs have a
# physical meaning. The coordinates of a Ritz basis have none. We therefore condense the braced
# building, with the sways of the floors as masters.

# %%
small = sd.condensation.condense(K + brace, M, floors)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Table: the frequencies of the condensed and the full model. Check: its drifts in the earthquake.
sways = sd.time_response(small.K, small.M, small.T.T @ load, ground, record.dt, damping=damping)
condensed_drifts = np.diff(sways @ small.T[floors].T, prepend=0)
agree("The drifts of the condensed and the full model", condensed_drifts, in_full, tolerance=0.05)
count = min(4, len(floors))
columns = {
    "mode": range(1, count + 1),
    f"all {len(r)} DOFs": sd.modes(K + brace, M, count).hertz,
    f"{len(floors)} masters": small.hertz[:count],
}
Table("The frequencies of the braced building (Hz)", columns, digits=4)

# %% [markdown]
# Ten DOFs reproduce both the low frequencies and the drifts. The matrices `small.K` and `small.M`
# are those of the condensed model, and `small.T` gives all the DOFs from the masters. To save them
# for MATLAB, call `sd.io.write_matrices("braced.mat", {"K": small.K, "M": small.M, "T": small.T})`.
# sdlib never overwrites a file.

# %% [markdown]
# **Exercise 6.5 (open-ended).** Now aim at the real goal. Share at most 100 MN/m among the ten
# storeys of `sample`, with each brace on the second column (nodes 102, 202, …). No storey may then
# drift by more than 10.8 mm under the sample record, with 5 % damping in every mode.
#
# <details><summary>Hint</summary>
#
# Bracing one storey moves the largest drift to another, so spend the budget piece by piece. The
# limit is tight, so use pieces of about 2 MN/m.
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
# We spend the budget in small steps, each on the storey that drifts most. One basis serves every
# trial, if it starts from the load and from the vectors $b$ of all ten storeys.
#
# ```python
# sway_rows = np.eye(120)[[sample.dof(100 * floor + 2, "ux") for floor in range(1, 11)]]
# B = np.diff(sway_rows, axis=0, prepend=0)  # the vector b of each storey, as a row
# inertia = -sample.M @ sample.along("ux")
# shapes = sd.ritz.ritz_vectors(sample.K, sample.M, np.column_stack([inertia, B.T]), 30)
# motion = {"history": 9.81 * quake.values, "dt": quake.dt, "damping": sd.ModalDamping(0.05)}
#
# braces = np.zeros(10)
# for _ in range(50):
#     stiffened = sample.K + B.T @ np.diag(braces) @ B
#     u = sd.time_response(stiffened, sample.M, inertia, basis=shapes, **motion)
#     worst_storey = abs(u @ B.T).max(axis=0).argmax()
#     braces[worst_storey] += 2e6
# check("6.5", braces)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 5. Where it goes wrong
#
# All five answers are only as good as the model, and three kinds of mistake raise no error.
#
# *The units may be inconsistent.* A record in g that is taken for m/s² makes the response 9.81
# times too small. A model in newtons and millimetres needs its masses in tonnes, and with kilograms
# every frequency is $\sqrt{1000} \approx 32$ times too low. The remedy is to estimate the first
# period and the peak acceleration before you compute them.
#
# *A file may be incomplete.* A list of matrix entries has no end mark, so a mass file that lost its
# last lines just describes a lighter building. The remedy is to compare the total mass in the model
# check with your own estimate.
#
# *The change may be too simple.* Our spring joins two sways and nothing else. A real diagonal at
# the angle $\theta$ to the floor gives only $\cos^2\theta$ of its stiffness $EA/L$ to the sway,
# which in the hall is 61 %. It also loads the columns, and it may buckle. The remedy is to take the
# final design back to the finite element program.
#
# ## 6. Updating the model from measurements
#
# Even a careful model differs from the real building, whose concrete may be cracked and whose
# partition walls add stiffness. **Model updating** adjusts a few uncertain parameters $p$ until the
# computed frequencies match measured ones; <cite data-cite="mottershead1993">Mottershead and
# Friswell (1993)</cite> survey the field. We minimise the sum of the squares of the relative errors
# $e_j$. An optimiser also wants their derivatives, which form the **Jacobian** matrix. Since
# $\lambda_j$ is proportional to the square of the frequency $f_j$, lesson 1 gives
#
# $$e_j = \frac{f_j(p)}{f_j^{\text{measured}}} - 1, \qquad \frac{\partial e_j}{\partial p_i} =
# \frac{f_j}{f_j^{\text{measured}}}\;\frac{1}{2\lambda_j}\;\phi_j^T\,\frac{\partial K}{\partial
# p_i}\,\phi_j. \tag{3}$$
#
# > **Algorithm: updating factors on parts of the stiffness.**
# >
# > 1. Write $K(p) = \sum_i p_i K_i$, where $K_i$ is the stiffness of one group of members. Use no
# >    more parameters than you have measured frequencies.
# > 2. For given $p$, find the modes and the errors $e_j$. Make sure that each computed mode is
# >    paired with the right measured one. If in doubt, compare their shapes by the **modal
# >    assurance criterion** (`sd.mac`).
# > 3. Find the Jacobian by equation (3), with $\partial K/\partial p_i = K_i$.
# > 4. Let a least-squares solver repeat steps 2 and 3, starting from $p_i = 1$ and keeping each
# >    $p_i$ positive.
#
# For this we need the elements, so we take the model `office` from which the sample files were
# written. Its stiffness is proportional to Young's modulus $E$, so each $K_i$ is $E$ times a
# derivative with respect to $E$.

# %%
office = sd.structures.office_frame()
hall, beams = [12, 13, 14, 15], range(40, 70)  # element numbers
other_columns = [element for element in range(40) if element not in hall]
parts = []
for group in hall, other_columns, beams:
    dK, dM = office.derivatives("E", elements=group)
    parts.append(30e9 * dK)  # E is 30 GPa
agree("The sum of the parts and K", sum(parts).toarray(), office.K.toarray(), tolerance=1e-12)

# %% [markdown]
# **Exercise 6.6.** A vibration test of the unbraced building, which we have simulated, gives the
# three lowest frequencies below. Find the factors on the stiffness of the hall's columns, the other
# columns and the beams that match them within 0.05 %. The mass matrix stays `office.M`. The call is
# `scipy.optimize.least_squares(errors, start, jac=jacobian, bounds=(0.1, 10)).x`, where `errors`
# and `jacobian` are your functions of the three factors. Which members appear to be damaged?
#
# <details><summary>Hint</summary>
#
# One function returns the three errors, and the other the 3 × 3 Jacobian, with a row for each mode.
# The derivatives of the eigenvalues are the `.d_eigenvalues` of
# `sd.sensitivity.eigen_derivatives(K, M, part, 0, modes)`.
#
# </details>

# %%
measured = np.array([0.8156, 2.6098, 4.1431])  # Hz
factors = None  # [the hall's columns, the other columns, the beams]

# %% nbgrader={"grade": true, "grade_id": "check-6-6", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("6.6", factors)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-6-6", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 6.6</summary>
#
# The hall's columns have lost about 30 % of their stiffness, which suggests cracking. Be careful
# with such a conclusion in practice. Three parameters can match almost any three frequencies, and
# an error of 1 % in one measurement can shift a factor by 0.1 or more. So confirm the updated model
# by a further frequency or by the measured mode shapes.
#
# ```python
# from scipy import optimize
#
#
# def updated(p):
#     stiffness = p[0] * parts[0] + p[1] * parts[1] + p[2] * parts[2]  # step 1
#     return stiffness, sd.modes(stiffness, office.M, 3)
#
#
# def errors(p):  # step 2
#     return updated(p)[1].hertz / measured - 1
#
#
# def jacobian(p):  # step 3
#     stiffness, found = updated(p)
#     columns = []
#     for part in parts:
#         rates = sd.sensitivity.eigen_derivatives(stiffness, office.M, part, 0, found)
#         columns.append(found.hertz / measured * rates.d_eigenvalues / (2 * found.eigenvalues))
#     return np.column_stack(columns)
#
#
# factors = optimize.least_squares(errors, [1, 1, 1], jac=jacobian, bounds=(0.1, 10)).x  # step 4
# check("6.6", factors)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 7. Summary
#
# - An export is not yet a model. Read the list of repairs, and compare the model check with what
#   you expect.
# - The matrices $K$ and $M$ are enough to design any change that you can write as a matrix.
# - Check each fast method once against a full solution of your own model, and then use it as often
#   as you like.
#
# | your question | the call | lesson | it does not suit |
# | --- | --- | --- | --- |
# | Where should I change the structure? | `eigenvalue_gradient` | 1 | sizing a large change |
# | By how much? | `Reanalysis` | 3 | a change on many DOFs |
# | How does it respond to this load? | `ritz_vectors` | 2 | other load patterns |
# | How uncertain is the response? | `response_moments` | 4 | very rare events |
# | Which small model can I pass on? | `condense` | 5 | local forces and stresses |
#
# ### On your own files
#
# 1. In section 3, press *Upload* and choose your files in the three lists. Put files of more than a
#    few megabytes beside this notebook instead, and run that cell again to list them. Bring
#    CalculiX's `.dof` or ANSYS's `.mapping` file along, since it says what each row means.
# 2. Edit the cell that sets `r`, `floors`, `gain` and `ground`. The list `floors` may be any chain
#    of DOFs between which a spring could go. If your files have no node numbers, write `r` and
#    `floors` by their rows.
# 3. Run all cells again. The axes are labelled in newtons and metres, but the numbers are in your
#    model's units. If a check stops the notebook, the fast method needs more modes, Ritz vectors or
#    masters on your model.
#
# In a terminal, `sdlib modes K_FILE M_FILE` prints the model check. To begin with a mesh instead of
# matrices, use `sd.io.read_mesh`.
#
# ### Further reading
#
# - <cite data-cite="mottershead1993">J. E. Mottershead and M. I. Friswell (1993)</cite>. Model
#   updating in structural dynamics: a survey. *Journal of Sound and Vibration* 167, 347–375.
# - <cite data-cite="fox1968">R. L. Fox and M. P. Kapoor (1968)</cite>. Rates of change of
#   eigenvalues and eigenvectors. *AIAA Journal* 6, 2426–2429. Equations (1) and (3) rest on this
#   paper.
# - <cite data-cite="hirai1973">I. Hirai, T. Yoshimura and K. Takamura (1973)</cite>. On a direct
#   eigenvalue analysis for locally modified structures. *International Journal for Numerical
#   Methods in Engineering* 6, 441–442. Equation (2) is its simplest case.
# - <cite data-cite="chopra2017">A. K. Chopra (2017)</cite>. *Dynamics of Structures: Theory and
#   Applications to Earthquake Engineering*, 5th edition. Pearson. It explains drifts and the
#   earthquake response of buildings.
#
# This is the end of the course. The [glossary](glossary.ipynb) collects its terms.
