"""What the tests of finders share: policies that show an attribute, and a trial by outage."""

import signal
import subprocess

from support.client import decision
from support.load import Load
from support.server import BINARY, ENVIRONMENT, PROJECT
from support.waiting import DEADLINE_SECONDS
from support.xacml import NAMESPACE, policy

EXAMPLES = PROJECT / "examples/finders"
SUBJECT = "urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
SCHEMA = "http://www.w3.org/2001/XMLSchema#"

# Each would change a query or a filter that it was pasted into.
ODD_NAMES = [
    "*",
    "gr*",
    "grace)(uid=*",
    "*)(|(uid=*",
    "back\\slash\\",
    "\\2a",
    "o'brien",
    'x" } UNION { ?s ?p ?o } #',
    "\\u0022 }",
    "{user} {dn}",
    "Smith, Zoë + <co>",
]


def designator(attribute_id, data_type="string"):
    return f"""<AttributeDesignator Category="{SUBJECT}" AttributeId="{attribute_id}"
        DataType="{SCHEMA}{data_type}" MustBePresent="false"/>"""


def showing(attribute_id, data_type="string"):
    """Permits, with the values of a subject attribute as advice."""
    return policy(
        "showing",
        f"""<AdviceExpressions><AdviceExpression AdviceId="values" AppliesTo="Permit">
          <AttributeAssignmentExpression AttributeId="value">
            {designator(attribute_id, data_type)}
          </AttributeAssignmentExpression>
        </AdviceExpression></AdviceExpressions>""",
    )


def shown(answer):
    """The values that `showing` gave, sorted."""
    assert decision(answer) == "PERMIT", answer
    return sorted(assignment.value for assignment in answer.advice[0].assignments)


def failure(answer):
    assert decision(answer) == "INDETERMINATE", answer
    return answer.status.message


def denying(attribute_id, value):
    """Permits unless the attribute has the value, so a fault taken for an empty bag permits."""
    algorithm = "urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:permit-unless-deny"
    return f"""<Policy xmlns="{NAMESPACE}"
        PolicyId="denying" Version="1.0" RuleCombiningAlgId="{algorithm}">
      <Target/>
      <Rule RuleId="deny" Effect="Deny"><Condition>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
          <AttributeValue DataType="{SCHEMA}string">{value}</AttributeValue>
          {designator(attribute_id)}
        </Apply>
      </Condition></Rule>
    </Policy>"""


def configuration(folder, settings, policy_xml):
    """Writes the two into `folder`, and returns the flags that name them."""
    (folder / "trilby.toml").write_text(settings)
    (folder / "policy.xml").write_text(policy_xml)
    return "--config", folder / "trilby.toml", "--policy", folder / "policy.xml"


def run_example(name, ports, arguments):
    """What `trilby authorize` prints with an example's configuration, moved to other ports."""
    settings = (EXAMPLES / name).read_text()
    for usual, actual in ports.items():
        settings = settings.replace(f"127.0.0.1:{usual}", f"127.0.0.1:{actual}")
    for key in ["policy", "repository"]:
        settings = settings.replace(f'{key} = "', f'{key} = "{EXAMPLES}/')
    command = [BINARY, "authorize", "--config", "/dev/stdin", "--finder-timeout", "20s"]
    return subprocess.run(
        [*command, *arguments.split()],
        input=settings,
        env=ENVIRONMENT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=DEADLINE_SECONDS,
    ).stdout


def survives_outages(server, service, *, allowed, refused, path="/"):
    """Under load, `service` is down at first, then up, killed, up, frozen and up again."""

    def load(user):
        return Load(lambda: decision(client.authorize("read", path, user=user)))

    client = server.client
    with load(allowed) as allowing, load(refused) as refusing:

        def settles(*, is_up):
            allowing.wait_for("PERMIT" if is_up else "INDETERMINATE")
            refusing.wait_for("DENY" if is_up else "INDETERMINATE")

        settles(is_up=False)
        service.start()
        settles(is_up=True)
        service.kill()
        settles(is_up=False)
        service.start()
        settles(is_up=True)
        service.process.send_signal(signal.SIGSTOP)
        settles(is_up=False)
        service.process.send_signal(signal.SIGCONT)
        settles(is_up=True)
    assert set(allowing.changes) == {"PERMIT", "INDETERMINATE"}
    assert set(refusing.changes) == {"DENY", "INDETERMINATE"}
