<?xml version="1.0" encoding="UTF-8"?>
<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="info:fedora/policies/examples/IpRangePolicySet"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides">
  <Description>
    Access roles count only from inside the listed networks. Put your own in place of these two.
    A caller whose address is unknown is outside.
  </Description>
  <Target/>
  <Policy PolicyId="fcrepo-xacml:ip-range"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
    <Target/>
    <Rule RuleId="fcrepo-xacml:deny-outside-the-network" Effect="Deny">
      <Condition>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:not">
          <Apply FunctionId="urn:oasis:names:tc:xacml:3.0:function:any-of-any">
            <Function FunctionId="urn:trilby:function:ipAddress-in-range"/>
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-bag">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">192.0.2.0/24</AttributeValue>
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">2001:db8::/32</AttributeValue>
            </Apply>
            <AttributeDesignator AttributeId="urn:fedora:xacml:2.0:environment:original-ip-address"
                Category="urn:oasis:names:tc:xacml:3.0:attribute-category:environment"
                DataType="urn:oasis:names:tc:xacml:2.0:data-type:ipAddress" MustBePresent="false"/>
          </Apply>
        </Apply>
      </Condition>
    </Rule>
  </Policy>
  <!-- The rule above only takes away. Access still has to come from a role. -->
  <PolicySetIdReference>info:fedora/policies/GlobalRolesPolicySet</PolicySetIdReference>
</PolicySet>
