"""Policy files change under continuous load, and no call fails or sees a state in between.

A root set refers to two policies. Each permits with advice that names its edition, so an answer
shows which editions were in force: ("old", "new") is the old `first` with the new `second`.
"""

import os
import queue
import shutil
import statistics
import time
from contextlib import ExitStack

import pytest

from support import xacml
from support.load import Load
from support.waiting import wait_until

OLD = ("old", "old")
FIRST_IS_NEW = ("new", "old")
NEW = ("new", "new")
# Each is as long as "old", so that an edit leaves a file's size as it was.
LABELS = [f"v0{n}" for n in range(7)]
REFUSED = "refused"
DEFAULT_ID = "info:fedora/policies/GlobalRolesPolicySet"

# That nothing happens can only be watched for. This is twice the time that a change may take.
QUIET_SECONDS = 2


def edition(name, label):
    return xacml.advising_policy(f"urn:example:{name}", f"urn:example:{name}:{label}")


def write_policies(folder, label, root_id="urn:example:root"):
    folder.mkdir(exist_ok=True)
    root = xacml.policy_set(root_id, "urn:example:first", "urn:example:second")
    (folder / "root.xml").write_text(root)
    for name in ["first", "second"]:
        (folder / f"{name}.xml").write_text(edition(name, label))


def editions(answer):
    if not answer.allowed:
        return REFUSED
    return tuple(name.rpartition(":")[2] for name in sorted(a.id for a in answer.advice))


def repoint(link, target):
    staged = link.with_name(f"{link.name}_tmp")
    staged.symlink_to(target)
    staged.replace(link)


@pytest.fixture
def folder(tmp_path):
    write_policies(tmp_path / "policies", "old")
    return tmp_path / "policies"


@pytest.fixture
def serve_under_load(serve):
    with ExitStack() as loads:

        def start(policies):
            server = serve("--demo", "--policies", policies)
            client = server.client
            load = loads.enter_context(Load(lambda: editions(client.authorize("read", "/A"))))
            load.wait_for(OLD)
            return server, load

        yield start


def write_in_place(file, text):
    file.write_text(text)


def rename_over(file, text):
    staged = file.with_suffix(".tmp")
    staged.write_text(text)
    staged.replace(file)


def write_among_swap_files(file, text):
    """Any of these, if read, would be a broken or a duplicate policy and hold the edit back."""
    file.with_name(f".{file.name}.swp").write_bytes(b"b0VIM\0")
    file.with_name(f"#{file.name}#").write_text(text[:40])
    shutil.copy(file, file.with_name(f"{file.name}~"))
    lock = file.with_name(f".#{file.name}")
    lock.unlink(missing_ok=True)
    lock.symlink_to("alice@example.org.1234")
    file.write_text(text)


def keep_the_size_and_the_time(file, text):
    """As `cp -p` and `rsync` may."""
    before = file.stat()
    file.write_text(text)
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))


def write_beside_other_xml(file, text):
    file.with_name("notes.xml").write_text("<notes/>")
    file.write_text(text)


def assert_prompt(load, edit, answer_to):
    """Makes several edits. Each must take effect, with no other answer in between.

    The second is asked of the median, since a busy machine may stall any one of them.
    """
    delays = []
    for label in LABELS:
        edit(label)
        edited = time.monotonic()
        load.wait_for(answer_to(label))
        delays.append(time.monotonic() - edited)
    assert load.changes == [OLD, *map(answer_to, LABELS)]
    assert statistics.median(delays) < 1, delays


@pytest.mark.parametrize(
    "save",
    [
        write_in_place,
        rename_over,
        write_among_swap_files,
        keep_the_size_and_the_time,
        write_beside_other_xml,
    ],
)
def test_an_edit_takes_effect_within_a_second(serve_under_load, folder, save):
    _, load = serve_under_load(folder)
    assert_prompt(
        load,
        edit=lambda label: save(folder / "first.xml", edition("first", label)),
        answer_to=lambda label: (label, "old"),
    )


def test_an_edit_that_raises_no_event_is_found_by_scanning(serve_under_load, folder, tmp_path):
    outside = tmp_path / "elsewhere/first.xml"
    outside.parent.mkdir()
    (folder / "first.xml").rename(outside)
    (folder / "first.xml").symlink_to(outside)
    _, load = serve_under_load(folder)
    outside.write_text(edition("first", "new"))
    load.wait_for(FIRST_IS_NEW)
    assert load.changes == [OLD, FIRST_IS_NEW]


