"""The public frame: plain numbers, for other programs."""

from collections.abc import Iterator

import orjson

from layouts.records import frame_record
from models.analysis.search import Effort
from models.frame import compute_frame
from models.scenario import read_scenario


def frame(request: object) -> Iterator[bytes]:
    record = frame_record(compute_frame(read_scenario(request), Effort.THOROUGH))
    yield orjson.dumps(record, option=orjson.OPT_SERIALIZE_NUMPY)
