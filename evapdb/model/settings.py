"""The choices that make up a method. Each is read in one place in the model; a method's name is read in none."""

DEPARTURES = ("D1", "D2", "D3", "D4", "D5", "D6", "D8", "D10")

#: The values of each row of ``methodSetting``. liquidLeaks also takes any approach in ``grossLeakerFrequency``.
CHOICES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(DEPARTURES, ("program", "report")),
    "coldSoak": ("canister", "quadratic"),
    "altitudeFrom": ("pressure", "flag"),
    "runningLoss": ("adjusted", "base"),
    "liquidLeaks": ("moves", "mobile6", "mobile6-second"),
    "mtbe": ("high", "low"),
    "toxicsRVP": ("actual", "capped"),
}
