"""Plant errors in the physics, the calculators and their SQL, one at a time, and count those that the tests miss.

python benchmarks/planted_errors.py                        the named errors, and 60 drawn at random
python benchmarks/planted_errors.py --count 200 --seed 7   more, or others

The tests run on a copy of the checkout, without the reference results. Exits 1 if a named error survives, or more than
a tenth of the others.
"""

import argparse
import ast
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.util import cache_from_source
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ("evapdb", "schema", "migrations", "sql", "seed_data", "tests", "docs")
PINNED = ROOT / "tests" / "calculators" / "test_pinned.py"
#: The tests of the model's numbers, quickest first. The rest of the suite could only catch more.
TESTS = (
    *(
        path.relative_to(ROOT).as_posix()
        for folder in ("physics", "calculators")
        for path in sorted(ROOT.glob(f"tests/{folder}/test_*.py"))
        if path != PINNED
    ),
    PINNED.relative_to(ROOT).as_posix(),
    *(f"tests/runs/test_{name}.py" for name in ("toxics", "rates", "example_county", "dates")),
    *("tests/tools/test_derive.py", "tests/analysis/test_methods.py", "tests/analysis/test_vehicle.py"),
)
#: By name: a file, some text in it, and what replaces that.
NAMED = {
    "hot and cold soak swapped": (
        "evapdb/calculators/soaks.py",
        "Mode.HOT_SOAK: hot_soak_share, Mode.COLD_SOAK:",
        "Mode.COLD_SOAK: hot_soak_share, Mode.HOT_SOAK:",
    ),
    "fill for 1 - fill": ("evapdb/physics/vapor.py", "tank_gal * (1 - fill)", "tank_gal * fill"),
    "speeds in km/h": ("sql/activity/mean_speed.sql", "* avgBinSpeed", "* avgBinSpeed * 1.609"),
    "no weathering": ("evapdb/calculators/fuel.py", " * weathering_factor(fuel.mix, ambient_f, constants)", ""),
    "I/M leak fraction ignored": ("evapdb/calculators/vapor_leaks.py", '"leakFractionIM")', '"leakFraction")'),
    "a quarter of the tank's step": ("evapdb/calculators/soaks.py", '["coldSoakStep"]', '["coldSoakStep"] / 4'),
    "no venting after the peak": ("evapdb/physics/venting.py", "+= tail[:HOURS]", "+= 0"),
}
_ARITHMETIC = {"+": "-", "-": "+", "*": "/", "/": "*", "//": "*", "%": "//", "**": "*"}
_COMPARISONS = {"<": ">", "<=": ">", ">": "<", ">=": "<", "==": "!=", "!=": "==", "&": "|", "|": "&"}
_WORDS = {"minimum": "maximum", "min": "max", "least": "greatest", "arg_min": "arg_max", "AND": "OR"}
_SWAPS = _ARITHMETIC | _COMPARISONS | _WORDS | {other: word for word, other in _WORDS.items()}
_NUMBER = r"(?<![\w.])\d+(?:\.\d+)?(?![\w.])"


@dataclass(frozen=True)
class Error:
    """Other text in place of a file's characters from ``start`` to ``end``."""

    name: str
    path: str
    start: int
    end: int
    text: str


def _swapped(path: str, source: str, start: int, end: int) -> Error:
    old = source[start:end]
    new = _SWAPS.get(old) or str(ast.literal_eval(old) + 1)
    line = source.count("\n", 0, start)
    return Error(f"{path}:{line + 1}: {old} to {new} in: {source.splitlines()[line].strip()}", path, start, end, new)


