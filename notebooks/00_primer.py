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
# # Lesson 0. A primer on structural dynamics
#
# The animation shows the first three mode shapes of a concrete frame. Each has its own natural
# frequency, but all are played at the same slow rate so that you can compare them.

# %%
import sdlib as sd

frame = sd.structures.storey_frame(5, spans=2)  # in newtons, metres and kilograms
sd.viz.animate(frame, frame.modes(3))

# %% [markdown]
# ## 1. The question
#
# A machine will stand on the roof of this frame and push it sideways with a harmonic force. **At
# which frequency is that dangerous, and how far does the roof then move? And how far does a
# building move in an earthquake?**
#
# Both answers rest on one idea: a structure behaves like a set of independent oscillators, one for
# each mode. We therefore study one oscillator first, then find the modes, and finally add their
# responses up.
#
# You need Newton's law, matrices, complex numbers and a little NumPy. Allow 90 minutes, and further
# time for the exercises. Terms in bold are collected in the [glossary](glossary.ipynb).
#
# Choose *Run → Run All Cells* now, to start the *explorers*, which are pictures with sliders. You
# may change any cell and run it again with Shift+Enter. Cells that only draw or tabulate are
# folded, and a click opens them. The package `sdlib`, which comes with this course, builds the
# models and supplies reference solutions.
#
# | symbol | meaning | in the code |
# | --- | --- | --- |
# | $u$, $\dot u$, $\ddot u$ | displacement, velocity and acceleration | `u` |
# | $M$, $C$, $K$ | the mass, damping and stiffness matrices | `M`, `C`, `K` |
# | $f$, $\omega$ | the load, and its excitation frequency in rad/s | `f`, `omega` |
# | $\omega_n$, $\omega_j$ | natural frequencies in rad/s | `omega_n`, `modes.omega` |
# | $\phi_j$, $\Phi$ | a mode shape, and the matrix with one in each column | `modes.shapes` |
# | $\zeta$ | the damping ratio | `zeta` |

# %%
import numpy as np

from sdlib.course import Table, agree, check, data_file, sketch
from sdlib.viz import Explorer, Panel, Slider, draw, figure

# %% [markdown]
# ## 2. Free vibration of one oscillator
#
# A mass $m$ is held by a spring of stiffness $k$ and by a dashpot, whose force is $c$ times the
# velocity. To find the forces on the mass, we cut it loose and draw them in a **free-body
# diagram**.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the oscillator and its free-body diagram.
sketch("oscillator_free_body")

# %% [markdown]
# The spring and the dashpot both resist a motion to the right. Newton's law is therefore
# $m\ddot u = f - ku - c\dot u$, which we write as the equation of motion
#
# $$m\ddot u + c\dot u + ku = f(t). \tag{1}$$
#
# A motion with $f = 0$ is a **free vibration**. We try $u = e^{st}$, for which each time derivative
# brings a factor $s$, so that $ms^2 + cs + k = 0$. The roots are simplest in terms of the **natural
# frequency** $\omega_n = \sqrt{k/m}$ and the **damping ratio** $\zeta = c/(2m\omega_n)$. For
# $\zeta < 1$ they are
#
# $$s = -\zeta\omega_n \pm i\omega_d, \qquad \omega_d = \omega_n\sqrt{1 - \zeta^2}.$$
#
# The real part describes a decay, and the imaginary part an oscillation at the damped frequency
# $\omega_d$. Since $e^{i\theta} = \cos\theta + i\sin\theta$, every real solution is a decaying
# mixture of a cosine and a sine. Fitting the mixture to the initial displacement $u_0$ and velocity
# $v_0$ gives
#
# $$u = e^{-\zeta\omega_n t}\Bigl(u_0\cos\omega_d t + \frac{v_0 + \zeta\omega_n
# u_0}{\omega_d}\,\sin\omega_d t\Bigr). \tag{2}$$
#
# Without damping, one cycle takes the **natural period** $T = 2\pi/\omega_n$, and $1/T$ is the
# frequency in hertz (Hz). At $\zeta = 1$, which is called **critical damping**, the mass returns to
# rest without oscillating.
#
# In this course every formula is checked against an independent solution. Here that is
# `sd.time_response`, which integrates equation (1) numerically. It takes the load as a fixed
# pattern of forces times a history in time. For a free vibration the pattern is `None`, and the
# history only sets the number of steps.
#
# The function `agree` stops the notebook if two results differ by more than the stated fraction of
# their largest entry.


# %%
def free_vibration(omega_n, zeta, u0, v0, t):
    """Return the displacement at the times t, by equation (2)."""
    omega_d = omega_n * np.sqrt(1 - zeta**2)
    sine_amplitude = (v0 + zeta * omega_n * u0) / omega_d
    oscillation = u0 * np.cos(omega_d * t) + sine_amplitude * np.sin(omega_d * t)
    return np.exp(-zeta * omega_n * t) * oscillation


dt = 0.01
t = dt * np.arange(601)
k, m, c = [[100]], [[1]], [[1]]  # 1 × 1 matrices, for which ωₙ = 10 rad/s and ζ = 0.05
no_load = np.zeros(len(t))
u = sd.time_response(k, m, None, no_load, dt, damping=c, u0=[1], v0=[3])
agree("Equation (2) and sdlib", free_vibration(10, 0.05, 1, 3, t), u[:, 0], tolerance=1e-9)

