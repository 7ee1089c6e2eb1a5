"""The finders that read the repository, against a real Fedora."""

import pytest

from support.client import decision
from support.finders import configuration, failure, showing, shown
from support.waiting import wait_until

pytestmark = pytest.mark.services

HYDRA = "info:fedora/policies/examples/HydraRightsPolicySet"
PATIENCE = ["--finder-timeout", "20s"]


def rights(readers, release_date=""):
    return f"""<rightsMetadata xmlns="http://hydra-collab.stanford.edu/schemas/rightsMetadata/v1">
      <access type="read"><machine><group>{readers}</group></machine></access>
      <access type="edit"><machine><person>zoë</person></machine></access>
      <embargo><machine><date type="release">{release_date}</date></machine></embargo>
    </rightsMetadata>"""


def test_hydra_rights_govern_an_object_and_its_files(fedora, top, serve):
    fedora.container(f"{top}/thesis", f"<> authz:policy <{HYDRA}> .")
    fedora.binary(f"{top}/thesis/content", "text", "text/plain")
    fedora.binary(f"{top}/thesis/rightsMetadata", rights("registered"))
    client = serve(*fedora.flags(), *fedora.events(), *PATIENCE).client

    def read(user):
        return client.authorize("read", f"{top}/thesis/content", user=user)

    assert [decision(read(user)) for user in ["", "sam"]] == ["NOT_APPLICABLE", "PERMIT"]
    fedora.binary(f"{top}/thesis/rightsMetadata", rights("public", "2100-01-01"))
    wait_until(lambda: decision(read("sam")) == "DENY", "the embargo")
    assert read("zoë").allowed
    fedora.binary(f"{top}/thesis/rightsMetadata", rights("public")[:-5])
    wait_until(lambda: not read("zoë").allowed, "the malformed rights")
    assert "rightsMetadata` is malformed" in failure(read("zoë"))


def test_a_query_follows_links_through_fedora(fedora, top, serve, tmp_path):
    def part_of(name):
        return f"<> dcterms:isPartOf <{fedora.url}{top}/{name}> ."

    fedora.container(f"{top}/rare é", '<> dcterms:creator <#c> . <#c> dcterms:title "ada" .')
    fedora.container(f"{top}/maps", part_of("rare%20%C3%A9"))
    fedora.binary(f"{top}/atlas", "text", "text/plain")
    fedora.update(f"{top}/atlas/fcr:metadata", f"INSERT DATA {{ {part_of('maps')} }}")
    settings = """[[finders.sparql]]
        [[finders.sparql.attributes]]
        category = "AccessSubject"
        id = "urn:a"
        query = '''PREFIX : <http://purl.org/dc/terms/>
            SELECT ?name { ?resource :isPartOf+/:creator/:title ?name }'''"""
    flags = configuration(tmp_path, settings, showing("urn:a"))
    client = serve(*fedora.flags(), *fedora.events(), *flags, *PATIENCE).client

    assert shown(client.authorize("read", f"{top}/atlas")) == ["ada"]
    fedora.replace(f"{top}/maps", "dcterms:isPartOf", None)
    wait_until(lambda: shown(client.authorize("read", f"{top}/atlas")) == [], "the link to go")
