<?xml version="1.0" encoding="UTF-8"?>
<Policy xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicyId="urn:example:records"
    Version="1.0"
    RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
  <Description>The fixture of AuthZEN's certification scenario.</Description>
  <Target/>
  <VariableDefinition VariableId="action">
    <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:action:action-id"
        Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
        DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
  </VariableDefinition>
  <VariableDefinition VariableId="user">
    <AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:1.0:subject:subject-id"
        Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
        DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
  </VariableDefinition>
  <VariableDefinition VariableId="is-archived">
    <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
      <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">archived</AttributeValue>
      <AttributeDesignator AttributeId="status"
          Category="urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
          DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
    </Apply>
  </VariableDefinition>
  <Rule RuleId="read" Effect="Permit">
    <Condition>
      <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:and">
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">read</AttributeValue>
          <VariableReference VariableId="action"/>
        </Apply>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-at-least-one-member-of">
          <VariableReference VariableId="user"/>
          <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-bag">
            <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">alice</AttributeValue>
            <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">bob</AttributeValue>
          </Apply>
        </Apply>
      </Apply>
    </Condition>
  </Rule>
  <Rule RuleId="write" Effect="Permit">
    <Condition>
      <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:and">
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">write</AttributeValue>
          <VariableReference VariableId="action"/>
        </Apply>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">alice</AttributeValue>
          <VariableReference VariableId="user"/>
        </Apply>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:not">
          <VariableReference VariableId="is-archived"/>
        </Apply>
      </Apply>
    </Condition>
  </Rule>
  <Rule RuleId="write-archived" Effect="Permit">
    <Condition>
      <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:and">
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">write</AttributeValue>
          <VariableReference VariableId="action"/>
        </Apply>
        <VariableReference VariableId="is-archived"/>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">admin</AttributeValue>
          <AttributeDesignator AttributeId="role"
              Category="urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
              DataType="http://www.w3.org/2001/XMLSchema#string" MustBePresent="false"/>
        </Apply>
      </Apply>
    </Condition>
  </Rule>
  <Rule RuleId="delete-softly" Effect="Permit">
    <Condition>
      <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:and">
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">delete</AttributeValue>
          <VariableReference VariableId="action"/>
        </Apply>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:string-is-in">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">alice</AttributeValue>
          <VariableReference VariableId="user"/>
        </Apply>
        <Apply FunctionId="urn:oasis:names:tc:xacml:1.0:function:boolean-is-in">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#boolean">true</AttributeValue>
          <AttributeDesignator AttributeId="soft"
              Category="urn:oasis:names:tc:xacml:3.0:attribute-category:action"
              DataType="http://www.w3.org/2001/XMLSchema#boolean" MustBePresent="false"/>
        </Apply>
      </Apply>
    </Condition>
  </Rule>
</Policy>