# %% [markdown]
# **Predict:** what does four times the mass do to the period? Does 20 % damping change the period
# enough to see?


# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: the free vibration of an oscillator that is released from a displacement.
def release(mass, stiffness, percent):
    omega_n, zeta = np.sqrt(stiffness / mass), percent / 100
    return {
        "u": free_vibration(omega_n, zeta, 1, 0, t),
        "envelope": np.exp(-zeta * omega_n * t),
        "period": 2 * np.pi / (omega_n * np.sqrt(1 - zeta**2)),
    }


def draw_release(data):
    title = f"One cycle takes {data['period']:.3f} s"
    panel = Panel("time (s)", "u / u₀", title=title, xlim=(0, 6), ylim=(-1.1, 1.1))
    panel.line(t, data["u"], "displacement")
    return panel.line(t, data["envelope"], "envelope", dashed=True)


sliders = {
    "mass": Slider("mass (kg)", [0.5, 1, 2, 4, 8], start=1),
    "stiffness": Slider("stiffness (N/m)", [25, 50, 100, 200, 400], start=100),
    "percent": Slider("damping ratio (%)", [0, 1, 2, 5, 10, 20, 50, 90], start=2),
}
oscillator_explorer = Explorer(release, draw_release, sliders, size=(8, 3.4))
oscillator_explorer

# %% [markdown]
# Four times the mass doubles the period. A damping ratio of 20 % ends the motion within a few
# cycles, yet it lengthens the period by only 2 %. Buildings have about 1 to 5 %, so we can find
# their frequencies without damping and add the damping afterwards.

# %% [markdown]
# **Exercise 0.1 (by hand).** A machine of 200 kg is set down on springs, and they sag by 4 mm under
# its weight. What is its natural frequency in Hz? Take $g = 9.81$ m/s². In each exercise, replace
# `None` by your answer, and then run that cell and the check below it.
#
# <details><summary>Hint</summary>
#
# At rest, the force of the springs equals the weight. That gives $k$.
#
# </details>

# %%
on_springs = None  # Hz

# %% nbgrader={"grade": true, "grade_id": "check-0-1", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("0.1", on_springs)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-0-1", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 0.1</summary>
#
# The springs carry $mg = k \times 0.004$, so $k/m = 9.81/0.004$. The mass cancels, and the sag
# alone determines the frequency.
#
# ```python
# on_springs = np.sqrt(9.81 / 0.004) / (2 * np.pi)
# check("0.1", on_springs)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ### Measuring the damping
#
# Mass and stiffness can be calculated from drawings, but damping comes from cracks, joints and
# soil, and has to be measured. The simplest test is to pull the structure aside, release it, and
# record its peaks $p_0, p_1, \dots$

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the peaks of a free vibration.
sketch("logarithmic_decrement")

# %% [markdown]
# After each cycle, which takes the time $2\pi/\omega_d$, the bracket in equation (2) has the same
# value again. Only the exponential has changed, so each peak is the same fraction of the one
# before. The logarithm of their ratio is the **logarithmic decrement** $\delta$, which is best
# measured over several cycles $N$:
#
# $$\delta = \frac1N\ln\frac{p_0}{p_N} = \zeta\omega_n\,\frac{2\pi}{\omega_d} =
# \frac{2\pi\zeta}{\sqrt{1 - \zeta^2}} \approx 2\pi\zeta. \tag{3}$$
#
# Let us treat the motion that we computed above as a measurement, and recover its damping ratio.

# %%
inner = u[1:-1]
peaks = inner[(inner > u[:-2]) & (inner > u[2:])]  # the samples above both neighbours
decrement = np.log(peaks[0] / peaks[8]) / 8
agree("The measured and the true damping ratio", decrement / (2 * np.pi), 0.05, tolerance=0.01)

# %% [markdown]
# **Exercise 0.2 (by hand).** A footbridge is pulled down by 20 mm and released. After ten whole
# cycles it reaches only 8 mm. What is its damping ratio?
#
# <details><summary>Hint</summary>
#
# Use equation (3), with the natural logarithm.
#
# </details>

# %%
ratio = None  # as a fraction, not in per cent

# %% nbgrader={"grade": true, "grade_id": "check-0-2", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("0.2", ratio)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-0-2", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 0.2</summary>
#
# The decrement is $\delta = \ln(20/8)/10 = 0.0916$, so the damping ratio is about 1.5 %.
#
# ```python
# ratio = np.log(20 / 8) / 10 / (2 * np.pi)
# check("0.2", ratio)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 3. Resonance
#
# Now let a harmonic force $f\cos\omega t$ act on the mass. The free vibration dies away, and a
# **steady state** at the excitation frequency $\omega$ remains. We write the force as the real part
# of $f e^{i\omega t}$, and the motion as the real part of $\hat u\,e^{i\omega t}$. The complex
# number $\hat u$ holds both the amplitude $|\hat u|$ and the phase lag. Each time derivative in
# equation (1) now brings a factor $i\omega$, so
#
# $$\hat u = \frac{f}{k + i\omega c - \omega^2 m} = \frac{f/m}{\omega_n^2 + 2i\zeta\omega_n\omega -
# \omega^2}. \tag{4}$$
#
# A slowly varying force gives the static deflection $f/k$, and a very rapid one gives almost no
# motion. At $\omega = \omega_n$ the spring force and the inertia force cancel, and only the dashpot
# resists the load. This is **resonance**, at which the amplitude is $1/(2\zeta)$ times the static
# deflection.
#
# **Predict:** at resonance, does the mass reach its full amplitude at once? Does damping matter
# most below, at or above resonance?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: the steady amplitude by equation (4), and the motion that starts from rest.
frequency_ratios = np.linspace(0, 3, 601)


