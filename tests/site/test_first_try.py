"""Correct studies that are well inside their limits come out "met" at the first try.

All are made up, in the forms that line designers, utilities and GIS programs export.
"""

from contextlib import chdir

import pytest
from helpers import invoke
from table_cases import saved

US_H_FRAME = """Wire,Phase,Offset (ft),Attachment Height (ft),Sag (ft),Ruling Span (ft),\
Current (A),Voltage (kV),Diameter (in)
Left,A,-15.5,62,22,800,620,138,1.108
Middle,B,0,62,22,800,620,138,1.108
Right,C,15.5,62,22,800,620,138,1.108
OHGW 1,,-7.75,74,16,800,,,0.375
OHGW 2,,7.75,74,16,800,,,0.375
"""
DONAU = """Bezeichnung;Stromkreis;Phase;x (m);Höhe (m);Durchhang (m);Spannfeldlänge (m);\
Strom (A);Spannung (kV);Seildurchmesser (mm);Teilleiter;Teilleiterabstand (mm)
1 L1;1;L1;-10,8;43,5;12,5;380;1360;380;22,4;4;400
1 L2;1;L2;-14,3;32,5;12,5;380;1360;380;22,4;4;400
1 L3;1;L3;-7,8;32,5;12,5;380;1360;380;22,4;4;400
2 L1;2;L1;10,8;43,5;12,5;380;1360;380;22,4;4;400
2 L2;2;L2;7,8;32,5;12,5;380;1360;380;22,4;4;400
2 L3;2;L3;14,3;32,5;12,5;380;1360;380;22,4;4;400
Erdseil;;;0;54;11;380;;;21;;
"""
SUSPENSION = """name,x_m,y_m,sag_m,span_m,current_a,phase,voltage_kv,diameter_mm
L1,-4.2,19,6.5,260,420,L1,132,21.8
L2,4.2,21,6.5,260,420,L2,132,21.8
L3,-3.4,23,6.5,260,420,L3,132,21.8
OPGW,0,27,5,260,,,,13
"""
TENSION = SUSPENSION.replace("4.2,", "4.8,").replace(",19,", ",18,").replace(",21,", ",20.5,")
TREFOIL = """Cable,Phase,Offset (mm),Depth (mm),Load (A),Voltage (kV),OD (mm)
L1,L1,-45,1200,420,132,88
L2,L2,0,1122,420,132,88
L3,L3,45,1200,420,132,88
"""


def cables(amperes, spacing=0.2, depth=1.3):
    rows = (f"L{k + 2},L{k + 2},{k * spacing},{depth},{amperes}\n" for k in (-1, 0, 1))
    return "name,phase,x_m,depth_m,current_a\n" + "".join(rows)


