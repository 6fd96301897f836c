"""OpenStreetMap data in its binary form."""

from lpgame._networks.drafts.draft import Draft
from lpgame._networks.files.unpacking import Content
from lpgame._networks.formats.maps.osm import streets


def read(content: Content) -> Draft:
    return streets(content.data, "pbf", content.options, set())
