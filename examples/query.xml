<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/">
  <soap:Body>
    <XACMLAuthzDecisionQuery xmlns="urn:oasis:names:tc:xacml:2.0:profile:saml2.0:v2:schema:protocol"
        ID="query-1" Version="2.0" IssueInstant="2026-01-31T12:00:00Z">
      <Request xmlns="urn:oasis:names:tc:xacml:2.0:context:schema:os">
        <Subject>
          <Attribute AttributeId="urn:oasis:names:tc:xacml:1.0:subject:subject-id" DataType="http://www.w3.org/2001/XMLSchema#string">
            <AttributeValue>janedee</AttributeValue>
          </Attribute>
        </Subject>
        <Resource>
          <Attribute AttributeId="urn:oasis:names:tc:xacml:1.0:resource:resource-id" DataType="http://www.w3.org/2001/XMLSchema#string">
            <AttributeValue>/A/Q/R</AttributeValue>
          </Attribute>
        </Resource>
        <Action>
          <Attribute AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id" DataType="http://www.w3.org/2001/XMLSchema#string">
            <AttributeValue>set_property</AttributeValue>
          </Attribute>
        </Action>
        <Environment/>
      </Request>
    </XACMLAuthzDecisionQuery>
  </soap:Body>
</soap:Envelope>
