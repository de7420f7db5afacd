"""Base rates, and what inspection and maintenance (I/M) does to them. Permeation, venting and leaks start here."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Floats, between
from evapdb.calculators.declare import sql_step
from evapdb.ids import Mode, Process
from evapdb.rows import Rows

base_rate = sql_step("base_rates/base_rate")
im_program = sql_step("base_rates/im_program")


@dataclass(frozen=True)
class BaseRates:
    """Grams per hour of each evaporating cohort, by mode."""

    without_im: dict[Mode, Floats]
    after_im: dict[Mode, Floats]


def rate_of_mode(rates: Rows, column: str, mode: Mode, evaporating: Rows) -> Floats:
    """One process's rates by cohort. As in MOVES, a cohort with no rate emits nothing."""
    return np.nan_to_num(rates.where(opModeID=mode).at(column, 0, cohortID=evaporating["cohortID"]))


def im_weight_of(process: Process, im_program: Rows, evaporating: Rows) -> Floats:
    """The weight of the I/M rate, by cohort. A program whose test has no factor has no effect."""
    programs = im_program.where(processID=process)
    return programs.take(~np.isnan(programs["weight"])).grid("weight", cohortID=evaporating["cohortID"])


def rates_of_modes(rates: Rows, modes: tuple[Mode, ...], evaporating: Rows) -> dict[Mode, Floats]:
    """One process's rates by mode: without I/M and then with it, by cohort."""
    return {
        mode: np.array([rate_of_mode(rates, column, mode, evaporating) for column in ("rate", "rateIM")])
        for mode in modes
    }


def weigh_im(by_mode: dict[Mode, Floats], im_weight: Floats) -> BaseRates:
    """Move the rates towards their I/M rates by each cohort's weight."""
    return BaseRates(
        {mode: without_im for mode, (without_im, _) in by_mode.items()},
        {mode: between(without_im, with_im, im_weight) for mode, (without_im, with_im) in by_mode.items()},
    )
