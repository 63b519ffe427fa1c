"""Prints crates/read/src/tiff/units.txt from PROJ's database: python epsg_units.py /usr/share/proj/proj.db"""

import itertools
import sqlite3
import sys
import textwrap

QUERY = """
    SELECT CAST(uom_code AS INTEGER), CAST(projected_crs.code AS INTEGER) FROM projected_crs
    JOIN axis USING (coordinate_system_auth_name, coordinate_system_code)
    WHERE projected_crs.auth_name = 'EPSG' AND coordinate_system_order = 1 AND uom_code != 9001 ORDER BY 1, 2
"""

database = sqlite3.connect(f"file:{sys.argv[1]}?mode=ro", uri=True)
[version] = database.execute("SELECT value FROM metadata WHERE key = 'EPSG.VERSION'").fetchone()
print(f"# Units other than the metre, each with its projected systems. From IOGP's EPSG dataset {version},")
print("# by scripts/epsg_units.py.")
for unit, rows in itertools.groupby(database.execute(QUERY), lambda row: row[0]):
    runs = [[row[1] for _, row in run] for _, run in itertools.groupby(enumerate(rows), lambda at: at[1][1] - at[0])]
    words = " ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    print(textwrap.indent(textwrap.fill(words, 114, break_on_hyphens=False), f"{unit}: "))
