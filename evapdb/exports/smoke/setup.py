"""What Movesmrg needs beside its tables: the lists of them, their references, pollutants and SCCs, and its settings."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from evapdb.errors import EvapdbError
from evapdb.exports.smoke.columns import NEEDS_NO_ROW, SPECIES, inventory_names
from evapdb.exports.smoke.tables import RPD, RPP, RPV
from evapdb.ids import MONTHS, state_of
from evapdb.readers.smoke_references import read_mcxref, read_mfmref
from evapdb.text import listing, spans

Place = tuple[int, int]  #: a reference county and a fuel month
_MODES = {RPD: "RPD_MODE", RPV: "RPV_MODE", RPP: "RPP_MODE"}
_ACTIVITY_UNITS = {"VMT": "miles/yr", "SPEED": "miles/hr", "VPOP": "vehicles/yr"}
_OWN_PROFILE = "0000"  #: SMOKE's for a pollutant that is one species
_SUMMER = range(5, 10)  #: the months in which EPA limits the RVP of gasoline


@dataclass(frozen=True)
class TableFile:
    kind: str
    place: Place
    name: str
    columns: list[str] | None  #: None if it is the user's own table, with our rates added
    sccs: Collection[str]


@dataclass(frozen=True)
class References:
    counties: Mapping[int, int]  #: by county: its reference county
    months: Mapping[Place, int]  #: by reference county and month: its fuel month
    notes: list[str]


def _default_months(fuel_months: Collection[int]) -> dict[int, int]:
    """Each month takes the nearest fuel month of its own season, if there is one."""
    result = {}
    for month in MONTHS:
        apart = {
            fuel_month: min((fuel_month - month) % 12, (month - fuel_month) % 12)
            for fuel_month in sorted(fuel_months)
            if (fuel_month in _SUMMER) == (month in _SUMMER)
        }
        if apart:
            result[month] = min(apart, key=apart.__getitem__)
    return result


def _months_in_words(fuel_month_of: Mapping[int, int]) -> str:
    served = {
        fuel_month: [month for month in fuel_month_of if fuel_month_of[month] == fuel_month]
        for fuel_month in fuel_month_of.values()
    }
    words = [f"fuel month {fuel_month} stands for month {spans(months)}" for fuel_month, months in served.items()]
    if unserved := set(MONTHS) - set(fuel_month_of):
        words.append(f"month {spans(unserved)} has no fuel month of its season, and is left out")
    return f"In MFMREF, {'; '.join(words)}. --mfmref FILE gives your own."


def references(places: Collection[Place], mcxref: Path | None, mfmref: Path | None) -> References:
    """The user's own, which must ask only for these places; or else the usual ones."""
    run = sorted({county for county, _ in places})
    counties, notes = {county: county for county in run}, []
    if mcxref is None:
        notes.append("In MCXREF, each county stands only for itself. --mcxref FILE gives it others to stand for.")
    elif absent := sorted(set((counties := read_mcxref(mcxref)).values()) - set(run)):
        raise EvapdbError(
            f"{mcxref} has the reference county {listing(absent)}, which was not run. Add it to the lookup."
        )

    months: dict[Place, int] = {}
    given = None if mfmref is None else read_mfmref(mfmref)
    for county in sorted(set(counties.values())):
        fuel_months = [month for place_county, month in places if place_county == county]
        if given is None:
            own = _default_months(fuel_months)
            notes += [_months_in_words(own)] if len(fuel_months) < len(MONTHS) else []
        elif not (own := {month: fuel for (reference, month), fuel in given.items() if reference == county}):
            raise EvapdbError(f"{mfmref} has no row for the reference county {county}. Add its months.")
        if unrun := set(own.values()) - set(fuel_months):
            raise EvapdbError(
                f"{mfmref} gives county {county} the fuel month {spans(unrun)}, which was not run. "
                "Add it to the lookup."
            )
        months |= {(county, month): fuel for month, fuel in own.items()}
    return References(counties, months, list(dict.fromkeys(notes)))