def amplification(frequency_ratio, zeta):
    """Return the amplitude of equation (4), divided by the static deflection."""
    return 1 / abs(1 + 2j * zeta * frequency_ratio - frequency_ratio**2)


def excite(frequency_ratio, percent):
    force, damping = 100 * np.cos(10 * frequency_ratio * t), sd.ModalDamping(percent / 100)
    from_rest = sd.time_response([[100]], [[1]], [1], force, dt, damping=damping)
    return {"u": from_rest[:, 0], "steady": amplification(frequency_ratio, percent / 100)}


def draw_excited(data):
    title, limits = (
        f"Steady state: {data['steady']:.2f} × static",
        {"xlim": (0, 3), "ylim": (0.1, 30)},
    )
    curve = Panel("ω / ωₙ", "amplitude / static deflection", title=title, log="y", **limits)
    curve.line(frequency_ratios, amplification(frequency_ratios, data["percent"] / 100))
    curve.points(data["frequency_ratio"], data["steady"])
    limits = {"xlim": (0, 6), "ylim": (-11, 11)}
    motion = Panel("time (s)", "u / static deflection", title="From rest", **limits)
    motion.line(t, data["u"], "displacement")
    motion.line([0, 6], [data["steady"]] * 2, "steady amplitude", dashed=True)
    return [curve, motion]


sliders = {
    "frequency_ratio": Slider("ω / ωₙ", np.arange(2, 31) / 10, start=1),
    "percent": Slider("damping ratio (%)", [5, 7, 10, 15, 20, 30, 50, 70]),
}
resonance_explorer = Explorer(excite, draw_excited, sliders)
resonance_explorer

# %% [markdown]
# Resonance builds up as slowly as a free vibration decays. With 5 % damping it takes about ten
# cycles to come near its full amplitude. Damping matters near the peak and little elsewhere,
# because the spring governs the response below the peak and the mass governs it above.
#
# ## 4. From one oscillator to many
#
# A **shear building** is the simplest model with several masses. Its floors are rigid and carry all
# the mass, and each storey is a spring that resists the **drift**, which is the difference between
# the horizontal displacements of its two floors. Each floor's displacement, or *sway*, is a
# **degree of freedom** (DOF).

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: two storeys, and the free-body diagrams of their floors.
sketch("two_storeys_free_body")

# %% [markdown]
# The upper storey pulls the roof back with the force $2(u_2 - u_1)$, and pulls the first floor
# forward with the same force. Newton's law for the two floors is
#
# $$\ddot u_1 = f_1 - 3u_1 + 2(u_2 - u_1), \qquad \ddot u_2 = f_2 - 2(u_2 - u_1).$$
#
# We collect the displacements in a vector $u$, and add a matrix $C$ for the damping. The result is
# the equation of this whole course:
#
# $$M\ddot u + C\dot u + Ku = f, \qquad \text{here with} \quad M = \begin{bmatrix} 1 & 0 \\ 0 & 1
# \end{bmatrix}, \quad K = \begin{bmatrix} 3 + 2 & -2 \\ -2 & 2 \end{bmatrix}. \tag{5}$$
#
# Notice the pattern in $K$. A spring of stiffness $k$ adds $k$ to the diagonal entries of both its
# DOFs, and $-k$ to the two entries that couple them. If one end is on the ground, only the other
# diagonal entry remains. Adding up such element matrices is called **assembly**, and it saves us
# from drawing further free-body diagrams.
#
# The frame at the top of this page is assembled in the same way, from the $6 \times 6$ matrices
# that beam theory gives for its columns and beams. Each joint, or *node*, has three DOFs. sdlib
# calls its two displacements `ux` and `uy`, and its rotation `rz`. The 15 free nodes thus have 45
# DOFs.

# %% [markdown]
# **Exercise 0.3.** Put a third floor of unit mass on the two storeys, with a storey of stiffness 1
# beneath it. Also connect the *first* floor to a rigid neighbouring building, by a spring of
# stiffness 4. Assemble $K$, with the floors in order from the ground up.
#
# <details><summary>Hint</summary>
#
# Each diagonal entry is the sum of all the springs that touch that floor. The rigid neighbour acts
# like the ground.
#
# </details>

# %%
three_K = None  # a 3 × 3 matrix, as a list of rows

