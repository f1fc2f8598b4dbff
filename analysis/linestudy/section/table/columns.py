"""The columns of a conductor table, and their names in English, German, Russian and Ukrainian."""

from dataclasses import replace
from math import pi

from linestudy.tables import Schema, label, number

MAX_CONDUCTORS = 500

_BARE = "conductor wire Leiter Seil провода проводу проводника провідника"
_WIRE = f"{_BARE} cable Kabel кабеля кабелю"
_RATED = (
    "rms nominal nom norm normal rated max maximum design operating continuous system eff "
    "номинальный номинальное номінальний номінальна ном расчетный розрахунковий максимальный "
    "максимальний рабочий робочий"
)
_SHIELD = "shield|screen|sheath|Schirm|Mantel|экрана|екрана|екрану|оболочки|оболонки"
_BUNDLE = "bundle|Bündel|Buendel|расщепления|розщеплення"
_DIAMETER = "diameter|dia|diam|Ø|Durchmesser|диаметр|діаметр"
_RADIUS = "radius|радиус|радіус"
_RESISTANCE = "resistance|Widerstand|Widerstandsbelag|сопротивление|опір"
_PER_LENGTH = "ac dc погонное погонний удельное питомий активное активний"
_VOLTAGE = "voltage|Spannung|напряжение|напруга"
_GROUND = "ground|earth|neutral"
COORDINATES = (
    "position coordinate coordinates coord Koordinate Koordinaten координата координаты координати"
)
#: Conductors from a busduct's tube to a thin steel wire, in Ω/m. A value in Ω/km is larger.
_RESISTANCES = (5e-7, 0.02)

NAME = label(
    "name",
    "name",
    names="conductor|wire|cable name|id|no, label, Bezeichnung, название|наименование|имя, "
    "назва|найменування|ім'я, обозначение|позначення, conductor|wire|cable, id, "
    "Leiter|Seil|Kabel, провод|проводник|провід|провідник|кабель",
)
X = number(
    "x_m",
    "horizontal position",
    names="horizontal|lateral position|offset|distance, offset, horizontal|lateral, "
    "offset|distance from centreline|centerline|centre|center|axis, "
    "offset|distance from centre|center line, "
    "seitlicher|horizontaler Abstand, Abstand x, Ausladung, "
    "Abstand zur|von Achse|Trassenachse|Leitungsachse|Trassenmitte|Mastmitte, "
    "смещение|зміщення, расстояние|смещение от оси, відстань|зміщення від осі",
    qualifiers=f"{_WIRE} {COORDINATES} der линии лінії трассы траси опоры опори",
    required=True,
    low=-1e7,
    high=1e7,
)
HEIGHT_NAMES = (
    "height|Höhe|Hoehe|высота|висота, height above ground, height AGL, "
    "Höhe über Boden|Grund|Gelände|GOK|EOK, "
    "высота над землей, висота над землею"
)
#: Headings that may mean a height above ground as well as a level above a datum.
LEVEL_NAMES = (
    "z, elevation|elev|level|altitude|alt, z elevation|level, Kote|Höhenkote|Niveau, "
    "отметка|уровень|відмітка|рівень"
)
GROUND = number(
    "ground_m",
    "level of the ground",
    names="ground|terrain|surface level|elevation|elev|z, terrain, "
    "Geländehöhe|Geländeoberkante|GOK, отметка|уровень земли, відмітка|рівень землі",
    minor=True,
    low=-1e4,
    high=1e4,
)
# Without a unit, "Ground" may as well say what the soil is or whether a wire is earthed.
GROUND_AT_LINE = replace(
    GROUND, meaning="level of the ground at the line", symbols="ground, terrain"
)
ABOVE_DATUM = number(
    "above_datum_m",
    "level above a datum",
    names="height|level|elevation|altitude|z above datum, height|elevation|altitude|z above sea "
    "level, Höhe über NN|NHN, абсолютная отметка, абсолютна відмітка",
    instead_of="y",
    factor=1,
    above="ground",
    minor=True,
    low=-1e4,
    high=1e4,
)
DEPTH_NAMES = (
    "burial|laying depth, depth below ground, Tiefe|Verlegetiefe|Legetiefe, глубина|глибина, "
    "глубина заложения|прокладки, глибина закладання|прокладання"
)
CURRENT = number(
    "current_a",
    "current",
    names="amperage|ampacity, current rating, current|amps per phase, "
    "Strom|Stromstärke|Nennstrom|Betriebsstrom|Laststrom|"
    "Leiterstrom|Dauerstrom, ток|струм, сила тока|струму, ток нагрузки, струм навантаження",
    symbols="I|Irms|Imax|Inom|Iном|Iн, load|loading|rating, Last|Belastung, нагрузка|навантаження",
    qualifiers=f"{_WIRE} {_RATED} phase line load magnitude Betrag фазы фази фазный фазний",
    by_unit=True,
    low=-1e7,
    high=1e7,
)
PHASE = number(
    "phase_deg",
    "phase angle",
    names="angle, phase|current|voltage angle, phase shift, φ|phi|θ|theta, "
    "Winkel|Phasenwinkel|Phasenlage, фаза|угол|кут, фазовый угол, фазовий кут, угол фазы, "
    "кут фази, угол сдвига фаз, кут зсуву фаз",
    qualifiers="°",
    low=-4 * pi,
    high=4 * pi,
)
VOLTAGE = number(
    "voltage_kv",
    "voltage between phases",
    names=f"{_VOLTAGE}, Nennspannung|Betriebsspannung, verkettete Spannung, voltage level, "
    "phase to phase voltage, phase phase voltage, voltage between phases",
    symbols="U|V|Un|Um|Unom|Uном|Uн|Vn|Vnom|Ull|Vll, tension",
    qualifiers=f"{_RATED} line to LL L линейное лінійна",
    by_unit=True,
    high=1e7,
    low=0,
)

