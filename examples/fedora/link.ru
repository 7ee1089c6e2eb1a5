PREFIX authz: <http://fedora.info/definitions/v4/authorization#>

INSERT DATA { <> authz:policy <info:fedora/policies/examples/IpRangePolicySet> }
