"""What a study adds to its runs: areas, seasons, and the assumptions of projections."""

from sqlalchemy import ARRAY, Column, Integer, String, Table

from .declare import ident, key, metadata, share, text_key, words

_SHARE = "The part of the county's emissions that is in the area"

Table(
    "areaCounty",
    metadata,
    text_key("areaName", "The area"),
    key("countyID"),
    share("share", f"{_SHARE}; NULL is all"),
    comment="Named sets of counties, for --area and the view areaEmissions.",
)
Table(
    "runAreaCounty",
    metadata,
    ident("MOVESRunID"),
    ident("countyID"),
    share("share", _SHARE),
    comment="The area of each run that has one, as it was when the run started.",
)
Table(
    "namedSeason",
    metadata,
    text_key("seasonName", "The season"),
    Column("monthIDs", ARRAY(Integer), nullable=False, comment="Its months"),
    comment="Your own seasons, for the views seasonEmissions and areaEmissions.",
)
Table(
    "projection",
    metadata,
    text_key("layer", "The projected scenario"),
    Column("yearIDs", ARRAY(Integer), comment="The base year, and then the years that it was carried to"),
    Column("arguments", ARRAY(String), comment="What followed its name in evapdb scenario project; NULL if unknown"),
    words("baseChecksum", "Of the rows that it was made from. Once they differ, it is out of date"),
    words("ownChecksum", "Of the rows that were made, which shows whether they have been edited"),
    comment="What each projected scenario was made from.",
)
Table(
    "projectionAssumption",
    metadata,
    words("layer", "The projected scenario"),
    words("topic", "Such as Population or I/M"),
    words("assumption", "What was assumed"),
    comment="How each projected scenario was made.",
)
Table(
    "runAssumption",
    metadata,
    ident("MOVESRunID"),
    words("layer", "The projected scenario"),
    words("topic", "Such as Population or I/M"),
    words("assumption", "What was assumed"),
    comment="The assumptions behind the projected scenarios of each run, as they were when it started.",
)