_COLUMNS = (
    NAME,
    label(
        "circuit",
        "circuit",
        names="ckt|cct, Stromkreis|System, цепь|цепи|коло|кола|ланцюг",
        qualifiers="name no number nr id номер",
    ),
    X,
    number(
        "y_m",
        "height above ground",
        names=f"{HEIGHT_NAMES}, vertical, attachment|suspension height, height at tower, "
        "Aufhängehöhe, высота подвеса|подвески, висота підвісу",
        symbols="h",
        levels=LEVEL_NAMES,
        qualifiers=f"{_WIRE} {COORDINATES}",
        required=True,
        low=-1e4,
        high=1e4,
        plausible=(-60, 150),
    ),
    number(
        "depth_m",
        "depth below ground",
        names=DEPTH_NAMES,
        qualifiers=f"{_WIRE} h",
        instead_of="y",
        factor=-1,
        minor=True,
        low=0,
        high=1e4,
        plausible=(0, 60),
    ),
    number(
        "ground_clearance_m",
        "height at mid-span",
        names="clearance to ground, midspan|lowest height, height at midspan|mid-span, "
        "mid-span height, Bodenabstand, габарит, габарит до земли|землі",
        qualifiers=f"{_WIRE} min minimum mid span midspan",
        instead_of="y",
        minor=True,
        low=1e-3,
        high=1e4,
        zero=True,
        plausible=(0, 150),
    ),
    ABOVE_DATUM,
    GROUND_AT_LINE,
    CURRENT,
    PHASE,
    label("phase", "phase", key="phase_letter", names="фаза, phase letter|name|label|id"),
    label(
        "flow",
        "direction of the power flow",
        names="power|load flow, flow|current direction, Lastfluss|Lastflussrichtung|Flussrichtung, "
        "направление потока|мощности|тока, напрям|напрямок потоку|потужності|струму, "
        "direction|Richtung|Stromrichtung|направление|напрям|напрямок",
        choices={
            "forward": "forwards, vorwärts, прямое|прямий",
            "reverse": "reversed|backward|backwards, rückwärts, обратное|зворотний",
            "either": "bidirectional, both ways|directions, beliebig, любое|будь-який",
        },
        minor=True,
    ),
    VOLTAGE,
    number(
        "voltage_to_ground_kv",
        "voltage to ground",
        names=f"voltage to {_GROUND}, phase|line|pole to {_GROUND} voltage, phase|pole voltage, "
        f"phase|line {_GROUND} voltage, voltage LN|LG|L-N|L-G, Leiter-Erde-Spannung|Strangspannung|"
        "Phasenspannung, Spannung gegen Erde, фазное напряжение, фазна напруга",
        symbols="U0|Uo|Uф|Vln|Vlg|Uph|Vph, U|V phase, LN|LG|L-N|L-G",
        qualifiers=_RATED,
        low=-1e7,
        high=1e7,
    ),
    number(
        "diameter_m",
        "conductor diameter",
        names=f"{_DIAMETER}, Leiterdurchmesser|Seildurchmesser|Teilleiterdurchmesser",
        symbols="d",
        qualifiers=f"{_BARE} subconductor sub",
        low=1e-6,
        high=10,
        zero=True,
        plausible=(1e-3, 2),
    ),
    number(
        "radius_m",
        "conductor radius",
        names=f"{_RADIUS}, Leiterradius|Seilradius|Teilleiterradius",
        symbols="r",
        qualifiers=f"{_BARE} subconductor sub",
        instead_of="diameter",
        factor=2,
        minor=True,
        low=5e-7,
        high=5,
        zero=True,
        plausible=(5e-4, 1),
    ),
    number(
        "overall_diameter_m",
        "overall diameter",
        names=f"overall|outer|outside|external|cable {_DIAMETER}, {_DIAMETER} over jacket|"
        "oversheath, Außendurchmesser|Kabeldurchmesser|Kabelaußendurchmesser, "
        "наружный|внешний диаметр, зовнішній діаметр, диаметр кабеля, діаметр кабелю",
        symbols="OD|De|Da",
        qualifiers="cable Kabel кабеля кабелю nominal approx",
        minor=True,
        low=1e-6,
        high=10,
        zero=True,
        plausible=(2e-3, 2),
    ),
    number(
        "subconductors",
        "number of subconductors",
        names="subconductor count, conductors|subconductors|wires per|in bundle, "
        "conductors|subconductors per phase, bundle, bundle count|size, Teilleiter|Teilleiterzahl|"
        "Bündelleiter, проводов в фазе, проводів у фазі, расщепление|розщеплення",
        qualifiers="number no n Anzahl Zahl der число количество кількість pcs Stk шт",
        low=1,
        high=100,
        zero=True,
    ),
    number(
        "bundle_diameter_m",
        "bundle diameter",
        names=f"{_BUNDLE} {_DIAMETER}",
        qualifiers="circle",
        low=1e-6,
        high=20,
        zero=True,
        plausible=(0.01, 3),
    ),
    number(
        "bundle_spacing_m",
        "spacing of neighbouring subconductors",
        names="bundle|subconductor|sub-conductor spacing|separation, Teilleiterabstand|"
        "Bündelabstand, шаг расщепления, крок розщеплення",
        instead_of="bundle_diameter",
        minor=True,
        low=1e-6,
        high=20,
        zero=True,
        plausible=(0.01, 2),
    ),
    number(
        "sag_m",
        "sag",
        names="Durchhang, провес|провисание|провисання, стрела провеса|провисания, "
        "стріла провисання|провису",
        symbols="f",
        qualifiers=f"{_WIRE} max maximum mid span midspan at maximaler максимальная максимальна",
        low=0,
        high=1e4,
        plausible=(0.05, 200),
    ),
    number(
        "span_m",
        "span",
        names="Spannweite|Spannfeldlänge|Feldlänge, пролет|проліт|прогін, длина пролета, "
        "довжина прольоту|прогону",
        qualifiers="length ruling L",
        low=1,
        high=1e4,
        zero=True,
    ),
    number(
        "shield_radius_m",
        "shield radius",
        names=f"{_SHIELD} {_RADIUS}",
        qualifiers="mean metallic mittlerer средний середній",
        low=1e-6,
        high=10,
        zero=True,
        plausible=(2e-3, 1),
    ),
    number(
        "shield_diameter_m",
        "shield diameter",
        names=f"{_SHIELD} {_DIAMETER}",
        qualifiers="mean metallic mittlerer средний середній",
        instead_of="shield_radius",
        factor=0.5,
        minor=True,
        low=2e-6,
        high=20,
        zero=True,
        plausible=(4e-3, 2),
    ),
    number(
        "shield_resistance_ohm_per_m",
        "shield resistance",
        names=f"{_SHIELD} {_RESISTANCE}",
        symbols=f"Rs|Rsh|Rэ, R {_SHIELD}",
        qualifiers=f"{_PER_LENGTH} metallic",
        low=1e-9,
        high=1e6,
        zero=True,
        plausible=_RESISTANCES,
    ),
    label(
        "bonding",
        "bonding",
        names="earthing|grounding, Erdung|Schirmerdung|Mantelerdung|Schirmbehandlung, "
        "заземление|заземлення",
        qualifiers=f"{_SHIELD} type method scheme схема экранов екранів",
        choices={
            "both_ends": "both end, both ends|end bonded|bonding, solid, solid bonding, "
            "solidly bonded|earthed|grounded, two|multi|multiple point, two|double|both sided, "
            "both sides, multi earthed|grounded, beidseitig|zweiseitig, beidseitig geerdet, "
            "двустороннее|двухстороннее|"
            "двостороннє|двобічне, с двух сторон|концов, з двох|обох боків|сторін|кінців",
            "single_point": "single point|end bonded|bonding, one|single end|sided, einseitig, "
            "einseitig geerdet, одностороннее|одностороннє|однобічне, с одной стороны, "
            "з одного боку",
            "cross": "cross bonded|bonding, ausgekreuzt|Auskreuzung, транспозиция|транспозиція",
            "": "none|keine|нет|немає",
        },
    ),
    label("loop", "loop", names="Schleife, контур|петля", qualifiers="name no number id"),
    number(
        "resistance_ohm_per_m",
        "conductor resistance",
        names=f"{_RESISTANCE}, Leiterwiderstand",
        symbols="R|Rac|Rdc",
        qualifiers=f"{_WIRE} {_PER_LENGTH} loop",
        low=1e-9,
        high=1e6,
        zero=True,
        plausible=_RESISTANCES,
    ),
    number(
        "gmr_m",
        "geometric mean radius",
        names="geometric mean radius",
        qualifiers=_WIRE,
        minor=True,
        low=1e-30,  # that of a steel wire can be tiny
        high=10,
        zero=True,
    ),
    number(
        "frequency_hz",
        "frequency",
        names="freq, Frequenz|Netzfrequenz, частота",
        symbols="f",
        qualifiers="system power line",
        by_unit=True,
        unit_implied=True,
        minor=True,
        low=0,
    ),
)
CONDUCTORS = Schema(
    "conductors",
    _COLUMNS,
    MAX_CONDUCTORS,
    marks=("current", "phase", "phase_letter", "voltage", "voltage_to_ground", "circuit"),
)
