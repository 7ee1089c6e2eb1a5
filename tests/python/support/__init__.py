"""What the tests share: a server process, a stock client, and small XACML documents."""
