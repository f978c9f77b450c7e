"""Writes the tests' workbooks into a folder: workbooks.py FOLDER. All patients are invented.

XlsxWriter writes each. Those that stand for other programs' files then have their parts rewritten.
"""

import re
import sys
import zipfile
from contextlib import contextmanager
from datetime import date, datetime, time

import xlsxwriter

FOLDER = sys.argv[1]
HEADINGS = ["Tag", "Color", "Time"]


@contextmanager
def workbook(name, **options):
    with xlsxwriter.Workbook(f"{FOLDER}/{name}.xlsx", options) as book:
        yield book


def sheet(book, rows, name=None):
    """A cell is a value, or a value and its number format."""
    page = book.add_worksheet(name)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            value, code = cell if isinstance(cell, tuple) else (cell, None)
            page.write(row, column, value, book.add_format({"num_format": code}) if code else None)
    return page


def rewrite(name, change):
    """`change` takes a part's path and text, and gives both anew."""
    with zipfile.ZipFile(f"{FOLDER}/{name}.xlsx") as old:
        parts = [change(path, old.read(path).decode()) for path in old.namelist()]
    with zipfile.ZipFile(f"{FOLDER}/{name}.xlsx", "w", zipfile.ZIP_DEFLATED) as new:
        for path, text in parts:
            new.writestr(path, text)


def with_cells(name, rows):
    """Below the headings, rows of cells as XML."""
    with workbook(name) as book:
        sheet(book, [HEADINGS + ["Name"]])
    xml = "".join(f"<row>{cells}</row>" for cells in rows)
    rewrite(name, lambda path, text: (path, text.replace("</sheetData>", xml + "</sheetData>")))


with workbook("merged") as book:
    page = sheet(book, [HEADINGS + ["Destination", "Ambulance"]] + [[f"M20000{n}", "Red"] for n in range(1, 5)])
    for cells, text in [("C2:C3", "14:06"), ("D2:D3", "French"), ("E2:E3", "Medic 31"),
                        ("C4:C6", "14:15"), ("D4:D6", "Example Hospital"), ("E4:E6", "Medic 32")]:
        page.merge_range(cells, text, book.add_format())
    page.merge_range("A7:E7", "Prepared by Lee Kay, 3/7/26 1600", book.add_format())

with workbook("two-row-headings") as book:
    page = sheet(book, [[], [], ["", "Last", "First", "", "In", "Out"],
                        ["", "Quill", "Ada", "I", (time(14, 20), "h:mm AM/PM"), (time(16, 5), "hh:mm"), "A"],
                        ["", "", "", "", "", "", ""],
                        ["R200002", "Marsh", "Bo", "M", 1425, 1450, "D"]])
    page.merge_range("A1:G1", "ED casualty log", book.add_format())
    for cells, text in [("A2:A3", "Tag #"), ("B2:C2", "Name"), ("D2:D3", "Category"), ("E2:F2", "Time"),
                        ("G2:G3", "Dispo"), ("A4:A5", "R200001")]:
        page.merge_range(cells, text, book.add_format())

with workbook("two-rows-each") as book:
    page = sheet(book, [HEADINGS + ["Injury", "Unit"], ["", "Red", 1402, "Chest wound,"], ["", "", "", "burns", "M7"]])
    page.merge_range("A2:A3", "77", book.add_format())

for year in (1900, 1904):
    with workbook(f"dates-{year}", date_1904=year == 1904) as book:
        sheet(book, [HEADINGS + ["DOB", "Arrived"],
                     ["D200001", "Red", (datetime(2026, 3, 7, 14, 2), 22), (date(1991, 2, 3), 14),
                      (time(14, 20), "[$-409]h:mm\\ AM/PM;@")],
                     ["D200002", "Green", (time(23, 50), 20), (date(1928, 7, 4), "m/d/yy"), (24.25 / 24, "[h]:mm")]])