def test_an_open_stream_gets_the_new_policies(serve, folder):
    requests = queue.SimpleQueue()
    answers = serve("--policies", folder).client.stream("Authorize", iter(requests.get, None))

    def ask():
        requests.put({"path": "/A", "actions": ["read"]})
        return editions(next(answers))

    with Load(ask) as load:
        load.wait_for(OLD)
        (folder / "first.xml").write_text(edition("first", "new"))
        load.wait_for(FIRST_IS_NEW)
    requests.put(None)
    assert (load.changes, list(answers)) == ([OLD, FIRST_IS_NEW], [])


def test_a_kubernetes_volume_changes_all_at_once(serve_under_load, tmp_path):
    write_policies(tmp_path / "..old", "old")
    (tmp_path / "..data").symlink_to("..old")
    for name in ["root.xml", "first.xml", "second.xml"]:
        (tmp_path / name).symlink_to(f"..data/{name}")
    _, load = serve_under_load(tmp_path)

    def update(label):
        previous = (tmp_path / "..data").resolve()
        write_policies(tmp_path / f"..{label}", label)
        repoint(tmp_path / "..data", f"..{label}")
        shutil.rmtree(previous)

    assert_prompt(load, update, answer_to=lambda label: (label, label))


def test_the_folder_itself_may_be_a_swapped_symlink(serve_under_load, folder, tmp_path):
    (tmp_path / "current").symlink_to(folder)
    _, load = serve_under_load(tmp_path / "current")

    def release(label):
        write_policies(tmp_path / label, label)
        repoint(tmp_path / "current", label)

    assert_prompt(load, release, answer_to=lambda label: (label, label))


def test_a_new_subfolder_is_read_and_then_watched(serve_under_load, folder):
    _, load = serve_under_load(folder)
    third = folder / "new/deeper/third.xml"
    third.parent.mkdir(parents=True)
    third.write_text(edition("third", "new"))
    root = xacml.policy_set("urn:example:root", "urn:example:first", "urn:example:third")
    (folder / "root.xml").write_text(root)
    load.wait_for(("old", "new"))
    third.write_text(edition("third", "newer"))
    load.wait_for(("old", "newer"))
    assert load.changes == [OLD, ("old", "new"), ("old", "newer")]


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda text: text[: len(text) // 2], id="half-written"),
        pytest.param(lambda text: "", id="empty"),
        pytest.param(lambda text: text.replace("wd-17", "wd-99"), id="unknown namespace"),
    ],
)
def test_a_broken_file_keeps_the_whole_last_good_set(serve_under_load, folder, damage):
    server, load = serve_under_load(folder)
    (folder / "first.xml").write_text(damage(edition("first", "new")))
    wait_until(lambda: "reload refused" in server.log(), "the log to tell of the refusal")
    assert "first.xml" in server.log()
    (folder / "second.xml").write_text(edition("second", "new"))
    time.sleep(QUIET_SECONDS)
    assert load.changes == [OLD]
    assert server.http_status("/readyz") == 200

    (folder / "first.xml").write_text(edition("first", "new"))
    load.wait_for(NEW)
    assert load.changes == [OLD, NEW]


def test_a_deleted_file_is_gone_until_it_returns(serve_under_load, folder):
    server, load = serve_under_load(folder)
    root = xacml.policy_set("urn:example:root", "urn:example:first")
    (folder / "root.xml").write_text(root)
    load.wait_for(("old",))

    (folder / "first.xml").unlink()
    load.wait_for(REFUSED)
    assert "urn:example:first" in server.client.authorize("read", "/A").status.message
    (folder / "first.xml").write_text(edition("first", "new"))
    load.wait_for(("new",))


# The built-in policy with the default id would let anyone read /A, and must not step in.
@pytest.mark.parametrize("root_id", ["urn:example:root", DEFAULT_ID])
def test_with_the_root_deleted_nothing_is_allowed(serve_under_load, tmp_path, root_id):
    write_policies(tmp_path, "old", root_id)
    server, load = serve_under_load(tmp_path)

    (tmp_path / "root.xml").unlink()
    load.wait_for(REFUSED)
    wait_until(lambda: server.http_status("/readyz") == 503, "the server to be unready")
    wait_until(lambda: server.client.health() == "NOT_SERVING", "gRPC's health to follow")
    assert server.http_status("/healthz") == 200

    write_policies(tmp_path, "old", root_id)
    load.wait_for(OLD)
    wait_until(lambda: server.http_status("/readyz") == 200, "the server to be ready")
    wait_until(lambda: server.client.health() == "SERVING", "gRPC's health to follow")
    assert load.changes == [OLD, REFUSED, OLD]
