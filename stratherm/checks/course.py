"""Whether a natural fire has done its worst by the end of a run."""

from dataclasses import dataclass

import numpy as np

import thermal
from stratherm.checks.values import Array, Values
from thermal.fires.base import LONGEST_FIRE, burnt_out, interpolate
from thermal.flatten import surface_of

_HELD_BACK = 0.25  # the last share of a run, whose heat may still be on its way through the protection


@dataclass(frozen=True, eq=False)
class Course:
    """A fire's gas [°C] against time [s], as far as it is known or until it only cools."""

    time: Array
    gas: Array
    burns_out: bool

    @classmethod
    def of(cls, model: thermal.Model, duration: float) -> "Course":
        assert isinstance(model.front, thermal.Exposure)
        return cls(*model.front.fire._course(duration, surface_of(model.front, model.layers[0])))

    def each_burns_out(self) -> Array:
        """For each case. `burns_out` is false for a whole batch if one of its fires lasts."""
        if self.burns_out or self.gas.ndim == 1 or self.time.max() < LONGEST_FIRE:
            return np.asarray(self.burns_out)
        return burnt_out(self.time, self.gas)

    def may_get_hotter(self, peak: Values, peak_time: Values, end: float) -> Array:
        """For each case, whether steel that peaked so in a run to `end` [s] may pass that peak later."""
        return np.asarray((peak_time > 0.999 * end) | (self._hottest_from(end) > peak))

    def worth_following(self, peak: Values, peak_time: Values, end: float) -> Array:
        lately = self._hottest_from((1 - _HELD_BACK) * end) > peak
        return np.asarray(lately | self.may_get_hotter(peak, peak_time, end))

    def _hottest_from(self, start: float) -> Array:
        first = interpolate(np.array([start]), self.time, self.gas)
        return np.asarray(np.where(self.time >= start, self.gas, first).max(axis=-1).clip(first[..., 0]))
