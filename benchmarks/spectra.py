"""A response spectrum of 200 periods, beside eqsig."""

from typing import Any

import numpy as np
from eqsig.sdof import pseudo_response_spectra
from race import of_each, race

import sdlib as sd
from sdlib.course import data_file

PERIODS = np.geomspace(0.05, 5, 200)


def spectrum() -> None:
    """The course's record, with 5 % damping and periods from 0.05 to 5 s.

    eqsig takes the peaks at the samples, which is the gap of 1e-01. Against eqsig on a hundred
    times as many samples, sdlib is within 2e-05.
    """
    record = sd.io.read_record(data_file("ground_motion.csv"))
    ground, dt = 9.81 * record.values, record.dt

    def by_eqsig(finer: int) -> Any:
        """Return eqsig's spectral displacements, which are the peaks at the samples."""
        times = np.arange((len(ground) - 1) * finer + 1) * dt / finer
        samples = np.interp(times, record.times, ground)
        return pseudo_response_spectra(samples, dt / finer, PERIODS, 0.05)[0]

    def ours() -> Any:
        return sd.response_spectrum(ground, dt, PERIODS).displacement

    reference = by_eqsig(100)
    errors = [of_each(answer, reference) for answer in (ours(), by_eqsig(1))]
    print(f"Against 100 times as many samples: sdlib {errors[0]:.1e}, eqsig {errors[1]:.1e}.")
    if errors[0] > min(errors[1], 1e-4):
        raise SystemExit("The spectrum must be at least as accurate as eqsig's.")
    calls = {"eqsig": lambda: by_eqsig(1), "`response_spectrum`": ours}
    work = f"spectrum: 200 periods, {len(ground):,} samples"
    race(work, calls, 15, tolerance=0.2, targets={"`response_spectrum`": 2}, measure=of_each)
