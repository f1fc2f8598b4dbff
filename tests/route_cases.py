"""Made-up sections and routes that the tests of the ground and of coordinates share."""

from linestudy.studies.site import Parameters, SiteStudy

TOWER = """name,x_m,y_m,current_a,phase,voltage_kv,diameter_mm,sag_m,span_m
A,-7,22,1000,A,220,30,10,350
B,0,22,1000,B,220,30,10,350
C,7,22,1000,C,220,30,10,350
"""
CABLE = """name,x_m,depth_m,current_a,phase
A,-0.3,1.2,800,A
B,0,1.2,800,B
C,0.3,1.2,800,C
"""
HOUSE = "name,east_m,north_m,height_m\nhouse,12,175,4\n"


def csv(header, rows):
    """The text of a table. None is an empty cell."""
    cells = (",".join("" if cell is None else str(cell) for cell in row) for row in rows)
    return "\n".join([header, *cells]) + "\n"


def written(table, route):
    """The path of a route table, with tower.csv and cable.csv beside it."""
    table(TOWER, "tower.csv")
    table(CABLE, "cable.csv")
    return table(route, "route.csv")


def studied(table, route, places=None, limit_ut=100, **parameters):
    """The study of a route, judged at its places if it has any."""
    if places:
        parameters = {"places": table(places, "at.csv"), "applies_at": "places"} | parameters
    return SiteStudy(
        Parameters.read({"route": written(table, route), "limit_ut": limit_ut, **parameters})
    )


def found(study):
    """The identifiers of a study's findings in its input, and of the doubts about its model."""
    return {one.id for one in (*study.after.input_findings(), *study.after.model_doubts())}


def worst_ut(study):
    """The field at the worst place."""
    return 1e6 * study.places[0].b
