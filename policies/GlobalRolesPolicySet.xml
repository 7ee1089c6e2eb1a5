<?xml version="1.0" encoding="UTF-8"?>
<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"
    PolicySetId="info:fedora/policies/GlobalRolesPolicySet"
    Version="1.0"
    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:permit-overrides">
  <Description>
    The default policy: a caller may do what any of their access roles on the resource permits.

    It never says Deny. What no role permits is NotApplicable, which is refused all the same, so
    another policy set can refer to this one and either add to it or take from it.
  </Description>
  <Target/>
  <PolicySetIdReference>info:fedora/policies/ReaderRolePolicySet</PolicySetIdReference>
  <PolicySetIdReference>info:fedora/policies/WriterRolePolicySet</PolicySetIdReference>
  <PolicySetIdReference>info:fedora/policies/AdminRolePolicySet</PolicySetIdReference>
</PolicySet>
