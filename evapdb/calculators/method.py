"""The choices and coefficients that make up a method. The model reads these, and never a method's name."""

from collections.abc import Mapping

from evapdb.calculators.declare import step
from evapdb.rows import Rows

Settings = Mapping[str, str]
Constants = Mapping[str, float]

DEPARTURES = ("D1", "D2", "D3", "D4", "D5", "D6", "D8", "D10")

#: The values of each row of ``methodSetting``. liquidLeaks also takes any approach in ``grossLeakerFrequency``.
CHOICES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(DEPARTURES, ("program", "report")),
    "coldSoak": ("canister", "quadratic"),
    "carry": ("on", "off"),
    "altitudeFrom": ("pressure", "flag"),
    "runningLoss": ("adjusted", "base"),
    "liquidLeaks": ("moves", "mobile6", "mobile6-second"),
    "refuelingRates": ("distance", "split"),
    "toxics": ("ratios", "1999"),
    "ratioVOC": ("market", "formulation"),
    "mtbe": ("high", "low"),
    "toxicsRVP": ("actual", "capped"),
}


@step(grain="setting", source="docs/methods.md", cached=True)
def settings(methodSetting: Rows) -> Settings:
    return methodSetting.lookup("setting", "choice")


@step(grain="constant", source="The table names each one's source", cached=True)
def constants(modelConstant: Rows) -> Constants:
    return modelConstant.lookup("constantName", "value")
