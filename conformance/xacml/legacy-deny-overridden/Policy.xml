<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="urn:example:outer"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:permit-overrides">
  <Description>
    No rule here denies, but the legacy deny-overrides makes a Deny of a policy that fails
    (3.0 §C.10). The Permit after it must still be reached (§C.4).
  </Description>
  <Target/>
  <PolicySet PolicySetId="urn:example:legacy"
      Version="1.0"
      PolicyCombiningAlgId="urn:oasis:names:tc:xacml:1.0:policy-combining-algorithm:deny-overrides">
    <Target/>
    <Policy PolicyId="urn:example:failing"
        Version="1.0"
        RuleCombiningAlgId="urn:oasis:names:tc:xacml:1.0:rule-combining-algorithm:first-applicable">
      <Target/>
      <Rule RuleId="cleared" Effect="Permit">
        <Condition>
          <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:boolean-one-and-only">
            <AttributeDesignator AttributeId="urn:example:absent"
                Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                DataType="http://www.w3.org/2001/XMLSchema#boolean" MustBePresent="true"/>
          </Apply>
        </Condition>
      </Rule>
    </Policy>
    <Policy PolicyId="urn:example:unreached"
        Version="1.0"
        RuleCombiningAlgId="urn:oasis:names:tc:xacml:1.0:rule-combining-algorithm:first-applicable">
      <Target/>
      <Rule RuleId="too-late" Effect="Permit"/>
    </Policy>
  </PolicySet>
  <Policy PolicyId="urn:example:permitting"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:1.0:rule-combining-algorithm:first-applicable">
    <Target/>
    <Rule RuleId="anyone" Effect="Permit"/>
  </Policy>
</PolicySet>