# %% nbgrader={"grade": true, "grade_id": "check-0-3", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("0.3", three_K)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-0-3", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 0.3</summary>
#
# The new storey joins floors 2 and 3. The spring to the neighbour has only one moving end, so it
# adds to only one entry.
#
# ```python
# three_K = [[3 + 2 + 4, -2, 0], [-2, 2 + 1, -1], [0, -1, 1]]
# check("0.3", three_K)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 5. Modes
#
# The rows of equation (5) are coupled, so we cannot solve them one by one. We look instead for
# special motions in which the whole structure behaves like one oscillator. Leave out the damping
# and the load, and try $u = \phi_j\cos\omega_j t$ with a fixed shape $\phi_j$. Then
# $\ddot u = -\omega_j^2 u$, and we obtain the **eigenproblem**
#
# $$K\phi_j = \lambda_j M\phi_j, \qquad \lambda_j = \omega_j^2. \tag{6}$$
#
# A shape other than zero requires $\det(K - \lambda M) = 0$. For the two storeys this is
# $(5 - \lambda)(2 - \lambda) - 4 = 0$, so the eigenvalues are $\lambda_1 = 1$ and $\lambda_2 = 6$.
# The first row of equation (6) then gives the shapes $(1, 2)$ and $(2, -1)$. Each natural frequency
# with its shape is a **mode**, and there are as many modes as there are DOFs with mass.
#
# Modes have one property that makes them useful. Multiply equation (6) by another mode shape
# $\phi_l^T$, multiply that mode's own equation by $\phi_j^T$, and subtract. Since $K$ and $M$ are
# symmetric, the left-hand sides cancel, and $0 = (\lambda_j - \lambda_l)\,\phi_l^T M\phi_j$
# remains. Modes of different frequencies are therefore **orthogonal**: $\phi_l^T M\phi_j = 0$, and
# then $\phi_l^T K\phi_j = 0$ too. In physical terms, the forces of one mode do no work in the
# motion of another.
#
# The size of a shape is arbitrary, and we always make it **mass-normalised**, with
# $\phi_j^T M\phi_j = 1$. With all the shapes as the columns of $\Phi$, these properties read
#
# $$\Phi^T M\Phi = I, \qquad \Phi^T K\Phi = \operatorname{diag}(\omega_j^2). \tag{7}$$

# %%
two_storeys = sd.structures.shear_building(masses=[1, 1], stiffnesses=[3, 2])
eigenvalues = two_storeys.modes(2).eigenvalues
agree("sdlib and the hand calculation", eigenvalues, [1, 6], tolerance=1e-12)

K, M = frame.K.toarray(), frame.M.toarray()
modes = frame.modes(45)
agree("ΦᵀMΦ and I, for the frame,", modes.shapes.T @ M @ modes.shapes, np.eye(45), tolerance=1e-9)
print("The lowest frequencies in Hz:", modes.hertz[:3].round(2))

# %% [markdown]
# These are the three modes of the animation. We count modes from 1, whereas Python counts columns
# from 0.
#
# ### A frequency from a guessed shape
#
# A frequency can be estimated without solving the eigenproblem. Any shape $x$ is a combination
# $\sum_j a_j\phi_j$ of the modes. By equation (7), its **Rayleigh quotient** is
#
# $$\frac{x^T K x}{x^T M x} = \frac{\sum_j a_j^2\,\omega_j^2}{\sum_j a_j^2}.$$
#
# The left-hand side is the stiffness of the shape divided by its mass, just like $k/m$. Stiffness
# counts where the shape strains the structure, and mass counts where the shape moves. The
# right-hand side is a weighted mean of the eigenvalues, so the estimate is never below the first
# frequency. Because the weights are squares, a fair guess of the shape gives a very good frequency.
# A good guess is the deflection under the structure's own weight, applied sideways.

# %%
sideways_weight = 9.81 * M @ frame.along("ux")  # `along` gives 1 for each DOF along x, else 0
x = np.linalg.solve(K, sideways_weight)
estimate = np.sqrt(x @ K @ x / (x @ M @ x)) / (2 * np.pi)
print(f"The estimate is {estimate:.3f} Hz, and the true frequency is {modes.hertz[0]:.3f} Hz.")

# %% [markdown]
# ## 6. Modal superposition
#
# Now we can uncouple equation (5). We write the motion as a combination of the modes,
# $u = \Phi y(t)$, and multiply the equation by $\Phi^T$. By equation (7), the mass and the
# stiffness become diagonal.
#
# Since the damping is only known from measurements, we are free to choose a $C$ that becomes
# diagonal too. **Modal damping** simply assigns a ratio $\zeta_j$ to each mode. **Rayleigh
# damping** takes $C = \alpha M + \beta K$, which gives
# $\zeta_j = \alpha/(2\omega_j) + \beta\omega_j/2$, with $\alpha$ and $\beta$ fitted to two modes.
# With either choice, each mode is an independent oscillator of unit mass:
#
# $$\ddot y_j + 2\zeta_j\omega_j\,\dot y_j + \omega_j^2\,y_j = \phi_j^T f. \tag{8}$$
#
# Solving these oscillators and adding up their motions is called **modal superposition**. For a
# harmonic load, equation (4) solves each of them, and so
#
# $$\hat u = \sum_j \phi_j\,\frac{\phi_j^T f}{\omega_j^2 + 2i\zeta_j\omega_j\omega - \omega^2}.
# \tag{9}$$
#
# A mode matters if the load pushes where that mode moves, and above all if its frequency is close
# to the excitation frequency. Our machine pushes with 10 kN on the left corner of the roof, and the
# frame has 2 % damping in modes 1 and 3. We check the sum against a direct solution of all 45
# coupled equations.