def cells(text):
    def value(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    return [[value(cell) for cell in line.split(",")] for line in text.splitlines()]


SECTIONS = {
    "assess h_frame.csv --preset icnirp_2010_60hz --frequency-hz 60": {"h_frame.csv": US_H_FRAME},
    "assess donau.csv --limit-ut 100 --limit-kv-per-m 5": {"donau.csv": DONAU.encode("cp1252")},
    "assess кабель.csv --preset ukraine_urban": {
        "кабель.csv": """Кабельна лінія 110 кВ, переріз 1-1
№ п/п;Фаза;X, м;Глибина, м;Струм, А;Марка кабелю;Діаметр екрана, мм;Опір екрана, Ом/км;Заземлення
1;A;-0,04;1,57;380;АПвЕгаПу 1х500/95;62;0,19;двостороннє
2;B;0;1,5;380;АПвЕгаПу 1х500/95;62;0,19;двостороннє
3;C;0,04;1,57;380;АПвЕгаПу 1х500/95;62;0,19;двостороннє
"""
    },
    "assess schedule.xlsx --preset icnirp_1998": {
        "schedule.xlsx": saved(
            Cover=[["Northfield 132 kV reinforcement"], ["Revision", "C"], ["Date", "2024-03-11"]],
            Geometry=[
                ["Northfield 132 kV double circuit, standard suspension tower"],
                [],
                *cells(
                    "Circuit,Phase,Conductor type,Horizontal offset (m),Ground clearance (m),"
                    "Rated current (A),Nominal voltage (kV),Conductor diameter (mm),Remarks\n"
                    "1,R,Upas 300 AAAC,-3.8,16.4,700,132,24.7,top\n"
                    "1,Y,Upas 300 AAAC,-4.6,12.7,700,132,24.7,\n"
                    "1,B,Upas 300 AAAC,-4,9,700,132,24.7,at 75 °C\n"
                    "2,B,Upas 300 AAAC,3.8,16.4,700,132,24.7,top\n"
                    "2,Y,Upas 300 AAAC,4.6,12.7,700,132,24.7,\n"
                    "2,R,Upas 300 AAAC,4,9,700,132,24.7,at 75 °C"
                ),
                [],
                ["Note: clearances are at the maximum operating temperature."],
            ],
        )
    },
    "assess trench.csv --preset switzerland --places omen.csv": {
        "trench.csv": TREFOIL,
        "omen.csv": "Nr,Bezeichnung,Abstand (m),Höhe (m)\n1,Wohnhaus,12,1.5\n2,Schule,-25,4.5\n",
    },
    "assess вл.tsv --limit-ut 20 --limit-kv-per-m 5": {
        "вл.tsv": """Провод\tФаза\tX, м\tВысота подвеса, м\tСтрела провеса, м\tПролёт, м\tТок, кА\t\
Напряжение, кВ\tДиаметр, мм
Верхний\tЖ\t2,0\t19,5\t5,2\t240\t0,31\t110\t18,8
Левый\tЗ\t-2,0\t15,5\t5,2\t240\t0,31\t110\t18,8
Правый\tК\t3,5\t15,5\t5,2\t240\t0,31\t110\t18,8
Трос\t\t0\t22,6\t4,1\t240\t-\t-\t9,1
""".encode("utf-16")
    },
    "assess feeder.csv --limit-ut 200 --frequency-hz 60": {
        "feeder.csv": """Description,Phase,X,Y,Current,Angle,Voltage to ground,Diameter
,,ft,ft,A,deg,kV,in
336 ACSR,A,-3.67,34,212,0,7.2,0.721
336 ACSR,B,-1.2,34,188,-121,7.2,0.721
336 ACSR,C,3.67,34,201,118,7.2,0.721
4/0 neutral,N,0.5,28,27,162,0,0.563
"""
    },
    "assess link.csv --preset netherlands --load-factor 0.3 --places homes.csv": {
        "link.csv": """circuit,phase,x_m,depth_m,current_a,flow,shield_diameter_mm,\
shield_resistance_ohm_per_km,bonding
wit,U,-1.25,1.5,960,either,92,0.14,cross-bonded
wit,V,-1,1.5,960,either,92,0.14,cross-bonded
wit,W,-0.75,1.5,960,either,92,0.14,cross-bonded
zwart,W,0.75,1.5,960,either,92,0.14,cross-bonded
zwart,V,1,1.5,960,either,92,0.14,cross-bonded
zwart,U,1.25,1.5,960,either,92,0.14,cross-bonded
""",
        "homes.csv": "Address,Distance (m),Height (m)\nDijkweg 12,28,1\nDijkweg 15,-35,1\n",
    },
}
SITES = {
    "site staking.csv --crs EPSG:2274 --preset icnirp_2010_60hz --frequency-hz 60": {
        "HF-138.csv": US_H_FRAME,
        "staking.csv": """Structure Number,Station (ft),Height Adjust (ft),Offset Adjust (ft),\
Orientation Angle (deg),X Easting (ft),Y Northing (ft),Centerline Z Elevation (ft),\
Ahead Span (ft),Line Angle (deg),Structure Description,Section
101,0,0,0,0,1750000,640000,512.4,780,0,Tangent H-frame,HF-138
102,780,0,0,0,1750468,640624,520.1,840,0,Tangent H-frame,HF-138
103,1620,0,0,0,1750972,641296,531.7,760,16.26,Running angle,HF-138
104,2380,0,0,0,1751580,641752,526,810,0,Tangent H-frame,HF-138
105,3190,0,0,0,1752228,642238,515.2,0,0,Tangent H-frame,HF-138
""",
    },
    "site maste.csv --crs EPSG:25832 --places orte.csv --limit-ut 100 --limit-kv-per-m 5": {
        "Donau.csv": DONAU,
        "maste.csv": """Mast-Nr.;Rechtswert (m);Hochwert (m);Geländehöhe (m);Masttyp;Mastbild
41;552310,25;5712040,10;182,4;T1;Donau
42;552498,70;5712366,45;186,9;T1;Donau
43;552692,15;5712701,60;191,3;WA160;Donau
44;552985,40;5712935,05;188,0;T1;Donau
45;553290,85;5713178,30;180,6;T1;Donau
""",
        "orte.csv": """Bezeichnung;Rechtswert (m);Hochwert (m);Geländehöhe (m);Höhe (m)
Hof Meier;552640,0;5712500,0;188,2;1
Kita;552800,0;5712880,0;190,1;1
""",
    },
    "site towers.csv --preset italy_quality --places houses.csv": {
        "suspension.csv": SUSPENSION,
        "tension.csv": TENSION,
        "towers.csv": """fid,name,lat,lon,elevation_m,section
1,P12,44.401200,11.201500,312,tension
2,P13,44.403310,11.202950,338,suspension
3,P14,44.405480,11.204440,371,tension
4,P15,44.406790,11.207210,365,suspension
5,P16,44.408020,11.209810,349,suspension
""",
        "houses.csv": """fid,name,lat,lon,elevation_m,height_m
1,Casa Rossi,44.404200,11.204250,351,4.5
2,Scuola,44.407750,11.208050,362,1.5
""",
    },
    "site vertices.csv --crs EPSG:27700 --preset icnirp_1998": {
        "trefoil.csv": TREFOIL,
        "vertices.csv": """fid,vertex_index,vertex_part,vertex_part_index,distance,angle,\
Easting (m),Northing (m),section
1,0,0,0,0,90,451200,206300,trefoil
1,1,0,1,85,71.6,451285,206300,trefoil
1,2,0,2,110,26.6,451305,206315,trefoil
1,3,0,3,230,0,451305,206435,trefoil
""",
    },
    "site diversion.xlsx --places diversion.xlsx --applies-at places --limit-ut 10": {
        "diversion.xlsx": saved(
            Route=[
                ["Mill Lane diversion: overhead line to cable"],
                [],
                *cells(
                    "Tower,Easting (m),Northing (m),Ground level (m),Section,Comments\n"
                    "T7,3000,1000,41.2,Suspension,\nT8,3255,1000,42.0,Suspension,\n"
                    "T9,3520,1000,43.1,Tension,terminal tower\n"
                    "T9,3520,1000,43.1,Trench,sealing ends\n"
                    "JB1,3700,1000,42.5,Trench,\nJB2,3900,1060,41.8,Trench,"
                ),
            ],
            Suspension=cells(SUSPENSION),
            Tension=cells(TENSION),
            Trench=cells(cables(420)),
            Places=cells("Name,Easting (m),Northing (m),Height (m)\nMill Cottage,3400,1030,1"),
        )
    },
    "site tee.csv --limit-ut 100 --places kiosk.csv": {
        "main.csv": cables(600),
        "onward.csv": cables(400),
        "spur.csv": cables(200),
        "tee.csv": """line,east_m,north_m,section,end
main,-150,0,main,
main,0,0,main,stops
onward,0,0,onward,stops
onward,180,0,onward,
spur,0.5,1,spur,stops
spur,0.5,90,spur,terminal
""",
        "kiosk.csv": "name,east_m,north_m,height_m\nkiosk,6,5,1\n",
    },
    "site траса.csv --preset ukraine_living --applies-at places --places будинки.csv": {
        "траншея.csv": "Назва;Фаза;X, м;Глибина, м;Струм, А\n"
        "A;A;-0,05;1,5;350\nB;B;0;1,41;350\nC;C;0,05;1,5;350\n",
        "муфти.csv": "Назва;Фаза;X, м;Глибина, м;Струм, А\n"
        "A;A;-0,4;1,6;350\nB;B;0;1,6;350\nC;C;0,4;1,6;350\n",
        "траса.csv": """Пікет;Широта;Довгота;Переріз
0+00;49,990000;36,230000;траншея
0+95;49,990854;36,230000;траншея
0+98;49,990881;36,230000;муфти
1+08;49,990971;36,230000;муфти
1+11;49,990998;36,230000;траншея
2+20;49,991978;36,230000;траншея
""",
        "будинки.csv": "Назва;Широта;Довгота;Висота, м\nБудинок 14;49,990920;36,230280;0,5\n",
    },
    "site crossing.csv --crs EPSG:3857 --preset icnirp_2010": {
        "suspension.csv": SUSPENSION,
        "cable.csv": cables(300),
        "crossing.csv": """OBJECTID,Line name,Easting (m),Northing (m),Section,Shape_Length,ORIG_FID
1,Ash-Oak 132 kV,556000,6800000,suspension,1690.2,7
2,Ash-Oak 132 kV,556420,6800000,suspension,1690.2,7
3,Ash-Oak 132 kV,556850,6800000,suspension,1690.2,7
4,Ash-Oak 132 kV,557260,6800000,suspension,1690.2,7
5,Ash-Oak 132 kV,557690,6800000,suspension,1690.2,7
6,Wind farm cable,556640,6799800,cable,404.5,9
7,Wind farm cable,556700,6800200,cable,404.5,9
""",
    },
    "site profile.csv --preset switzerland --places chalets.csv --crs EPSG:2056": {
        "mast.csv": SUSPENSION,
        "profile.csv": """Point,Chainage (m),E (m),N (m),Ground elevation (m),Tower,Section
M20,0,2683000,1190000,820,yes,mast
,120,2683000,1190120,838,no,
M21,250,2683000,1190250,871,yes,mast
,330,2683000,1190330,866,no,
,450,2683000,1190450,879,no,
M22,560,2683000,1190560,925,yes,mast
M23,740,2683000,1190740,951,yes,mast
M24,1010,2683000,1191010,958,yes,mast
""",
        "chalets.csv": """Name,E (m),N (m),Ground elevation (m),Height above ground (m),Floor
Chalet Alpenblick,2683065,1190400,884,1.5,0
Chalet Alpenblick,2683065,1190400,884,4.3,1
""",
    },
    "site bay.csv --limit-ut 100 --soil-ohm-m 150 --bonded-length-m 650": {
        **{
            f"{name}.csv": "name,phase,x_m,depth_m,current_a,Sheath diameter (mm),"
            "Sheath resistance (Ω/km),Sheath bonding\n"
            + "".join(
                f"{p},{p},{x},1.4,510,74,0.21,solid\n"
                for p, x in zip("RST", (-s, 0, s), strict=True)
            )
            for name, s in (("duct", 0.2), ("pit", 0.55))
        },
        "bay.csv": """Ref,Chainage (m),East (m),North (m),Cross-section,Drawing no
P1,0,100,200,duct,4411
P2,60,160,200,duct,4411
P3,63,163,200,pit,4412
P4,73,173,200,pit,4412
P5,76,176,200,duct,4411
P6,140,240,200,duct,4411
""",
    },
    "site ways.csv --preset icnirp_2010 --places receptors.csv": {
        "l132.csv": SUSPENSION,
        "ways.csv": """osm_id,line,power,ref,Longitude,Latitude,section,end
30011,way/501,tower,17,-1.50000,53.20000,l132,
30012,way/501,tower,18,-1.49620,53.20050,l132,
30013,way/501,tower,19,-1.49240,53.20100,l132,stops
30013,way/502,tower,19,-1.49240,53.20100,l132,stops
30014,way/502,tower,20,-1.48880,53.20190,l132,
30015,way/502,tower,21,-1.48520,53.20280,l132,
""",
        "receptors.csv": """ID,Receptor,Longitude,Latitude,Height (m),Use,Postcode
R1,Moor Farm,-1.49400,53.20110,1,dwelling,S42 7AA
R2,Playing field,-1.49050,53.20120,1,recreation,S42 7AB
""",
    },
    "site corridor.csv --limit-ut 200 --limit-kv-per-m 4.16 --frequency-hz 60": {
        "h_frame.csv": US_H_FRAME,
        "corridor.csv": """Line,Str No,Easting (ftUS),Northing (ftUS),Elev (ft),\
Back Span (ft),Section,End
L-210,1,6120000,2100000,95,,h_frame,substation
L-210,2,6120000,2100450,97,450,h_frame,
L-210,3,6120000,2101250,102,800,h_frame,
L-210,4,6120000,2102080,108,830,h_frame,
L-211,1,6120120,2100000,95,,h_frame,substation
L-211,2,6120120,2100470,98,470,h_frame,
L-211,3,6120120,2101260,103,790,h_frame,
L-211,4,6120120,2102070,108,810,h_frame,
""",
    },
}
STUDIES = SECTIONS | SITES


def first_try(command, folder):
    """What the command prints, in a folder with the files of its study."""
    folder.mkdir()
    for name, content in STUDIES[command].items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    quick = ("--samples", 0) if command in SECTIONS else ()
    with chdir(folder):
        return invoke(*command.split(), *quick, "--fail-on", "undecided")


@pytest.mark.slow
def test_at_least_19_of_20_are_met(tmp_path):
    results = {one: first_try(one, tmp_path / str(k)) for k, one in enumerate(STUDIES)}
    others = {command: result.output for command, result in results.items() if result.exit_code}
    assert len(results) == 20
    assert len(others) <= 1, others
