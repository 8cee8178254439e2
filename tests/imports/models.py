"""Small ETABS models, written for these tests. The frame is one 6 m by 4 m bay of two 3 m storeys, in kN and m."""

import numpy as np

from truelevel.files.import_options import parse_options
from truelevel.files.importers import import_building
from truelevel.files.review import review_import
from truelevel.methods import analyse
from truelevel.results import records, result_table

HEAD = """$ PROGRAM INFORMATION
  PROGRAM  "ETABS"  VERSION "21.0.0"
  UNITS  "KN"  "M"  "C"
  STORY "Roof"  HEIGHT 3
  STORY "L1"  HEIGHT 3
  STORY "Base"  ELEV 0
  DIAPHRAGM "D1"  TYPE RIGID
  MATERIAL "C30"  TYPE "Concrete"  WEIGHTPERVOLUME 25
  MATERIAL "C30"  SYMTYPE "Isotropic"  E 3E+07  U 0.2
  MATERIAL "C30"  FC 30000
  MATERIAL "S355"  TYPE "Steel"  WEIGHTPERVOLUME 78
  MATERIAL "S355"  E 2E+08  U 0.3
  FRAMESECTION "Col"  MATERIAL "C30"  SHAPE "Concrete Rectangular"  D 0.6  B 0.4
  FRAMESECTION "Bm"  MATERIAL "C30"  SHAPE "Concrete Rectangular"  D 0.5  B 0.3
  SHELLPROP "Memb"  PROPTYPE "Slab"  MATERIAL "C30"  MODELINGTYPE "Membrane"  SLABTHICKNESS 0.2
  SHELLPROP "Shell"  PROPTYPE "Slab"  MATERIAL "C30"  MODELINGTYPE "ShellThin"  SLABTHICKNESS 0.2
  SHELLPROP "Wall"  PROPTYPE "Wall"  MATERIAL "C30"  MODELINGTYPE "ShellThin"  WALLTHICKNESS 0.2
  POINT "1"  0 0
  POINT "2"  6 0
  POINT "3"  6 4
  POINT "4"  0 4
  LINE "C1"  COLUMN "1" "1" 1
  LINE "C2"  COLUMN "2" "2" 1
  LINE "C3"  COLUMN "3" "3" 1
  LINE "C4"  COLUMN "4" "4" 1
  LINE "B1"  BEAM "1" "2" 0
  LINE "B2"  BEAM "2" "3" 0
  LINE "B3"  BEAM "4" "3" 0
  LINE "B4"  BEAM "1" "4" 0
  AREA "F1"  FLOOR 4  "1" "2" "3" "4"  0 0 0 0
  LOADPATTERN "Dead"  TYPE "Dead"  SELFWEIGHT 1
  LOADPATTERN "Live"  TYPE "Live"  SELFWEIGHT 0
"""
TAIL = "\n  END\n$ END OF MODEL FILE\n"
FIXED = "".join(f'  POINTASSIGN "{n}" "Base"  RESTRAINT "UX UY UZ RX RY RZ"\n' for n in "1234")
MEMBERS = "".join(
    f'  LINEASSIGN "C{n}" "{storey}"  SECTION "Col"\n  LINEASSIGN "B{n}" "{storey}"  SECTION "Bm"  CARDINALPT 8\n'
    for storey in ("L1", "Roof")
    for n in "1234"
)
SLABS = "".join(f'  AREAASSIGN "F1" "{storey}"  SECTION "Memb"  DIAPH "D1"\n' for storey in ("L1", "Roof"))

COLUMNS_KN = 8 * 0.6 * 0.4 * 3 * 25
BEAMS_KN = 2 * (2 * (6 - 0.6) + 2 * (4 - 0.4)) * 0.5 * 0.3 * 25
"""Between the faces of columns whose depth lies along X."""
SLABS_KN = 2 * 24 * 0.2 * 25
FRAME_KN = COLUMNS_KN + BEAMS_KN + SLABS_KN


def bare(extra):
    """The definitions with only the objects of `extra`."""
    return HEAD + extra + TAIL


def frame(extra=""):
    return bare(FIXED + MEMBERS + SLABS + extra)


def cantilever(extra=""):
    return bare(FIXED + 'LINEASSIGN "C1" "L1" SECTION "Col"\n' + extra)


def imported(text, *, previous=None, filename="model.e2k", **answers):
    data = text.encode() if isinstance(text, str) else text
    return import_building(data, filename, parse_options(answers), previous=previous)