def _python_spans(source: str) -> Iterator[tuple[int, int]]:
    """The operators, numbers, minimums and maximums in the statements of functions."""
    lines = source.splitlines(keepends=True)

    def span(node: ast.expr) -> tuple[int, int]:
        ends = ((node.lineno, node.col_offset), (node.end_lineno or 0, node.end_col_offset))
        start, end = (len("".join(lines[: line - 1]) + lines[line - 1].encode()[:byte].decode()) for line, byte in ends)
        return start, end

    functions = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef))
    for node in (node for function in functions for statement in function.body for node in ast.walk(statement)):
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            yield span(node)
        elif isinstance(node, ast.Attribute) and node.attr in _SWAPS:
            yield span(node)[1] - len(node.attr), span(node)[1]
        elif isinstance(node, ast.BinOp | ast.Compare):
            right = node.right if isinstance(node, ast.BinOp) else node.comparators[0]
            operator = re.compile(r"[-+*/%<>=!&|]+").search(source, span(node.left)[1], span(right)[0])
            if operator and operator[0] in _SWAPS:
                yield operator.span()


def _sql_spans(source: str) -> Iterator[tuple[int, int]]:
    code = re.sub(r"--.*|'.*?'|SELECT \*", lambda found: " " * len(found[0]), source)
    tokens = rf"(?<= )(?:[-+*/%]|//|[<>]=?)(?= )|\b(?:(?:arg_)?m(?:in|ax)|least|greatest|AND|OR)\b|{_NUMBER}"
    return (found.span() for found in re.finditer(tokens, code))


def possible_errors() -> list[Error]:
    modules = [path for package in ("physics", "calculators") for path in (ROOT / "evapdb" / package).rglob("*.py")]
    queries = [path for module in modules for path in (ROOT / "sql" / module.stem).glob("*.sql")]
    errors = []
    for path in sorted({*modules, *queries}):
        source, name = path.read_text("utf-8"), path.relative_to(ROOT).as_posix()
        spans = _python_spans(source) if path.suffix == ".py" else _sql_spans(source)
        errors += [_swapped(name, source, start, end) for start, end in sorted(set(spans))]
    return errors


def named_errors() -> Iterator[Error]:
    for name, (path, old, new) in NAMED.items():
        start = (ROOT / path).read_text("utf-8").index(old)
        yield Error(name, path, start, start + len(old), new)


def first_failure(error: Error | None) -> str | None:
    """The first test that fails with this error in place."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in FOLDERS:
            shutil.copytree(ROOT / name, copy / name)
        shutil.copy(ROOT / "pyproject.toml", copy)
        if error is not None:
            source = (copy / error.path).read_text("utf-8")
            (copy / error.path).write_text(source[: error.start] + error.text + source[error.end :], "utf-8")
            Path(cache_from_source(str(copy / error.path))).unlink(missing_ok=True)
        alone = os.environ | {"PYTHONPATH": folder, "EVAPDB_SHARED": str(copy / "none"), "CI": ""}
        pytest = [sys.executable, "-m", "pytest", "-x", "-q", "-n", "0", "--tb", "no", "--basetemp", "temp", *TESTS]
        try:
            done = subprocess.run(pytest, cwd=copy, env=alone, capture_output=True, text=True, timeout=400)
        except subprocess.TimeoutExpired:
            return "a test that never ended"
    if done.returncode == 0:
        return None
    failed = re.search(r"^(?:FAILED|ERROR) \S*?([\w.]+(?:::\w+)?)(?:[\[ ]|$)", done.stdout, re.M)
    return failed[1] if failed else "pytest itself"


def survivors(errors: list[Error]) -> int:
    count = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for error, failure in zip(errors, pool.map(first_failure, errors), strict=True):
            print(f"{'caught  ' if failure else 'SURVIVED'} {error.name}\n         {failure or ''}", flush=True)
            count += failure is None
    return count


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    if failure := first_failure(None):
        raise SystemExit(f"With no error planted, {failure} fails.")
    possible = possible_errors()
    named, drawn = survivors(list(named_errors())), survivors(random.Random(given.seed).sample(possible, given.count))
    print(f"\nCaught {len(NAMED) - named} of {len(NAMED)} named errors.")
    print(f"Caught {given.count - drawn} of {given.count} drawn from {len(possible)} possible ones.")
    return int(named > 0 or drawn > given.count / 10)


if __name__ == "__main__":
    sys.exit(main())
