"""Compares what a filter finds with what `Authorize` allows."""

from urllib.parse import quote


def allowed(server, action, paths, **caller):
    asked = [{"path": f"info:fedora{quote(path)}", "actions": [action], **caller} for path in paths]
    answers = server.client.batch("Authorize", asked)
    return {path for path, answer in zip(paths, answers, strict=True) if answer.allowed}


def query(server, language, action="read", **caller):
    request = {"format": f"FILTER_FORMAT_{language}", "actions": [action], **caller}
    return server.client.call("Filter", request).query