# %%
def modal_superposition(modes, zeta, f, omega):
    """Return the complex amplitudes of all DOFs at the frequency omega, by equation (9)."""
    modal_loads = modes.shapes.T @ f
    y = modal_loads / (modes.omega**2 + 2j * zeta * modes.omega * omega - omega**2)
    return modes.shapes @ y


f = sd.fem.point_load(frame, 15, "ux", size=10e3)  # node 15 is the left corner of the roof
roof = frame.dof(15, "ux")  # the row of its displacement along x
rayleigh = sd.Rayleigh.from_ratio(0.02, modes.omega[[0, 2]])
C, zeta = rayleigh.alpha * M + rayleigh.beta * K, rayleigh.ratio(modes.omega)

omega = modes.omega[0]  # the first resonance
resonant = modal_superposition(modes, zeta, f, omega)
direct = np.linalg.solve(K + 1j * omega * C - omega**2 * M, f)
agree("Equation (9) and the direct solution", resonant, direct, tolerance=1e-9)
static = np.linalg.solve(K, f)
print(
    f"The roof moves {1000 * abs(resonant[roof]):.1f} mm; statically {1000 * static[roof]:.2f} mm."
)

# %% [markdown]
# This answers the first question. The dangerous frequency is 2.41 Hz, at which the roof moves 16
# mm, or 22 times as far as under a static force. The explorer shows that the higher resonances are
# far weaker. In practice only the lowest few modes are computed, so it also shows what a shorter
# sum loses.
#
# **Predict:** is there a floor from which the machine can hardly excite mode 2? Do three modes give
# the right curve all the way up to the third peak?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: the roof's amplitude from the first few terms of equation (9), and from all of them.
hertz = np.linspace(0.05, 20, 600)
excitation = 2 * np.pi * hertz[:, None]
denominators = modes.omega**2 + 2j * zeta * modes.omega * excitation - excitation**2


def truncate(floor, count):
    force = sd.fem.point_load(frame, 3 * floor, "ux", size=10e3)
    terms = 1000 * modes.shapes[roof] * (modes.shapes.T @ force) / denominators
    return {"few": abs(terms[:, :count].sum(axis=1)), "all": abs(terms.sum(axis=1))}


def draw_truncated(data):
    last = data["count"] - 1
    title = f"Mode {last + 1}, at {modes.hertz[last]:.1f} Hz"
    shape = draw(frame, shape=modes.shapes[:, last], title=title)
    shape.points(0, 4 * data["floor"], color=1)
    limits = {"xlim": (0, 20), "ylim": (1e-4, 30)}
    curve = Panel("excitation frequency (Hz)", "amplitude of the roof (mm)", log="y", **limits)
    curve.line(hertz, data["few"], "your sum")
    curve.line(hertz, data["all"], "all 45 modes", color="k", dashed=True)
    return [shape, curve]


sliders = {
    "floor": Slider("the machine's floor", range(1, 6), start=5),
    "count": Slider("modes in the sum", range(1, 7), start=2),
}
superposition_explorer = Explorer(truncate, draw_truncated, sliders)
superposition_explorer

# %% [markdown]
# The left picture shows the last mode of the sum, and the dot marks the machine. Mode 2 stands
# still a little below floor 4, so from that floor it is excited only a quarter as strongly as from
# the roof. With the slider at three modes, the sum reproduces all three peaks, but it misplaces the
# dips between them, where the terms nearly cancel. Lesson 2 finds better shapes than modes for this
# purpose.

# %% [markdown]
# **Exercise 0.4.** The machine runs on the roof at exactly the first natural frequency. Engineers
# have raised the damping ratio of that mode to 5 %. Estimate the amplitude of the roof from the
# first term of equation (9) alone.
#
# <details><summary>Hint</summary>
#
# Put $\omega = \omega_1$ into the denominator. Two of its three terms cancel.
#
# </details>

# %%
at_resonance = None  # m; use modes.shapes[:, 0], modes.omega[0], f and roof

# %% nbgrader={"grade": true, "grade_id": "check-0-4", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("0.4", at_resonance)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-0-4", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 0.4</summary>
#
# At $\omega = \omega_1$ the denominator is $2i\zeta_1\omega_1^2$. With 2.5 times the damping, the
# motion is 2.5 times smaller than before. The other 44 modes change the result by less than 0.1 %.
#
# ```python
# first = modes.shapes[:, 0]
# at_resonance = first[roof] * (first @ f) / (2 * 0.05 * modes.omega[0] ** 2)
# check("0.4", at_resonance)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# **Exercise 0.5 (open-ended).** Another remedy is to move the resonance. Raise the first frequency
# to 2.75 Hz without putting more concrete into the columns. Choose one depth for the three columns
# of each storey, between 0.4 and 1.2 m, with a mean of at most the present 0.8 m. A column's depth
# is its thickness in the plane of the picture. Its mass grows with the depth, and its bending
# stiffness with the cube of the depth. For five `depths`, the new frame is
# `frame.with_properties(depth=np.repeat(depths, 3), elements=range(15))`.
#
# <details><summary>Hint</summary>
#
# Look at mode 1 in the animation, and think of the Rayleigh quotient. Where does concrete add
# mostly stiffness, and where mostly mass?
#
# </details>

