<?xml version="1.0" encoding="UTF-8"?>
<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="info:fedora/policies/examples/EmbargoPolicySet"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides">
  <Description>
    An embargo that ends by itself: only writers and admins have access before the date or dateTime
    in the resource's dcterms:available. Of several dates, the latest counts.

    A resource does not inherit its parent's date. One with no date, or with a date that cannot be
    read, stays closed, so a file added to an embargoed item does not leak.
  </Description>
  <Target/>
  <Policy PolicyId="fcrepo-xacml:embargo"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
    <Target/>
    <Rule RuleId="fcrepo-xacml:deny-until-available" Effect="Deny">
      <Condition>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:and">
          <!-- First, so that a writer can still get in to repair a bad date. -->
          <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:not">
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-at-least-one-member-of">
              <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-bag">
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">writer</AttributeValue>
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">admin</AttributeValue>
              </Apply>
              <AttributeDesignator AttributeId="fcrepo-xacml:subject-role"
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
            <!-- MustBePresent makes a missing date an error, and an error here is never Permit. -->
            <AttributeDesignator AttributeId="http://purl.org/dc/terms/available"
                Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
                DataType="http://www.w3.org/2001/XMLSchema#dateTime" MustBePresent="true"/>
          </Apply>
        </Apply>
      </Condition>
    </Rule>
  </Policy>
  <!-- The rule above only takes away. Access still has to come from a role. -->
  <PolicySetIdReference>info:fedora/policies/GlobalRolesPolicySet</PolicySetIdReference>
</PolicySet>
