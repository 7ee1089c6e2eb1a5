<?xml version="1.0" encoding="UTF-8"?>
<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="info:fedora/policies/examples/HydraRightsPolicySet"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides">
  <Description>
    Access by the nearest Hydra rightsMetadata, instead of by access roles.

    Those on the edit list may do what a writer may, but not change the rightsMetadata.
    Those on the read list may read. Those on any list may `discover`, an action for search
    interfaces to ask about. Until the embargo's release date, only editors have access.
  </Description>
  <Target/>
  <Policy PolicyId="fcrepo-xacml:hydra-embargo"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
    <Target/>
    <Rule RuleId="fcrepo-xacml:deny-until-released" Effect="Deny">
      <Condition>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:and">
          <!-- First, so that an editor can still get in to repair a bad date. -->
          <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:not">
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">edit</AttributeValue>
              <AttributeDesignator AttributeId="urn:trilby:subject:hydra-role"
                  Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Apply>
          </Apply>
          <Apply FunctionId="urn:oasis:names:tc:xacml:3.0:function:any-of">
            <Function FunctionId="urn:oasis:names:tc:xacml:1.0:function:dateTime-less-than"/>
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:dateTime-one-and-only">
              <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:environment:current-dateTime"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:environment"
                  DataType="http://www.w3.org/2001/XMLSchema#dateTime" MustBePresent="true"/>
            </Apply>
            <AttributeDesignator AttributeId="urn:trilby:resource:hydra-embargo-release-date"
                Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
                DataType="http://www.w3.org/2001/XMLSchema#dateTime" MustBePresent="false"/>
          </Apply>
        </Apply>
      </Condition>
    </Rule>
  </Policy>
  <PolicySet PolicySetId="fcrepo-xacml:hydra-editors"
      Version="1.0"
      PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:permit-overrides">
    <Target>
      <AnyOf>
        <AllOf>
          <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
            <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">edit</AttributeValue>
            <AttributeDesignator AttributeId="urn:trilby:subject:hydra-role"
                Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
          </Match>
        </AllOf>
      </AnyOf>
    </Target>
    <PolicySetIdReference>info:fedora/policies/WriterPermissionPolicySet</PolicySetIdReference>
  </PolicySet>
  <PolicySet PolicySetId="fcrepo-xacml:hydra-readers"
      Version="1.0"
      PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:permit-overrides">
    <Target>
      <AnyOf>
        <AllOf>
          <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
            <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">read</AttributeValue>
            <AttributeDesignator AttributeId="urn:trilby:subject:hydra-role"
                Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
          </Match>
        </AllOf>
      </AnyOf>
    </Target>
    <PolicySetIdReference>info:fedora/policies/ReaderPermissionPolicySet</PolicySetIdReference>
  </PolicySet>
  <Policy PolicyId="fcrepo-xacml:hydra-discoverers"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:permit-overrides">
    <Target>
      <AnyOf>
        <AllOf>
          <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
            <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">discover</AttributeValue>
            <AttributeDesignator AttributeId="urn:trilby:subject:hydra-role"
                Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
          </Match>
        </AllOf>
        <AllOf>
          <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
            <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">read</AttributeValue>
            <AttributeDesignator AttributeId="urn:trilby:subject:hydra-role"
                Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
          </Match>
        </AllOf>
        <AllOf>
          <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
            <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">edit</AttributeValue>
            <AttributeDesignator AttributeId="urn:trilby:subject:hydra-role"
                Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
          </Match>
        </AllOf>
      </AnyOf>
    </Target>
    <Rule RuleId="fcrepo-xacml:discover" Effect="Permit">
      <Target>
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">discover</AttributeValue>
              <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
      </Target>
    </Rule>
  </Policy>
</PolicySet>
