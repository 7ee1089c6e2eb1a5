<?xml version="1.0" encoding="UTF-8"?>
<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="info:fedora/policies/examples/WebAcEmbargoPolicySet"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides">
  <Description>
    An embargo laid over WebAC: before the date or dateTime in a resource's dcterms:available, it may
    be read only by those who have the mode Control on it. One with no date is not embargoed.
  </Description>
  <Target/>
  <Policy PolicyId="fcrepo-xacml:webac-embargo"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
    <Target/>
    <Rule RuleId="fcrepo-xacml:deny-reading-until-available" Effect="Deny">
      <Target>
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">read</AttributeValue>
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
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:anyURI-is-in">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#anyURI">http://www.w3.org/ns/auth/acl#Control</AttributeValue>
              <AttributeDesignator AttributeId="urn:trilby:subject:webac-mode"
                  Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                  DataType="http://www.w3.org/2001/XMLSchema#anyURI" MustBePresent="false"/>
            </Apply>
          </Apply>
          <Apply FunctionId="urn:oasis:names:tc:xacml:3.0:function:any-of">
            <Function FunctionId="urn:oasis:names:tc:xacml:1.0:function:dateTime-less-than"/>
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:dateTime-one-and-only">
              <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:environment:current-dateTime"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:environment"
                  DataType="http://www.w3.org/2001/XMLSchema#dateTime" MustBePresent="true"/>
            </Apply>
            <AttributeDesignator AttributeId="http://purl.org/dc/terms/available"
                Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
                DataType="http://www.w3.org/2001/XMLSchema#dateTime" MustBePresent="false"/>
          </Apply>
        </Apply>
      </Condition>
    </Rule>
  </Policy>
  <!-- The rule above only takes away. Access still has to come from an ACL. -->
  <PolicySetIdReference>info:fedora/policies/WebAcPolicySet</PolicySetIdReference>
</PolicySet>
