<?xml version="1.0" encoding="UTF-8"?>
<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="info:fedora/policies/examples/MixinAssignmentPolicySet"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides">
  <Description>
    Only ada and grace may put the mixin (rdf:type) http://example.org/Confidential on a resource, or
    take it off. The gateway tells the policy what a write adds and removes. Where that cannot be known
    the write is Indeterminate, and so refused, for all but these two.
  </Description>
  <Target/>
  <Policy PolicyId="fcrepo-xacml:mixin-assignment"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
    <Target/>
    <Rule RuleId="fcrepo-xacml:deny-assigning-confidential" Effect="Deny">
      <Target>
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">add_node</AttributeValue>
              <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Match>
          </AllOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">set_property</AttributeValue>
              <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
      </Target>
      <Condition>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:and">
          <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:not">
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-at-least-one-member-of">
              <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-bag">
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">ada</AttributeValue>
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">grace</AttributeValue>
              </Apply>
              <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:subject:subject-id"
                  Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Apply>
          </Apply>
          <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:or">
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:anyURI-is-in">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#anyURI">http://example.org/Confidential</AttributeValue>
              <AttributeDesignator AttributeId="http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
                  Category="urn:trilby:attribute-category:added"
                  DataType="http://www.w3.org/2001/XMLSchema#anyURI" MustBePresent="false"/>
            </Apply>
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:anyURI-is-in">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#anyURI">http://example.org/Confidential</AttributeValue>
              <AttributeDesignator AttributeId="http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
                  Category="urn:trilby:attribute-category:removed"
                  DataType="http://www.w3.org/2001/XMLSchema#anyURI" MustBePresent="false"/>
            </Apply>
          </Apply>
        </Apply>
      </Condition>
    </Rule>
  </Policy>
  <!-- The rule above only takes away. Access still has to come from a role. -->
  <PolicySetIdReference>info:fedora/policies/GlobalRolesPolicySet</PolicySetIdReference>
</PolicySet>
