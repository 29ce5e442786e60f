"""A program that reads a workbook from its input and writes the sheets as JSON, with bounded memory and time.

Its arguments are the most cells, the most characters, and the exit status for a damaged file. Any other failure means
that the workbook is too large.
"""

import io
import json
import sys
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta

_MEMORY_BYTES = 280_000_000
_PROCESSOR_SECONDS = 10
_HALF_A_SECOND = timedelta(seconds=0.5)
_DAY_ZERO = datetime.min.replace(tzinfo=UTC)


def cell_text(value: object) -> str:
    """Returns a value as a person would type it. A time is stored as a fraction, so 17:31 may be 17:30:59.9999."""
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    elif isinstance(value, timedelta):
        value = _DAY_ZERO + value % timedelta(days=1)
    if isinstance(value, datetime):
        return f"{value + _HALF_A_SECOND:%Y-%m-%d %H:%M}" if value.year > 1904 else f"{value + _HALF_A_SECOND:%H:%M}"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def sheets_of(data: bytes, cells_left: int, characters_left: int) -> list[tuple[str, list[list[str]]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        cells_left -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if cells_left < 0:
            raise MemoryError
        rows = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
        characters_left -= sum(len(cell) for row in rows for cell in row)
        if characters_left < 0:
            raise MemoryError
        sheets.append((about.name, rows))
    return sheets


def _set_limits() -> None:
    try:
        import resource
    except ImportError:  # Windows, where no robot runs and a person checks their own files.
        return
    limits = {resource.RLIMIT_AS: _MEMORY_BYTES, resource.RLIMIT_CPU: _PROCESSOR_SECONDS, resource.RLIMIT_CORE: 0}
    for kind, limit in limits.items():
        with suppress(ValueError):  # A lower limit is already in force.
            resource.setrlimit(kind, (limit, limit))


def main() -> None:
    most_cells, most_characters, damaged = map(int, sys.argv[1:])
    _set_limits()
    try:
        sheets = sheets_of(sys.stdin.buffer.read(), most_cells, most_characters)
    except MemoryError:
        raise
    except BaseException as fault:  # A panic in the library is no `Exception`.
        if "limit exceeded" in str(fault):
            raise
        sys.exit(damaged)
    json.dump(sheets, sys.stdout)


if __name__ == "__main__":
    main()
