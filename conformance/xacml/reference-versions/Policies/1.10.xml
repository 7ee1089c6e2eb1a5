<Policy xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicyId="urn:example:versioned"
    Version="1.10"
    RuleCombiningAlgId="urn:oasis:names:tc:xacml:1.0:rule-combining-algorithm:first-applicable">
  <Target/>
  <Rule RuleId="permit" Effect="Permit">
    <ObligationExpressions>
      <ObligationExpression ObligationId="urn:example:1.10" FulfillOn="Permit"/>
    </ObligationExpressions>
  </Rule>
</Policy>