with workbook("formats") as book:
    sheet(book, [HEADINGS + ["MRN", "Age", "Unit"],
                 [(123456, "00000000"), "Red", (1402, "00\\:00"), (4711, "00000000"), (6, '0" mo"'), (7, '"Medic "0')],
                 [(2710853, '"N"000\\-0000'), (2, '"P"0'), (14.1, "0.00"), (1234567, "#,##0"), (33.6, "0"),
                  ("8", '"Medic "@')],
                 [(123456789012, 11), "Green", (905, "0000"), (5551234, "[<=9999999]###-####;(###) ###-####"),
                  (40, 'General" y"'), (9, "[Blue]0_)")]])

with workbook("sheets") as book:
    sheet(book, [["Triage category", "Number"], ["Immediate", 1]], "Totals")
    sheet(book, [HEADINGS, ["X000001", "Red", 1300]], "Example").hide()
    sheet(book, [], "Notes")
    sheet(book, [HEADINGS, ["S200001", "Red", 1402]], "Page 1")
    sheet(book, [HEADINGS + ["No."], ["", "", "", 26]], "Page 2")

with workbook("two-logs") as book:
    sheet(book, [HEADINGS, ["S200001", "Red", 1402]], "North door")
    sheet(book, [["Color", "Tag", "Arrived"], ["Green", "S200002", 1410]], "South door")

with workbook("looks") as book:
    page = sheet(book, [HEADINGS + ["Age"], ["L200001", "Red", 1402], ["", "Red", 1403], ["L200003", "Red", 1404]])
    page.set_row(1, options={"hidden": True})
    page.write("A3", "L200002", book.add_format({"font_strikeout": True}))
    page.write_formula("D4", "=2026-1990", value=36)
    page.conditional_format("C2:C4", {"type": "no_blanks", "format": book.add_format({"num_format": "h:mm"})})
rewrite("looks", lambda path, text: (path, text.replace("<v>36</v>", "")))

with workbook("inline", constant_memory=True) as book:
    sheet(book, [HEADINGS, ["S200001", "Red", 1402]])

with workbook("rich") as book:
    page = sheet(book, [HEADINGS + ["Name"], ["", "Red", 1402]])
    page.write_rich_string("A2", "S2", book.add_format({"bold": True}), "00001")
    page.write_formula("D2", '="Zo"&"ë"', value="Zoë")

with_cells("strings", [
    '<c t="inlineStr"><is><r><t>S2</t></r><r><t>00001</t></r></is></c><c t="str"><f>"Red"</f><v>Red</v></c>'
    '<c t="d"><v>2026-03-07T14:02:00.000Z</v></c>'
    '<c t="inlineStr"><is><t>Zo_x00EB_ _xD842__xDFB7_</t><rPh sb="0" eb="1"><t>ゾ</t></rPh></is></c>',
    '<c t="e"><v>#N/A</v></c><c t="inlineStr"><is><t><![CDATA[Green]]></t></is></c><c t="d"><v>T14:05:00</v></c>',
])
with_cells("lost-string", ['<c t="s"><v>99</v></c><c t="inlineStr"><is><t>Red</t></is></c>'])


def moved(path, text):
    """Other names for every part, the strict format's namespaces, and a prefix on each element."""
    path = (path.replace("xl/sharedStrings", "Text/All Strings").replace("xl/worksheets/sheet1", "Book/Log")
            .replace("xl/_rels/workbook", "Book/_rels/Main").replace("xl/workbook", "Book/Main")
            .replace("xl/styles", "Book/Looks"))
    for old, new in [('"xl/workbook.xml"', '"/book/main.xml"'), ('"sharedStrings.xml"', '"../Text/All%20Strings.xml"'),
                     ('"worksheets/sheet1.xml"', '"/Book/Log.xml"'), ('"styles.xml"', '"./Looks.xml"'),
                     ("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
                     ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml")]:
        text = text.replace(old, new)
    if path.startswith(("Book/", "Text/")) and not path.endswith(".rels"):
        text = re.sub(r"<(/?)(?=\w)", r"<\1x:", text).replace(" xmlns=", " xmlns:x=")
    return path, text


with workbook("moved") as book:
    sheet(book, [HEADINGS, ["S200001", "Red", (time(14, 2), "h:mm")]])
rewrite("moved", moved)

with zipfile.ZipFile(f"{FOLDER}/opendocument.xlsx", "w") as file:
    file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    file.writestr("content.xml", "<document-content/>")