# %%
depths = None  # five depths in metres, from the ground up

# %% nbgrader={"grade": true, "grade_id": "check-0-5", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("0.5", depths)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-0-5", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 0.5</summary>
#
# A low storey contributes much to the strain and little to the motion, and the top storey does the
# opposite. So we move concrete downwards. Lesson 1 turns this guess into a calculation.
#
# ```python
# depths = [1.2, 0.95, 0.8, 0.6, 0.45]
# check("0.5", depths)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 7. A building in an earthquake
#
# ### The load of a moving ground
#
# An earthquake applies no force to the floors. It moves the ground by $u_g(t)$, and what is
# recorded is the ground's acceleration $a(t)$. From now on, $u$ is the displacement *relative to
# the ground*, because only that part strains the structure.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: the relative displacement, and the equivalent forces.
sketch("moving_ground")

# %% [markdown]
# Inertia, however, depends on the absolute acceleration $\ddot u + r\,a$. The **influence vector**
# $r$ is 1 for each DOF along the ground's motion and 0 for the others, so in a shear building all
# its entries are 1. Newton's law is $M(\ddot u + r\,a) + C\dot u + Ku = 0$, or
#
# $$M\ddot u + C\dot u + Ku = -Mr\,a(t). \tag{10}$$
#
# The building thus deforms as if it stood on fixed ground, with a force on each floor in proportion
# to its mass. The minus sign says that these forces oppose the ground's acceleration. The design
# quantity that we want most is the **base shear**, the sum of the horizontal elastic forces,
# $V = r^T K u$.
#
# Our example is the five-storey shear building of <cite data-cite="chopra2017">Chopra
# (2017)</cite>, in SI units and with 5 % damping in every mode. The ground motion that comes with
# this course is artificial, with a peak of 0.25 g.

# %%
building = sd.structures.shear_building(masses=[45.32e3] * 5, stiffnesses=[5.523e6] * 5)
r = building.along("ux")
record = sd.io.read_record(data_file("ground_motion.csv"))
ground = 9.81 * record.values  # the file is in g, and we need m/s²

load, five_percent = -building.M @ r, sd.ModalDamping(0.05)
sway = sd.time_response(building.K, building.M, load, ground, record.dt, damping=five_percent)
shear = sd.fem.base_shear(building, sway)  # sway has a row for each time
print(
    f"Peaks: roof {1000 * abs(sway[:, 4]).max():.0f} mm, base shear {abs(shear).max() / 1e3:.0f} kN"
)

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Picture: the ground's acceleration and the roof's displacement.
shaking = Panel("time (s)", "acceleration (m/s²)", title="The ground")
shaking.line(record.times, ground, color="0.3")
response = Panel("time (s)", "displacement (mm)", title="The roof, relative to the ground")
response.line(record.times, 1000 * sway[:, 4])
figure([shaking, response])

# %% [markdown]
# The ground moves irregularly, but the roof oscillates mainly at the building's first natural
# period of 2 s. This **time history analysis** answers the second question for one record. Design
# codes use a shorter method, which needs only the modes and one curve.
#
# ### Participation factors
#
# With the load of equation (10), the modal equation (8) becomes
#
# $$\ddot y_j + 2\zeta_j\omega_j\,\dot y_j + \omega_j^2\,y_j = -\Gamma_j\,a(t), \qquad \Gamma_j =
# \phi_j^T M r. \tag{11}$$
#
# The **participation factor** $\Gamma_j$ says how strongly the ground excites mode $j$. If $d_j(t)$
# is the solution for $\Gamma_j = 1$, then $y_j = \Gamma_j d_j$. Using equation (6) to replace
# $K\phi_j$, we find the base shear of this mode:
#
# $$V_j = r^T K\phi_j\,y_j = \omega_j^2\,(r^T M\phi_j)\,\Gamma_j d_j =
# \Gamma_j^2\,\omega_j^2\,d_j.$$
#
# This is the spring force of a single oscillator with the mass $\Gamma_j^2$, which is therefore
# called the **effective mass** of the mode. The effective masses of all modes add up to the total
# mass $r^T M r$.

# %%
building_modes = building.modes(5)
print("The periods in seconds:", building_modes.periods.round(2))
sd.participation(building.M, building_modes, r)

# %% [markdown]
# Mode 1 carries 88 % of the mass, because all its floors move in the same direction. In the higher
# modes the floors move against each other, and their contributions largely cancel. The sign of a
# participation factor follows the arbitrary sign of its shape.
#
# ### The response spectrum
#
# The function $d_j(t)$ is just the motion of an oscillator on moving ground, which depends only on
# its period and damping ratio. We can therefore solve it once for many periods, and keep each peak
# displacement $D(T)$. This curve is the **response spectrum** of the record, and it serves for
# every building.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Sketch: oscillators of different periods on one moving base.
sketch("spectrum_oscillators")

