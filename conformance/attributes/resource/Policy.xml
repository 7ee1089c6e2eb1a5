<Policy xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicyId="urn:example:show"
    Version="1.0"
    RuleCombiningAlgId="urn:oasis:names:tc:xacml:1.0:rule-combining-algorithm:first-applicable">
  <Description>Returns what the common finder supplies, as advice.</Description>
  <Target/>
  <Rule RuleId="show" Effect="Permit">
    <AdviceExpressions>
      <AdviceExpression AdviceId="urn:example:seen" AppliesTo="Permit">
        <AttributeAssignmentExpression AttributeId="uri">
          <AttributeDesignator AttributeId="urn:fedora:xacml:2.0:resource:resource-uri"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#anyURI" MustBePresent="false"/>
        </AttributeAssignmentExpression>
        <AttributeAssignmentExpression AttributeId="parent">
          <AttributeDesignator AttributeId="fcrepo-xacml:resource-parent"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </AttributeAssignmentExpression>
        <AttributeAssignmentExpression AttributeId="ancestor">
          <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:2.0:resource:resource-ancestor"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </AttributeAssignmentExpression>
        <AttributeAssignmentExpression AttributeId="ancestor-or-self">
          <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:2.0:resource:resource-ancestor-or-self"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </AttributeAssignmentExpression>
        <AttributeAssignmentExpression AttributeId="workspace">
          <AttributeDesignator AttributeId="fcrepo-xacml:resource-workspace"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </AttributeAssignmentExpression>
        <AttributeAssignmentExpression AttributeId="workspace-alias">
          <AttributeDesignator AttributeId="urn:fedora:xacml:2.0:resource:resource-workspace"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </AttributeAssignmentExpression>
      </AdviceExpression>
    </AdviceExpressions>
  </Rule>
</Policy>
