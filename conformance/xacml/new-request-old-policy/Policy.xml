<Policy xmlns="urn:oasis:names:tc:xacml:1.0:policy"
    PolicyId="urn:example:old"
    RuleCombiningAlgId="urn:oasis:names:tc:xacml:1.0:rule-combining-algorithm:first-applicable">
  <Target>
    <Subjects>
      <Subject>
        <SubjectMatch MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">alice</AttributeValue>
          <SubjectAttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:subject:subject-id"
              DataType="http://www.w3.org/2001/XMLSchema#string"/>
        </SubjectMatch>
      </Subject>
    </Subjects>
    <Resources><AnyResource/></Resources>
    <Actions><AnyAction/></Actions>
  </Target>
  <Rule RuleId="permit" Effect="Permit"/>
  <Obligations>
    <Obligation ObligationId="urn:example:log" FulfillOn="Permit">
      <AttributeAssignment AttributeId="urn:example:level" DataType="http://www.w3.org/2001/XMLSchema#string">full</AttributeAssignment>
    </Obligation>
  </Obligations>
</Policy>
