"""A program that prints the sheets of the workbook on its standard input, as JSON.

It runs in a process of its own because calamine allocates the whole rectangle around a sheet's cells, and
aborts the process when it cannot. Its arguments are the most memory in bytes, and the decimal mark.
"""

import csv
import io
import json
import sys
from contextlib import suppress
from typing import Any


def _text(cell: Any, mark: str) -> str:
    if type(cell) is not float:
        return " ".join(str(cell).splitlines())
    if cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    text = repr(cell)
    # Among cells of text, a number with three decimals could be taken for one with thousands.
    return (text + "0" * (text[-4:-3] == "." and "e" not in text)).replace(".", mark)


def _table(sheet: Any, mark: str) -> str:
    """The sheet as CSV, in which a line's number is the row's."""
    if not sheet.height:
        return ""
    table = io.StringIO()
    table.write("\n" * sheet.start[0])
    rows = ([_text(cell, mark) for cell in row] for row in sheet.to_python())
    if sheet.width == 1:  # A CSV file that was pasted into one column.
        table.writelines(f"{row[0]}\n" for row in rows)
    else:
        csv.writer(table, lineterminator="\n").writerows(rows)
    return table.getvalue()


def main() -> None:
    import python_calamine as calamine

    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (int(sys.argv[1]),) * 2)
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
        for about in book.sheets_metadata:
            if about.typ == calamine.SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                hidden = about.visible != calamine.SheetVisibleEnum.Visible
                print(json.dumps([about.name, _table(sheet, sys.argv[2]), sheet.width > 1, hidden]))
    except MemoryError:
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        print(json.dumps(str(error)))


if __name__ == "__main__":
    main()