def as_text(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _in_parts(county: int) -> str:
    """The country, which is 0 for the United States, the state and the county."""
    return f"0,{state_of(county):02},{county % 1000:03}"


def invtable_row(name: str, code: str, *, is_toxic: bool = False, units: str = "tons/yr") -> str:
    """INVTABLE is read by position. A toxic is marked as a part of VOC, and anything not in tons as activity."""
    flags = f"{'V' if is_toxic else 'N'} N N {'N' if units == 'tons/yr' else 'Y'}"
    return f"{name:<16}{code:<25}Y 1     {flags}     {units:<17}{name}"


def _speciation_files(columns: Collection[str], name: str) -> dict[str, str]:
    """The rows of INVTABLE, GSPRO and GSREF for the pollutants that MEPROC lists, but for the profiles of the rest."""
    pollutants = inventory_names(columns)
    toxics = [pollutant for pollutant in pollutants if pollutant in SPECIES]
    species = {
        pollutant: SPECIES.get(pollutant, (pollutant, 1.0)) for pollutant in pollutants if pollutant not in NEEDS_NO_ROW
    }
    activity = (invtable_row(activity, activity, units=units) for activity, units in _ACTIVITY_UNITS.items())
    return {
        f"invtable_{name}.txt": as_text(
            [*activity, *(invtable_row(pollutant, pollutant, is_toxic=pollutant in toxics) for pollutant in pollutants)]
        ),
        f"gspro_{name}.txt": as_text(
            [
                *(f"#NHAP NONHAPTOG {pollutant}" for pollutant in toxics),
                *(f"{_OWN_PROFILE} {pollutant} {kind} 1 {grams:g} 1" for pollutant, (kind, grams) in species.items()),
            ]
        ),
        f"gsref_{name}.txt": as_text(f'0000000000;"{_OWN_PROFILE}";"{pollutant}"' for pollutant in species),
    }


def _speciation_settings(columns: Collection[str], name: str) -> list[str]:
    rest = "NONHAPTOG" if "NONHAPTOG" in columns else "TOG"
    return [
        f"setenv INVTABLE ${{SMK_MVSPATH}}invtable_{name}.txt",
        f"# Spcmat needs your mechanism's profiles of {rest}, and their assignment to SCCs. Name the files that hold",
        "# those rows alone in OWN_GSPRO and OWN_GSREF. The species of the toxics are assumed, and are those of CB6.",
        f"cat ${{SMK_MVSPATH}}gspro_{name}.txt $OWN_GSPRO > gspro_merged.txt",
        f"cat ${{SMK_MVSPATH}}gsref_{name}.txt $OWN_GSREF > gsref_merged.txt",
        "setenv GSPRO $cwd/gspro_merged.txt",
        "setenv GSREF $cwd/gsref_merged.txt",
        "# These tables lack the model species. Without the next line, Movesmrg writes zeros for them.",
        "setenv USE_SPCMAT_SPC_YN Y",
        "# Keep the gridded output in moles. Asked for grams, Movesmrg converts the species of its first source only.",
        "setenv MRG_GRDOUT_UNIT moles/s",
        "# With SCCXREF, one file of activity serves every run. Its SCCs end in 00.",
        "setenv USE_REF_SCC_YN Y",
    ]


def setup_files(tables: Collection[TableFile], chosen: References, name: str, labels: Iterable[str]) -> dict[str, str]:
    """The text of each file, by its name. ``labels`` say what the tables cover."""
    mcxref, mfmref = f"mcxref_{name}.txt", f"mfmref_{name}.txt"
    files: dict[str, str] = {}
    settings = [
        "# SMOKE's settings for these files. Set SMK_MVSPATH to their folder, with a slash at its end.",
        *(f"# {label}" for label in labels),
        "# For every run:",
        f"setenv MCXREF ${{SMK_MVSPATH}}{mcxref}",
        f"setenv MFMREF ${{SMK_MVSPATH}}{mfmref}",
    ]
    if columns := next((table.columns for table in tables if table.columns), None):
        files |= _speciation_files(columns, name)
        settings += _speciation_settings(columns, name)
    for kind in dict.fromkeys(table.kind for table in tables):
        own = [table for table in tables if table.kind == kind]
        mrclist, meproc = f"mrclist_{kind}_{name}.txt", f"meproc_{kind}_{name}.txt"
        files[mrclist] = as_text(f"{table.place[0]:06} {table.place[1]} {table.name}" for table in own)
        settings += ["", f"# For the run of {kind} alone:"]
        settings += [f"setenv {mode} {'Y' if other_kind == kind else 'N'}" for other_kind, mode in _MODES.items()]
        settings.append(f"setenv MRCLIST ${{SMK_MVSPATH}}{mrclist}")
        if own[0].columns is None or any(table.columns is None for table in own):
            settings.append("# Keep the MEPROC and the speciation that you use with your exhaust tables.")
            continue
        files[meproc] = as_text([" ".join(["VMT" if kind == RPD else "VPOP", *inventory_names(own[0].columns)])])
        sccxref, sccs = f"sccxref_{kind}_{name}.csv", sorted({scc for table in own for scc in table.sccs})
        files[sccxref] = as_text(f"{scc},{scc[:-2]}00" for scc in sccs)
        settings += [f"setenv MEPROC ${{SMK_MVSPATH}}{meproc}", f"setenv SCCXREF ${{SMK_MVSPATH}}{sccxref}"]
        settings += ["setenv AVGSPD_SCCXREF $SCCXREF"] if kind == RPD else []  # which is read with SPDIST
    by_reference = sorted(chosen.counties.items(), key=lambda pair: pair[::-1])
    by_fuel_month = sorted((county, fuel, month) for (county, month), fuel in chosen.months.items())
    return files | {
        mcxref: as_text(f"{_in_parts(county)},{_in_parts(reference)}" for county, reference in by_reference),
        mfmref: as_text(f"{county:06} {fuel} {month}" for county, fuel, month in by_fuel_month),
        f"settings_{name}.txt": as_text(settings),
    }
