import json

from discretize import records
from lpgame import (
    Anywhere,
    AtNode,
    AtPoint,
    Defender,
    OnStretch,
    Placement,
    Spread,
)


def test_every_kind_of_trap_survives_json():
    spread = Spread((AtNode(3), Anywhere()), (0.25, 0.75))
    placements = (
        Placement((AtPoint(0, 0.1), spread)),
        Placement((OnStretch(1, 1, 0), AtNode("a")), coupled=True),
    )
    defender = Defender(placements, (0.5, 0.5))
    assert records.read_defender_record(json.loads(json.dumps(records.defender_record(defender)))) == defender
