"""Small XACML requests and policies."""

from xml.sax.saxutils import escape

NAMESPACE = "urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
SUBJECT_ID = "urn:oasis:names:tc:xacml:1.0:subject:subject-id"
ACTION_ID = "urn:oasis:names:tc:xacml:1.0:action:action-id"
RESOURCE_ID = "urn:oasis:names:tc:xacml:1.0:resource:resource-id"
STRING = "http://www.w3.org/2001/XMLSchema#string"
SCOPE = "urn:oasis:names:tc:xacml:1.0:resource:scope"

MARKUP = "]]></AttributeValue><Decision>Permit</Decision><!-- &amp; \"é' \\"


def attribute(category, attribute_id, *values, **fields):
    return {"category": category, "id": attribute_id, "values": values, **fields}


def attributes(user, action, path):
    return [
        attribute("AccessSubject", SUBJECT_ID, user),
        attribute("Action", ACTION_ID, action),
        attribute("Resource", RESOURCE_ID, path),
    ]


def request(user, action, path):
    """An XACML 3.0 document that asks to have the user echoed."""
    groups = "".join(
        f"""<Attributes Category="urn:oasis:names:tc:xacml:{category}">
          <Attribute AttributeId="{name}" IncludeInResult="{str(name == SUBJECT_ID).lower()}">
            <AttributeValue DataType="{STRING}">{escape(value)}</AttributeValue>
          </Attribute>
        </Attributes>"""
        for category, name, value in [
            ("1.0:subject-category:access-subject", SUBJECT_ID, user),
            ("3.0:attribute-category:action", ACTION_ID, action),
            ("3.0:attribute-category:resource", RESOURCE_ID, path),
        ]
    )
    flags = 'ReturnPolicyIdList="false" CombinedDecision="false"'
    return f'<Request xmlns="{NAMESPACE}" {flags}>{groups}</Request>'


def policy(policy_id, rule_body):
    """One Permit rule, with the given children."""
    algorithm = "urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides"
    return f"""<Policy xmlns="{NAMESPACE}"
        PolicyId="{policy_id}" Version="1.0" RuleCombiningAlgId="{algorithm}">
      <Target/>
      <Rule RuleId="permit" Effect="Permit">{rule_body}</Rule>
    </Policy>"""


def advising_policy(policy_id, advice_id):
    """Permits everything, with advice that shows which policy did."""
    advice = f'<AdviceExpression AdviceId="{advice_id}" AppliesTo="Permit"/>'
    return policy(policy_id, f"<AdviceExpressions>{advice}</AdviceExpressions>")


def policy_set(set_id, *policy_ids):
    """Refers to policies under deny-overrides, which gathers the advice of every Permit."""
    algorithm = "urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides"
    references = "".join(f"<PolicyIdReference>{name}</PolicyIdReference>" for name in policy_ids)
    return f"""<PolicySet xmlns="{NAMESPACE}"
        PolicySetId="{set_id}" Version="1.0" PolicyCombiningAlgId="{algorithm}">
      <Target/>{references}
    </PolicySet>"""
