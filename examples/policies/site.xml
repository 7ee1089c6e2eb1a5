<?xml version="1.0" encoding="UTF-8"?>
<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="urn:example:site"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides">
  <Description>Access roles decide, but one group is shut out whatever its roles.</Description>
  <Target/>
  <Policy PolicyId="urn:example:shut-out"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
    <Target/>
    <Rule RuleId="deny-the-group" Effect="Deny">
      <Condition>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">suspended</AttributeValue>
          <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:2.0:subject:group"
              Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </Apply>
      </Condition>
    </Rule>
  </Policy>
  <PolicySetIdReference>info:fedora/policies/GlobalRolesPolicySet</PolicySetIdReference>
</PolicySet>
