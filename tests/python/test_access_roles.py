"""The outcomes worked in the documentation of Fedora's Access Roles Module."""

import pytest

ANONYMOUS = ""
NOBODY = {ANONYMOUS: None, "johndoe": None, "janedee": None}
AS_ON_B = {ANONYMOUS: "reader", "johndoe": "admin", "janedee": "reader"}


def apparent_role(client, user, path):
    for role, action in [
        ("admin", "modify_access_control"),
        ("writer", "set_property"),
        ("reader", "read"),
    ]:
        if client.authorize(action, path, user=user).allowed:
            return role
    return None


@pytest.mark.parametrize(
    ("path", "roles"),
    [
        ("/A/1", NOBODY | {"johndoe": "admin"}),
        ("/A/Q/R", NOBODY | {"janedee": "admin"}),
        ("/B/T", AS_ON_B),
        ("/B/T/V", AS_ON_B),
        ("/C", NOBODY),
    ],
)
def test_the_nearest_assignments_override_all_above(demo, path, roles):
    assert {user: apparent_role(demo.client, user, path) for user in roles} == roles


@pytest.mark.parametrize(
    ("user", "action", "path", "allowed"),
    [
        (ANONYMOUS, "read", "/A", True),
        (ANONYMOUS, "read", "/A/1", False),
        (ANONYMOUS, "remove", "/B", False),
        ("johndoe", "set_property", "/A/1", True),
    ],
)
def test_the_four_requests(demo, user, action, path, allowed):
    assert demo.client.authorize(action, path, user=user).allowed == allowed


def test_r_blocks_the_removal_of_a(demo):
    answer = demo.client.authorize("remove", "/A", user="johndoe")
    assert (answer.allowed, answer.blocking_path) == (False, "/A/Q/R")
    assert demo.client.authorize("remove", "/B", user="johndoe").allowed


def test_only_the_container_role_fedora_admin_reaches_c(demo):
    assert demo.client.authorize("read", "/C", container_roles=["fedoraAdmin"]).allowed
    assert not demo.client.authorize("read", "/C", groups=["fedoraAdmin"]).allowed
