<Policy xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicyId="urn:example:show"
    Version="1.0"
    RuleCombiningAlgId="urn:oasis:names:tc:xacml:1.0:rule-combining-algorithm:first-applicable">
  <Description>Returns RDF properties as advice, each in the type asked for.</Description>
  <Target/>
  <Rule RuleId="show" Effect="Permit">
    <AdviceExpressions>
      <AdviceExpression AdviceId="urn:example:seen" AppliesTo="Permit">
        <AttributeAssignmentExpression AttributeId="type">
          <AttributeDesignator AttributeId="http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#anyURI" MustBePresent="false"/>
        </AttributeAssignmentExpression>
        <AttributeAssignmentExpression AttributeId="size">
          <AttributeDesignator AttributeId="http://example.org/size"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#integer" MustBePresent="false"/>
        </AttributeAssignmentExpression>
        <AttributeAssignmentExpression AttributeId="size-as-text">
          <AttributeDesignator AttributeId="http://example.org/size"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </AttributeAssignmentExpression>
        <AttributeAssignmentExpression AttributeId="public">
          <AttributeDesignator AttributeId="http://example.org/public"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#boolean" MustBePresent="false"/>
        </AttributeAssignmentExpression>
        <AttributeAssignmentExpression AttributeId="day">
          <AttributeDesignator AttributeId="http://example.org/created"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#date" MustBePresent="false"/>
        </AttributeAssignmentExpression>
        <AttributeAssignmentExpression AttributeId="ebucore-mime-type">
          <AttributeDesignator AttributeId="http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#hasMimeType"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </AttributeAssignmentExpression>
        <AttributeAssignmentExpression AttributeId="fedora-mime-type">
          <AttributeDesignator AttributeId="http://fedora.info/definitions/v4/repository#mimeType"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </AttributeAssignmentExpression>
      </AdviceExpression>
    </AdviceExpressions>
  </Rule>
</Policy>
