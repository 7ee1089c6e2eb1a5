<?xml version="1.0" encoding="UTF-8"?>
<Policy xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicyId="urn:example:logged"
    Version="1.0"
    RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
  <Description>Permits everything to a caller that will log the access.</Description>
  <Target/>
  <Rule RuleId="permit" Effect="Permit">
    <ObligationExpressions>
      <ObligationExpression ObligationId="urn:example:log" FulfillOn="Permit"/>
    </ObligationExpressions>
  </Rule>
</Policy>