# %% [markdown]
# The peak force of the spring is $kD = m\,\omega_n^2 D$. The quantity $A = \omega_n^2 D$, the
# **pseudo-acceleration**, is thus the design force per unit mass.
#
# **Predict:** you make the building four times as stiff, which halves its periods. Does its first
# mode then move less? Are its forces smaller?

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Explorer: the response spectrum, with the periods of the building's first two modes.
periods = np.linspace(0, 4, 201)
spectra = {
    percent: sd.response_spectrum(ground, record.dt, periods, percent / 100)
    for percent in (2, 5, 10, 20)
}


def read_spectrum(factor, percent):
    own_periods = building_modes.periods[:2] / np.sqrt(factor)
    own = sd.response_spectrum(ground, record.dt, own_periods, percent / 100)
    return {"periods": own_periods, "D": 1000 * own.displacement, "A": own.pseudo_acceleration}


def draw_spectrum(data):
    spectrum = spectra[data["percent"]]
    title = f"Mode 1: D = {data['D'][0]:.0f} mm"
    left = Panel(
        "natural period (s)", "displacement D (mm)", title=title, xlim=(0, 4), ylim=(0, 350)
    )
    left.line(periods, 1000 * spectrum.displacement)
    left.points(data["periods"], data["D"], "modes 1 and 2", color=1)
    title, label = f"Mode 1: A = {data['A'][0]:.2f} m/s²", "pseudo-acceleration A (m/s²)"
    right = Panel("natural period (s)", label, title=title, xlim=(0, 4), ylim=(0, 12))
    right.line(periods, spectrum.pseudo_acceleration)
    right.points(data["periods"], data["A"], color=1)
    return [left, right]


sliders = {
    "factor": Slider("factor on the stiffness", [0.25, 0.5, 1, 2, 4, 8, 16, 32], start=1),
    "percent": Slider("damping ratio (%)", list(spectra), start=5),
}
spectrum_explorer = Explorer(read_spectrum, draw_spectrum, sliders)
spectrum_explorer

# %% [markdown]
# The stiffer building moves less, but its forces are *larger*. The curves are jagged, so design
# codes prescribe smooth ones that cover many records. On the whole, a long period isolates a
# building from the ground's acceleration, at the price of large displacements. More damping reduces
# both.
#
# ### Combining the modes
#
# The spectrum gives the peak of each mode, but not the time at which it occurs. Adding the peaks
# would be too pessimistic, since they do not occur together. Modes with well separated frequencies
# behave like independent random variables, whose variances add. This gives the **square root of the
# sum of the squares** (SRSS).
#
# > **Algorithm: response spectrum analysis of the base shear.**
# >
# > 1. Find the participation factors $\Gamma_j$. Take enough modes for their effective masses to
# >    reach 90 % of the total mass.
# > 2. Read the pseudo-acceleration $A_j$ at the period of each mode.
# > 3. Compute the peak base shear of each mode, $V_j = \Gamma_j^2 A_j$.
# > 4. Combine the peaks as $V \approx \sqrt{\sum_j V_j^2}$.


# %%
def spectrum_base_shear(M, modes, r, ground, dt, zeta):
    """Return the estimated peak of the base shear, by response spectrum analysis."""
    factors = modes.shapes.T @ (M @ r)  # step 1
    if np.sum(factors**2) < 0.9 * r @ (M @ r):
        raise ValueError("These modes carry less than 90 % of the mass. Take more modes.")
    spectrum = sd.response_spectrum(ground, dt, modes.periods, zeta)  # step 2
    modal_shears = factors**2 * spectrum.pseudo_acceleration  # step 3
    return np.sqrt(np.sum(modal_shears**2))  # step 4


estimate = spectrum_base_shear(building.M, building_modes, r, ground, record.dt, 0.05)
print(f"Spectrum: {estimate / 1e3:.0f} kN. Time history: {abs(shear).max() / 1e3:.0f} kN.")

# %% [markdown]
# The spectrum method is an estimate, and it may err on either side. Here it is 2 % too high,
# whereas for the El Centro earthquake of 1940 it is 10 % too low.
#
# ### Where SRSS fails
#
# Two modes with nearly equal frequencies oscillate in step, so their peaks are not independent. As
# an extreme case, divide the building into two halves that stand side by side, each with half the
# mass and half the stiffness. Each mode now occurs twice, with half the base shear, and nothing has
# changed physically. Yet SRSS gives $\sqrt{2\,(V/2)^2} = 0.71\,V$.
#
# The remedy is the **complete quadratic combination** (CQC) of <cite data-cite="wilson1981">Wilson,
# Der Kiureghian and Bayo (1981)</cite>. It takes $V^2 = \sum_i\sum_j \rho_{ij} V_i V_j$, where the
# correlation $\rho_{ij}$ is 1 for equal frequencies and falls towards 0 as they part. Use it for
# buildings in three dimensions, whose sway and torsion modes are often close.

