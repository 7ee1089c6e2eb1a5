<?xml version="1.0" encoding="UTF-8"?>
<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="info:fedora/policies/WebAcPolicySet"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:permit-overrides">
  <Description>
    Web Access Control: a caller may do what the modes in the effective ACL grant. No mode implies
    another, except that Write allows all that Append does.

    It never says Deny, so another policy set can refer to this one and lay a rule over it.
  </Description>
  <Target/>
  <Policy PolicyId="fcrepo-xacml:webac"
      Version="1.0"
      RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:permit-overrides">
    <Target/>
    <Rule RuleId="fcrepo-xacml:webac-read" Effect="Permit">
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
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:anyURI-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#anyURI">http://www.w3.org/ns/auth/acl#Read</AttributeValue>
              <AttributeDesignator AttributeId="urn:trilby:subject:webac-mode"
                  Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                  DataType="http://www.w3.org/2001/XMLSchema#anyURI" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
      </Target>
    </Rule>
    <Rule RuleId="fcrepo-xacml:webac-write" Effect="Permit">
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
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">remove</AttributeValue>
              <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Match>
          </AllOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">remove_child_nodes</AttributeValue>
              <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:anyURI-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#anyURI">http://www.w3.org/ns/auth/acl#Write</AttributeValue>
              <AttributeDesignator AttributeId="urn:trilby:subject:webac-mode"
                  Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                  DataType="http://www.w3.org/2001/XMLSchema#anyURI" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
      </Target>
    </Rule>
    <Rule RuleId="fcrepo-xacml:webac-append-child" Effect="Permit">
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
        </AnyOf>
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:anyURI-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#anyURI">http://www.w3.org/ns/auth/acl#Append</AttributeValue>
              <AttributeDesignator AttributeId="urn:trilby:subject:webac-mode"
                  Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                  DataType="http://www.w3.org/2001/XMLSchema#anyURI" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
      </Target>
    </Rule>
    <!-- A caller that does not say that it only adds may be removing something. -->
    <Rule RuleId="fcrepo-xacml:webac-append-property" Effect="Permit">
      <Target>
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">set_property</AttributeValue>
              <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:boolean-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#boolean">true</AttributeValue>
              <AttributeDesignator AttributeId="urn:trilby:action:only-adds"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
                  DataType="http://www.w3.org/2001/XMLSchema#boolean" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:anyURI-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#anyURI">http://www.w3.org/ns/auth/acl#Append</AttributeValue>
              <AttributeDesignator AttributeId="urn:trilby:subject:webac-mode"
                  Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                  DataType="http://www.w3.org/2001/XMLSchema#anyURI" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
      </Target>
    </Rule>
    <Rule RuleId="fcrepo-xacml:webac-control" Effect="Permit">
      <Target>
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">read_access_control</AttributeValue>
              <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Match>
          </AllOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:string-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">modify_access_control</AttributeValue>
              <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id"
                  Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
                  DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
        <AnyOf>
          <AllOf>
            <Match MatchId="urn:oasis:names:tc:xacml:1.0:function:anyURI-equal">
              <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#anyURI">http://www.w3.org/ns/auth/acl#Control</AttributeValue>
              <AttributeDesignator AttributeId="urn:trilby:subject:webac-mode"
                  Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
                  DataType="http://www.w3.org/2001/XMLSchema#anyURI" MustBePresent="false"/>
            </Match>
          </AllOf>
        </AnyOf>
      </Target>
    </Rule>
  </Policy>
</PolicySet>
