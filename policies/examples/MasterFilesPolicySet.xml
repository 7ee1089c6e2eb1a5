<?xml version="1.0" encoding="UTF-8"?>
<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="info:fedora/policies/examples/MasterFilesPolicySet"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides">
  <Description>
    Open metadata, closed master files: readers get containers, descriptions and access copies, and
    only writers and admins get any other file.

    It lists the open MIME types, not the closed ones, so a new format or an odd spelling is closed.
  </Description>
  <Target/>
  <Policy PolicyId="fcrepo-xacml:master-files"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
    <Target/>
    <Rule RuleId="fcrepo-xacml:deny-master-files" Effect="Deny">
      <Condition>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:not">
          <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:or">
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-at-least-one-member-of">
              <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-bag">
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">writer</AttributeValue>
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">admin</AttributeValue>
              </Apply>
              <AttributeDesignator AttributeId="fcrepo-xacml:subject-role"
                  Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Apply>
            <!-- A description shares the MIME type of the file that it describes. -->
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">fcr:metadata</AttributeValue>
              <AttributeDesignator AttributeId="urn:trilby:resource:part"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Apply>
            <!-- Also true of a container, which has no MIME type. -->
            <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-subset">
              <AttributeDesignator AttributeId="http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#hasMimeType"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
              <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-bag">
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">application/pdf</AttributeValue>
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">image/jpeg</AttributeValue>
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">image/png</AttributeValue>
                <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">text/plain</AttributeValue>
              </Apply>
            </Apply>
          </Apply>
        </Apply>
      </Condition>
    </Rule>
  </Policy>
  <!-- The rule above only takes away. Access still has to come from a role. -->
  <PolicySetIdReference>info:fedora/policies/GlobalRolesPolicySet</PolicySetIdReference>
</PolicySet>
