"""Looks through a workbook's XML for what calamine would hide or choke on.

It reads errors and uncomputed formulas as blanks, and a blank limit means no limit at all. It also allocates each
sheet's whole rectangle, so one stray cell in a far corner would end the process.
"""

import html
import io
import posixpath
import re
import zipfile

from defusedxml import ElementTree

from sibir.formats.storage import refuse_if_too_large
from sibir.messages import BadFile
from sibir.model.size_limits import MAX_SHEET_CELLS

_TAG = rb"<(?:\w+:)?"
_ADDRESS = re.compile(rb"""\sr=["']([A-Za-z]+)(\d+)["']""")
_FILLED_CELL = re.compile(_TAG + rb"""c\s(?:[^>]*?\s)?r=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>(?!</)""")
_WIDE_ADDRESS = re.compile(rb"""r=["'][A-Za-z]{2}""")
_FAR_ADDRESS = re.compile(rb"""r=["'][A-Za-z]+\d{8}|r=["'][A-Za-z]+[2-9]\d{6}""")
_SUSPECT = re.compile(rb"""t=["']e["']|[<:]f[\s>/]""")
_CELL = re.compile(_TAG + rb"c(\s[^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_FORMULA = re.compile(_TAG + rb"f(?:\s[^>]*)?(?:/>|>([^<]*))")
_VALUE = re.compile(_TAG + rb"v(?:\s[^>]*)?(?<!/)>([^<]*)")


def scan_sheets(data: bytes, path: str) -> dict[str, dict[tuple[int, int], str]]:
    """For each worksheet, its errors and uncomputed formulas as text, by row and column from 0."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        refuse_if_too_large(sum(entry.file_size for entry in archive.infolist()), path)
        found = {}
        for name, part in _worksheet_parts(archive).items():
            xml = archive.read(part)
            _check_extent(name, xml)
            found[name] = _hidden_cells(xml) if _SUSPECT.search(xml) else {}
        return found


def _worksheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    parts = {name.casefold(): name for name in archive.namelist()}
    targets = {
        relation.get("Id"): posixpath.normpath(posixpath.join("/xl", relation.get("Target", "")))[1:]
        for relation in ElementTree.fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
        if relation.get("Type", "").endswith("/worksheet")
    }
    return {
        sheet.get("name", ""): parts[targets[value].casefold()]
        for sheet in ElementTree.fromstring(archive.read(parts["xl/workbook.xml"])).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in targets
    }


def _check_extent(name: str, xml: bytes) -> None:
    if not _WIDE_ADDRESS.search(xml) and not _FAR_ADDRESS.search(xml):
        return
    letters, rows = set(), 0
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2][:15]))
    columns = max(map(_column_number, letters), default=0)
    if rows * columns > MAX_SHEET_CELLS:
        raise BadFile.because("sheet-too-large", table=name, rows=rows, columns=columns, most=MAX_SHEET_CELLS)


def _hidden_cells(xml: bytes) -> dict[tuple[int, int], str]:
    hidden = {}
    for cell in _CELL.finditer(xml):
        attributes, content = cell[1].replace(b"'", b'"'), cell[2]
        is_error = b' t="e"' in attributes
        formula = _FORMULA.search(content)
        if (is_error or formula) and (address := _ADDRESS.search(attributes)):
            stored = value[1] if (value := _VALUE.search(content)) else b""
            if is_error:
                text = stored or b"#N/A"
            elif formula and not stored and b' t="str"' not in attributes:
                text = b"=" + (formula[1] or b"")
            else:
                continue
            hidden[int(address[2]) - 1, _column_number(address[1]) - 1] = html.unescape(text.decode(errors="replace"))
    return hidden


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = 26 * number + letter - ord("A") + 1
    return number
