"""What changes with time: campaigns that switch parameters, seasons that swing them, and the model's pulses."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from models.arrays import Array
from models.errors import InputError
from models.model import Model
from models.model_file import Campaign, Season
from models.numbers import exact
from models.pulses import CompiledPulse, find_firings
from models.schema import located


@dataclass(frozen=True)
class Schedule:
    """A campaign holds from its start up to its end, over what a pulse has set. A season multiplies what holds."""

    campaigns: tuple[Campaign, ...] = ()
    seasons: tuple[Season, ...] = ()
    pulses: tuple[CompiledPulse, ...] = ()

    def campaign_times(self) -> list[float]:
        return sorted({time for campaign in self.campaigns for time in (campaign.start, campaign.end)})

    def switched(self, model: Model, parameters: Array, times: Array) -> Array:
        """One row of parameters for each time, with pulses and campaigns but without seasons."""
        rows = np.tile(parameters, (len(times), 1))
        if setting := [pulse for pulse in self.pulses if pulse.parameters]:
            firings = find_firings(setting, parameters, times.max(initial=0))
            places = np.searchsorted([each.time for each in firings], times, side="right")
            rows = np.array([parameters, *(each.after for each in firings)])[places]
        for campaign in self.campaigns:
            is_on = (campaign.start <= times) & (times < campaign.end)
            rows[is_on, model.parameter_index(campaign.parameter)] = campaign.value
        return rows

    def along(self, model: Model, parameters: Array, times: Array) -> Array:
        """The parameters in force at each time; a single row if they never change."""
        if not (self.campaigns or self.seasons or any(pulse.parameters for pulse in self.pulses)):
            return parameters
        rows = self.switched(model, parameters, times)
        for season in self.seasons:
            swing = season.amplitude * np.cos(2 * np.pi * (times - season.peak) / model.year)
            rows[:, model.parameter_index(season.parameter)] *= 1 + swing
        return rows

    def on_top(self, model: Model, parameters: Array, time: float) -> Array:
        """The campaigns and seasons of one time, on parameters that the pulses have already changed."""
        return replace(self, pulses=()).along(model, parameters, np.array([time])).ravel()

    def check(self, model: Model, parameters: Array) -> None:
        for number, campaign in enumerate(self.campaigns, 1):
            with located(f"Campaign {number}", ":schedule"):
                model.parameter_index(campaign.parameter)
                if not 0 <= campaign.start < campaign.end:
                    raise InputError("it must start at 0 or later, and end after it starts")
                with located(model.titled(campaign.parameter)):
                    model.sliders[campaign.parameter].check(campaign.value)
        for first, second in combinations(self.campaigns, 2):
            if first.parameter == second.parameter and first.start < second.end and second.start < first.end:
                moment = exact(max(first.start, second.start))
                raise InputError(f"Two campaigns set {model.symbol(first.parameter)} at time {moment}", ":schedule")
        for number, season in enumerate(self.seasons, 1):
            with located(f"Season {number}", ":schedule"):
                self._check_season(season, model, parameters)

    def _check_season(self, season: Season, model: Model, parameters: Array) -> None:
        name = season.parameter
        means = [parameters[model.parameter_index(name)]]
        means += [campaign.value for campaign in self.campaigns if campaign.parameter == name]
        if sum(other.parameter == name for other in self.seasons) > 1:
            raise InputError(f"{model.symbol(name)} can have only one yearly rhythm")
        if not 0 <= season.amplitude <= 1:
            raise InputError("the swing must be between 0 and 1")
        if not 0 <= season.peak <= model.year:
            raise InputError(f"the peak must be within the year, from {model.time_unit} 0 to {model.year:.4g}")
        with located(f"at its yearly extreme, {model.titled(name)}"):
            for mean in means:
                model.sliders[name].check(mean * (1 + season.amplitude))
                model.sliders[name].check(mean * (1 - season.amplitude))