def totals(text, **answers):
    """The load of each case in the expanded building, which must equal that added up from the source."""
    review = review_import(imported(text, **answers))
    assert review["errors"] == [], review["errors"]
    assert all("adds up to" not in note["text"] for note in review["notes"]), review["notes"][0]
    return {case["name"]: case["down_kn"] for case in review["cases"]}


def notes(result, kind=None):
    return "\n".join(note.text for note in result.notes if kind in (None, note.kind))


def table(text, name, case, **answers):
    return records(result_table(analyse(imported(text, **answers).building, ["one-step"], case=case), name))


def row_at(rows, **wanted):
    return next(row for row in rows if all(row[key] == value for key, value in wanted.items()))


def reaction_kn(text, case):
    return float(np.sum([row["up_kn"] for row in table(text, "reactions", case)]))


EVERYTHING = frame("""
  POINT "5" 3 0
  POINT "6" 3 4
  POINT "7" 1 1
  POINT "8" 2 1
  POINT "9" 2 2
  POINT "1-1" 0 0 1
  POINT "4-1" 0 4 1
  FRAMESECTION "W" MATERIAL "S355" SHAPE "W14X120" FILE "AISC14"
  FRAMESECTION "T" MATERIAL "C30" SHAPE "Concrete Tee" D 0.6 B 0.8 TF 0.1 TW 0.3
  FRAMESECTION "T" I3MOD 0.7 WMOD 0.9
  CONCRETESECTION "Col" TYPE "Column" PATTERN "R-3-4" DESIGNCHECK "CHECK" LONGBARAREA 0.0005
  SHELLPROP "Deck" PROPTYPE "Deck" DECKTYPE "Filled" CONCMATERIAL "C30" DECKSLABDEPTH 0.08 DECKRIBDEPTH 0.06
  SHELLPROP "Deck" DECKRIBWIDTHTOP 0.2 DECKRIBWIDTHBOTTOM 0.1 DECKRIBSPACING 0.3 DECKUNITWEIGHT 0.1
  AREASPRING "Soil" U3 20000
  LINE "B5" BEAM "5" "6" 0
  LINE "D1" BRACE "1" "2" 1
  LINE "N1" BEAM "7" "9" 0
  LINEASSIGN "B5" "L1" SECTION "T" RELEASE "M2I M3I"RIGIDZONE 0.5
  LINEASSIGN "D1" "Roof" SECTION "W" RELEASE "PINNED"
  LINEASSIGN "N1" "L1" SECTION "NONE"
  AREA "W1" PANEL 4 "2" "3" "3" "2" 1 1 0 0
  AREA "W2" PANEL 4 "1-1" "4-1" "4" "1" 0 0 0 0
  AREA "A1" AREA 3 "7" "8" "9" 0 0 0
  AREA "R1" FLOOR 4 "1" "5" "6" "4" 1 0 0 1
  AREAASSIGN "W1" "L1" SECTION "Wall" PIER "P1"
  AREAASSIGN "W2" "L1" SECTION "Wall"
  AREAASSIGN "A1" "Roof" OPENING "Yes"
  AREAASSIGN "R1" "L1" SECTION "Deck" ANG 90
  AREAASSIGN "F1" "Base" SECTION "Shell" SPRINGPROP "Soil"
  SHELLUNIFORMLOADSET "Office" LOADPAT "Live" VALUE 2.5
  AREALOAD "F1" "L1" TYPE "UNIFLOADSET" "Office"
  AREALOAD "F1" "Roof" TYPE "UNIFF" DIR "GRAV" LC "Live" FVAL 1
  LINELOAD "B1" "L1" TYPE "TRAPF" DIR "GRAV" LC "Dead" FSTART 0 FEND 4 RDSTART 0.25 RDEND 0.75
  LINELOAD "N1" "L1" TYPE "UNIFF" DIR "GRAV" LC "Dead" FVAL 3
  POINTLOAD "3" "Roof" TYPE "FORCE" LC "Live" FZ -20
  AUTOMESHOPTIONS FLOORMESHMAXSIZE 2
""")

SCHEDULE = """Storey,Column,Height (m),b (mm),h (mm),fck (MPa),Bars (mm2),Dead load (kN),Live load (kN)
1,C1,4.5,600,800,50,9600,1250.5,120
2,C1,3.25,600,600,40,5400,410,120
3,C1,3.25,500,500,40,2500,410,45.5
1,Stütze 2,4.5,500,500,50,5000,300,80
2,Stütze 2,3.25,500,500,40,2500,300,80
"""
