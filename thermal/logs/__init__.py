"""Reading the logs of furnaces, data loggers and fire models.

series = read_log("furnace.csv").series("TC1")
series.time, series.values    # s, °C
"""

from thermal.logs.errors import DeadChannelError as DeadChannelError
from thermal.logs.errors import LogError
from thermal.logs.log import Log, read_log
from thermal.logs.series import Series

__all__ = ["Log", "LogError", "Series", "read_log"]