# %% jupyter={"source_hidden": true} tags=["hide-input"]
# Table: both rules, for the building and for its two halves.
shares = sd.participation(building.M, building_modes, r)
spectrum = sd.response_spectrum(ground, record.dt, building_modes.periods, 0.05)
whole = shares.effective_masses * spectrum.pseudo_acceleration / 1e3
halves, twin_periods = np.repeat(whole / 2, 2), np.repeat(building_modes.periods, 2)
columns = {
    "model": ["one building", "two halves"],
    "sd.srss": [sd.srss(whole), sd.srss(halves)],
    "sd.cqc": [sd.cqc(whole, building_modes.periods), sd.cqc(halves, twin_periods)],
}
Table("The estimated base shear (kN)", columns, digits=3)

# %% [markdown]
# **Exercise 0.6.** Estimate the peak displacement of the five-storey building's roof by response
# spectrum analysis, with all five modes, 5 % damping and SRSS. The spectrum holds $D$ as
# `.displacement`. Compare it with the time history.
#
# <details><summary>Hint</summary>
#
# By equation (11), the peak of $y_j$ is $\Gamma_j D_j$, and the roof's row of
# `building_modes.shapes` turns it into a displacement of the roof.
#
# </details>

# %%
roof_estimate = None  # m

# %% nbgrader={"grade": true, "grade_id": "check-0-6", "locked": true, "points": 1, "schema_version": 3, "solution": false}
check("0.6", roof_estimate)

# %% [markdown] nbgrader={"grade": true, "grade_id": "reasoning-0-6", "locked": false, "points": 1, "schema_version": 3, "solution": true}
# <!-- ### BEGIN SOLUTION -->
# <details><summary>Solution 0.6</summary>
#
# Mode $j$ moves the roof by up to $\phi_{j,\text{roof}}\,\Gamma_j D_j$. Mode 1 dominates the
# displacement even more than the base shear, because the higher modes have small values of $D$.
#
# ```python
# factors = sd.participation(building.M, building_modes, r).factors
# D = sd.response_spectrum(ground, record.dt, building_modes.periods, 0.05).displacement
# roof_estimate = sd.srss(building_modes.shapes[4] * factors * D)
# check("0.6", roof_estimate)
# ```
#
# </details>
# <!-- ### END SOLUTION -->

# %% [markdown]
# ## 8. Summary, and a map of the course
#
# - An oscillator has a natural frequency and a damping ratio, and a free vibration reveals both. At
#   resonance it moves $1/(2\zeta)$ times as far as under a static force.
# - The modes of a structure are orthogonal, and they turn it into independent oscillators.
# - An earthquake acts like the load $-Mr\,a(t)$. Participation factors and the response spectrum
#   give the peak of each mode, and SRSS or CQC combines the peaks.
#
# For a large model each of these analyses is slow, and a design needs thousands of them. Each of
# the next five lessons derives one paper's way to get more out of a single solution.
#
# - [Lesson 1](01_eigenpair_derivatives.ipynb) uses derivatives to find where material should go to
#   move a frequency. It builds on section 5.
# - [Lesson 2](02_ritz_modes.ipynb) describes the response to a load by a few Ritz vectors. It
#   builds on sections 3 to 6.
# - [Lesson 3](03_reanalysis.ipynb) finds the exact modes after one local change, without solving
#   the whole model again.
# - [Lesson 4](04_stochastic_finite_elements.ipynb) finds how uncertain the response is when the
#   properties are random.
# - [Lesson 5](05_condensation.ipynb) chooses a few DOFs that can stand for the whole model. It
#   builds on the Rayleigh quotient.
# - [Lesson 6](06_your_own_structure.ipynb) applies all five methods to the files of your own finite
#   element program.
#
# ### On your own building
#
# Change the masses and stiffnesses in section 7, and give `sd.io.read_record` the path of a real
# record. Mind its unit, which `record.unit` reports. For the absolute accelerations of the floors,
# which decide what happens to people and equipment, ask `time_response` for another quantity.

# %%
wanted = {"quantity": "absolute acceleration", "influence": r, "damping": five_percent}
accelerations = sd.time_response(building.K, building.M, load, ground, record.dt, **wanted)
print("The peak accelerations of the floors in m/s²:", abs(accelerations).max(axis=0).round(1))

# %% [markdown]
# ### Further reading
#
# - <cite data-cite="chopra2017">A. K. Chopra (2017)</cite>. *Dynamics of Structures: Theory and
#   Applications to Earthquake Engineering*, 5th edition. Pearson. This textbook treats everything
#   in this lesson in depth.
# - <cite data-cite="newmark1959">N. M. Newmark (1959)</cite>. A method of computation for
#   structural dynamics. *Journal of the Engineering Mechanics Division* 85, 67–94. This is the
#   classical method for time histories.
# - <cite data-cite="nigam1969">N. C. Nigam and P. C. Jennings (1969)</cite>. Calculation of
#   response spectra from strong-motion earthquake records. *Bulletin of the Seismological Society
#   of America* 59, 909–922.
# - <cite data-cite="wilson1981">E. L. Wilson, A. Der Kiureghian and E. P. Bayo (1981)</cite>. A
#   replacement for the SRSS method in seismic analysis. *Earthquake Engineering and Structural
#   Dynamics* 9.
#
# Continue with [lesson 1, on eigenpair derivatives](01_eigenpair_derivatives.ipynb).
