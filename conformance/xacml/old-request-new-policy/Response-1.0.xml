<Response xmlns="urn:oasis:names:tc:xacml:1.0:context">
  <Result>
    <Decision>Permit</Decision>
    <Status>
      <StatusCode Value="urn:oasis:names:tc:xacml:1.0:status:ok"/>
    </Status>
    <Obligations xmlns="urn:oasis:names:tc:xacml:1.0:policy">
      <Obligation ObligationId="urn:example:log" FulfillOn="Permit">
        <AttributeAssignment AttributeId="urn:example:level" DataType="http://www.w3.org/2001/XMLSchema#string">full</AttributeAssignment>
      </Obligation>
    </Obligations>
  </Result>
</Response>
