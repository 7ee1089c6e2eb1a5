<?xml version="1.0" encoding="UTF-8"?>
<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="info:fedora/policies/examples/MixinPolicySet"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides">
  <Description>
    A resource with the mixin (rdf:type) http://example.org/Confidential is for admins only. Writers
    are shut out too, or they could take the mixin off.

    A resource does not inherit its parent's types: mark each one that is confidential.
  </Description>
  <Target/>
  <Policy PolicyId="fcrepo-xacml:mixin"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
    <Target/>
    <Rule RuleId="fcrepo-xacml:deny-confidential" Effect="Deny">
      <Target>
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:anyURI-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#anyURI">http://example.org/Confidential</AttributeValue>
              <AttributeDesignator AttributeId="http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
                  DataType="http://www.w3.org/2001/XMLSchema#anyURI" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
      </Target>
      <Condition>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:not">
          <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
            <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">admin</AttributeValue>
            <AttributeDesignator AttributeId="fcrepo-xacml:subject-role"
                Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
          </Apply>
        </Apply>
      </Condition>
    </Rule>
  </Policy>
  <!-- The rule above only takes away. Access still has to come from a role. -->
  <PolicySetIdReference>info:fedora/policies/GlobalRolesPolicySet</PolicySetIdReference>
</PolicySet>
