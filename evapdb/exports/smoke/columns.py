"""The columns of SMOKE's tables that evapdb can fill, by the names that SMOKE-MOVES gives them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from evapdb.ids import REFUELING_PROCESSES, TOXICS, Pollutant, Process
from evapdb.sqltext import integers

#: In grams: the name in an air-quality table, then any in an NEI table or in older ones.
_GRAMS: dict[Pollutant, tuple[str, ...]] = {
    Pollutant.THC: ("THC_INV",),
    Pollutant.BENZENE: ("BENZENE_INV", "71432"),
    Pollutant.ETHANOL: ("ETHANOL", "ETHANOL_INV", "64175"),
    Pollutant.MTBE: ("MTBE", "MTBE_INV", "1634044"),
    Pollutant.TRIMETHYLPENTANE: ("TRMEPN224", "540841"),
    Pollutant.ETHYLBENZENE: ("ETHYLB_INV", "100414"),
    Pollutant.HEXANE: ("HEXANE_INV", "110543"),
    Pollutant.TOLUENE: ("TOLUENE", "TOLUENE_INV", "108883"),
    Pollutant.XYLENE: ("XYLS", "XYLS_INV", "1330207"),
    Pollutant.NMHC: ("NMHC",),
    Pollutant.NMOG: ("NMOG",),
    Pollutant.TOG: ("TOG_INV", "TOG"),
    Pollutant.VOC: ("VOC_INV",),
    Pollutant.NAPHTHALENE: ("NAPHTH", "NAPHTH_g", "91203", "91203_g"),
}
#: The model species that are one compound, and so are its gram-moles: their names, and its molar mass in g/mol.
_MOLES: dict[Pollutant, tuple[tuple[str, ...], float]] = {
    Pollutant.BENZENE: (("BENZENE", "BENZ"), 78.11),
    Pollutant.ETHANOL: (("ETOH",), 46.07),
    Pollutant.ETHYLBENZENE: (("ETHYLBENZ",), 106.17),
    Pollutant.HEXANE: (("HEXANE",), 86.18),
    Pollutant.TOLUENE: (("TOLU",), 92.14),
    Pollutant.XYLENE: (("XYLENES",), 106.17),
    Pollutant.NAPHTHALENE: (("NAPH", "NAPHTHALENE"), 128.17),
}
#: Tables that lack the second name have grams under the first.
_ONCE_GRAMS = {"ETHYLBENZ": "ETHYLB_INV", "HEXANE": "HEXANE_INV"}
#: By a toxic's column: its species in CB6, and its grams to a mole of that. An alkane is a PAR for each carbon.
SPECIES: dict[str, tuple[str, float]] = {
    "BENZENE_INV": ("BENZ", 78.11),
    "ETHANOL": ("ETOH", 46.07),
    "TRMEPN224": ("PAR", 114.23 / 8),
    "ETHYLB_INV": ("TOL", 106.17),
    "HEXANE_INV": ("PAR", 86.18 / 6),
    "TOLUENE": ("TOL", 92.14),
    "XYLS": ("XYLMN", 106.17),
    "NAPHTH": ("NAPH", 128.17),
}
#: The user's profiles speciate the first two, and nothing speciates the last.
NEEDS_NO_ROW = ("NONHAPTOG", "TOG", "NMOG")
#: NonHAPTOG by process. Exhaust has none of these.
SPLITS: dict[str, tuple[Process, ...]] = {
    "EPM_NHTOG": (Process.PERMEATION,),
    "EVP_NHTOG": (Process.VENTING, Process.LEAKS),
    "RFL_NHTOG": REFUELING_PROCESSES,
}


@dataclass(frozen=True)
class RateColumn:
    """A sum of pollutants' grams, each times its factor, over some processes."""

    factors: Mapping[int, float]
    processes: tuple[int, ...] = tuple(Process)

    @property
    def sql(self) -> str:
        """Its sum over rows with a ``rate``, a ``pollutantID`` and a ``processID``."""
        cases = " ".join(f"WHEN {pollutant:d} THEN {factor!r}::DOUBLE" for pollutant, factor in self.factors.items())
        return f"sum(if(processID IN {integers(self.processes)}, rate * CASE pollutantID {cases} ELSE 0 END, 0))"


def _columns_of(pollutants: Collection[int]) -> dict[str, RateColumn]:
    """Every column that these pollutants fill. If NonHAPTOG is not among them, it is TOG less the toxics that are."""
    columns: dict[str, RateColumn] = {}
    for pollutant in set(Pollutant).intersection(pollutants):
        columns |= dict.fromkeys(_GRAMS.get(pollutant, ()), RateColumn({pollutant: 1}))
        if pollutant in _MOLES:
            names, grams_per_mole = _MOLES[pollutant]
            columns |= dict.fromkeys(names, RateColumn({pollutant: 1 / grams_per_mole}))

    rest: dict[int, float] = {Pollutant.NONHAPTOG: 1}
    if Pollutant.NONHAPTOG not in pollutants:
        rest = {Pollutant.TOG: 1} | {pollutant: -1 for pollutant in TOXICS if pollutant in pollutants}
    columns.setdefault("NMOG", RateColumn({Pollutant.TOG: 1}))  # gasoline's vapor has no methane
    return columns | {"NONHAPTOG": RateColumn(rest)} | {name: RateColumn(rest, own) for name, own in SPLITS.items()}


def columns_in(names: Sequence[str], pollutants: Collection[int]) -> dict[str, RateColumn]:
    """Those of a table's columns that these pollutants fill."""
    columns = _columns_of(pollutants)
    columns |= {name: columns[grams] for name, grams in _ONCE_GRAMS.items() if name in columns and grams not in names}
    return {name: columns[name] for name in names if name in columns}


def own_names(pollutants: Collection[int]) -> list[str]:
    """The columns of a table that holds only evapdb's rates."""
    names: list[str] = []
    for pollutant in sorted(set(_GRAMS).intersection([*pollutants, Pollutant.NMOG])):
        names += _GRAMS[pollutant][: 2 if pollutant == Pollutant.TOG else 1]
    names += ["BENZENE"] if Pollutant.BENZENE in pollutants else []
    return names + (["NONHAPTOG", *SPLITS] if Pollutant.NONHAPTOG in pollutants else [])


def inventory_names(names: Collection[str]) -> list[str]:
    """Those of ``own_names`` for MEPROC. Movesmrg speciates them, so each gram of TOG must be there only once.

    Spcmat aborts unless it finds a total such as TOG. So NMOG, which has no profile, goes with NONHAPTOG.
    """
    left_out = {"NMHC", "BENZENE", *SPLITS}
    if "NONHAPTOG" in names:
        left_out |= {"TOG", "MTBE"}
    else:
        left_out |= {_GRAMS[pollutant][0] for pollutant in (*TOXICS, Pollutant.MTBE, Pollutant.NMOG)}
    return [name for name in names if name not in left_out]


def unfilled(names: Iterable[str], pollutants: Collection[int]) -> list[str]:
    """Those of a table's columns that a run with more pollutants would fill."""
    possible, filled = _columns_of(tuple(Pollutant)), _columns_of(pollutants)
    return [name for name in names if name in possible and name not in filled]
