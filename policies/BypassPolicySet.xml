<?xml version="1.0" encoding="UTF-8"?>
<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="info:fedora/policies/BypassPolicySet"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:permit-overrides">
  <Description>
    Bypass: whoever has logged in may do everything, and the anonymous nothing.
  </Description>
  <Target/>
  <Policy PolicyId="fcrepo-xacml:bypass"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:permit-overrides">
    <Target/>
    <Rule RuleId="fcrepo-xacml:any-user" Effect="Permit">
      <Condition>
        <Apply FunctionId="urn:oasis:names:tc:xacml:3.0:function:any-of">
          <Function FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-less-than"/>
          <!-- Any name but the empty one. -->
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string"></AttributeValue>
          <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:subject:subject-id"
              Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </Apply>
      </Condition>
    </Rule>
  </Policy>
</PolicySet>
