"""Side files, as text and as workbooks."""


def saved(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def write_workbook(path, sheets):
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def with_sections(las, sections):
    """Puts more sections into a LAS file, above its curves."""
    return saved(las, las.read_text(encoding="utf-8").replace("~Curve", f"{sections}\n~Curve", 1))
