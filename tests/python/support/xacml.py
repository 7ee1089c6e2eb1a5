"""Small XACML requests and policies."""

NAMESPACE = "urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
SUBJECT_ID = "urn:oasis:names:tc:xacml:1.0:subject:subject-id"
ACTION_ID = "urn:oasis:names:tc:xacml:1.0:action:action-id"
RESOURCE_ID = "urn:oasis:names:tc:xacml:1.0:resource:resource-id"
SCOPE = "urn:oasis:names:tc:xacml:1.0:resource:scope"


def attribute(category, attribute_id, *values, **fields):
    return {"category": category, "id": attribute_id, "values": values, **fields}


def attributes(user, action, path):
    return [
        attribute("AccessSubject", SUBJECT_ID, user),
        attribute("Action", ACTION_ID, action),
        attribute("Resource", RESOURCE_ID, path),
    ]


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
