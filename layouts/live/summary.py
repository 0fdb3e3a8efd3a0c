"""The figures that sum the curves up. During a drag, assets/js/figures.js takes the same from its own."""

from layouts.records import Json
from models.frame import Frame


def summary(frame: Frame) -> Json:
    course, plain = frame.course, frame.without_campaigns
    return {
        "peak": course.peak,
        "peakTime": course.peak_time,
        "isPeak": bool(0 < course.peak_time < frame.scenario.horizon),
        "infections": course.infections,
        "averted": plain.infections - course.infections if plain else None,
        "misfit": frame.misfit,
    }
