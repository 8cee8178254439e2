"""The columns that a schedule may have, and the headers that people give them."""

from truelevel.files.spreadsheets import Field


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


_STOREY = "story, level, floor, lvl, geschoss, etage, niveau, nivel, piso, planta, piano, этаж, 楼层, 樓層, 층"
_COLUMN = "column id, column mark, mark, col, member, label, id, stütze, poteau, pilar, columna, колонна, 柱号, 柱"
_HEIGHT = (
    "height, story height, floor height, floor to floor, column height, length, geschosshöhe, höhe, hauteur, altura"
)
_SIZE = "section, dimensions, column size, b x h, b x d, querschnitt, sección, сечение, 截面"
_CONCRETE = "fck, fc, concrete grade, concrete strength, grade, strength, fcu, beton, hormigón, concreto, бетон, 混凝土"
_BARS = "rebar, reinforcement, as, asc, ast, steel area, rebar area, steel, main bars, bewehrung, armadura, armatures"
_RATIO = "rho, ρ, steel ratio, rebar ratio, reinforcement ratio, steel, rebar, reinforcement, bars, as"
_LOAD = "floor load, axial load, axial force, total load, column load, force, n, p, last, charge, carga, нагрузка, 荷载"
_FINISHES = "sdl, sidl, super dead, superimposed dead, superimposed dead load, finishes, g2"

FIELDS = (
    Field("storey", "Storey", _names(_STOREY), required=True),
    Field("column", "Column", _names(_COLUMN)),
    Field("height", "Storey height", _names(f"{_HEIGHT}, высота, 层高"), "number", "m", required=True),
    Field("size", "Size", _names(_SIZE), "number-or-text", "mm"),
    Field("b", "Width", _names("b, breadth, bx, cx, c1, breite, largeur, ancho"), "number", "mm"),
    Field("h", "Depth", _names("h, d, section height, by, cy, c2, tiefe, canto"), "number", "mm"),
    Field("diameter", "Diameter", _names("dia, ø, durchmesser"), "number", "mm"),
    Field("area", "Gross area", _names("area, ag, ac, section area, concrete area"), "number", "mm2"),
    Field("concrete", "Concrete", _names(_CONCRETE), "number-or-text", "MPa", required=True),
    Field("modulus", "Modulus", _names("e, ec, ecm, elastic modulus, e modul"), "number", "MPa"),
    Field("bars", "Bars", _names(_BARS), "number-or-text", "mm2"),
    Field("bars_percent", "Bar ratio", _names(_RATIO), "number", "%"),
    Field("bar_count", "Number of bars", _names("no of bars, bar count, n bars"), "number"),
    Field("bar_diameter", "Bar diameter", _names("bar dia, bar size, rebar diameter"), "number", "mm"),
    Field("load", "Load", _names(_LOAD), "number", "kN"),
    Field("dead", "Dead load", _names("dead, dl, g, gk, permanent, permanent load"), "number", "kN"),
    Field("finishes", "Superimposed dead load", _names(_FINISHES), "number", "kN"),
    Field("live", "Live load", _names("live, ll, q, qk, imposed, imposed load, variable, nutzlast"), "number", "kN"),
    Field("x", "X", _names("x coordinate, easting"), "number", "m"),
    Field("y", "Y", _names("y coordinate, northing"), "number", "m"),
)
BY_KEY = {field.key: field for field in FIELDS}
