<?xml version="1.0" encoding="UTF-8"?>
<Policy xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicyId="urn:example:broken"
    Version="1.0"
    RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
  <Description>Has a misspelt function, for `trilby check` to find.</Description>
  <Target/>
  <Rule RuleId="permit" Effect="Permit">
    <Condition>
      <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:integer-less-then">
        <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#integer">1</AttributeValue>
        <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#integer">2</AttributeValue>
      </Apply>
    </Condition>
  </Rule>
</Policy>
