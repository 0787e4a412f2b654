"""Writes small spreadsheets for tests. A sheet is drawn as text, with bars between its cells."""

import re
import zipfile
from xml.sax.saxutils import escape

import openpyxl

import sibir

ODS_CONTENT = (
    '<?xml version="1.0" encoding="UTF-8"?><office:document-content '
    + " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "style", "fo", "calcext"))
    + "><office:automatic-styles>{styles}</office:automatic-styles>"
    + '<office:body><office:spreadsheet><table:table table:name="Plan">{rows}</table:table>'
    + "</office:spreadsheet></office:body></office:document-content>"
)


def rows_of(drawn):
    """Digits become numbers, as they do when they are typed into a spreadsheet."""
    if not isinstance(drawn, str):
        return drawn
    return [
        [float(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell or None for cell in line.split("|")]
        for line in drawn.strip("\n").split("\n")
    ]


def write_xlsx(folder, first=None, merges=(), edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, drawn in (({"Sheet1": first} if first else {}) | sheets).items():
        sheet = book.create_sheet(name)
        for row in rows_of(drawn):
            sheet.append(row)
    for cells in merges:
        book.worksheets[0].merge_cells(cells)
    if edit:
        edit(book.worksheets[0])
    book.save(folder / "plan.xlsx")
    return folder / "plan.xlsx"


def write_csv(folder, drawn, separator=";", encoding="utf-8"):
    lines = [line.split("|") for line in drawn.strip("\n").split("\n")]
    quoted = [[f'"{cell}"' if separator in cell else cell for cell in line] for line in lines]
    (folder / "plan.csv").write_text("\n".join(map(separator.join, quoted)), encoding)
    return folder / "plan.csv"


def ods_rows(drawn):
    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if isinstance(value, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        text = re.sub(r"^ +", lambda spaces: f'<text:s text:c="{len(spaces[0])}"/>', escape(value))
        return f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'

    return "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows_of(drawn))


def write_ods(folder, rows, styles=""):
    with zipfile.ZipFile(folder / "plan.ods", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet", zipfile.ZIP_STORED)
        archive.writestr("META-INF/manifest.xml", '<manifest:manifest xmlns:manifest="urn:manifest"/>')
        archive.writestr("content.xml", ODS_CONTENT.format(rows=rows, styles=styles))
    return folder / "plan.ods"


def repack(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts.get(part, b""))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=9) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def errors_of(path, **choices):
    """Whether they stop the file from opening or are left in its tables."""
    try:
        messages = sibir.check(sibir.load(path, **choices))
    except sibir.BadFile as refused:
        messages = refused.messages
    return [message for message in messages if message.severity == "error" and str(message)]
